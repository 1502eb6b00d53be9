#include "verify/jobs/certify.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/base/shares.h"
#include "src/problem/variant.h"
#include "verify/check/region/check.h"
#include "verify/check/region/frame.h"
#include "verify/search/gain/start.h"
#include "verify/search/global/confine_optimum.h"
#include "verify/search/margin/margin.h"
#include "verify/search/region/prove.h"

/* Of proving the best gain's minimizer global, once the bracket is as narrow as was asked. */
static const double CONFINING_EFFORT = 60;

/* Of the branch and bound that a design gets unasked: enough to leave a wrong valley of a small
 * problem. */
static const double DESIGN_EFFORT = 2;

/* Of the cost: all that a region needs. With three parameters, more takes many seconds. */
static const double REGION_TOLERANCE = 1e-6;

static void certify_region(certification *result, const drlqr_instance *instance,
                           const budget *limits) {
    if (result->status.stable != VERDICT_PROVED) {
        result->region.reason = string_copy("the gain is not proved to stabilize");
        return;
    }
    double *entries = doubles_new(instance_gain_size(instance));
    instance_doubles(entries, instance, instance->gain, instance_gain_size(instance));
    arb_mat_t gain;
    arb_mat_init(gain, instance->nu, instance->nx);
    instance_balls(gain, instance, instance->gain, FINE_PRECISION);
    basin near_minimum;
    basin_init(&near_minimum, instance, entries, limits);
    const double cost = enclosure_upper(&result->cost);
    region_prove(&result->region, &result->witness, &near_minimum, gain, cost,
                 USUAL_MARGIN * (cost - near_minimum.cost));
    basin_clear(&near_minimum);
    arb_mat_clear(gain);
    free(entries);
}

static void certification_init(certification *result, const certify_request *request) {
    *result = (certification){.has_margin = request->margin};
    enclosure_init(&result->cost);
    region_findings_init(&result->region);
    margin_findings_init(&result->margin);
}

/* Keeps what is known, unless this proves as much. */
static void certify_cost(certification *result, const drlqr_instance *instance, double tolerance,
                         budget limits) {
    if (!instance->gain)
        return;
    enclosure cost;
    stability status;
    enclosure_init(&cost);
    budget_progress(&limits, "Enclosing the cost", -1);
    json_t *proof = enclose_cost_with_proof(&cost, &status, instance, NULL, tolerance, &limits,
                                            DEFAULT_PRECISION);
    if (result->status.stable != VERDICT_PROVED || arf_cmp(cost.upper, result->cost.upper) < 0) {
        result->status = status;
        enclosure_set(&result->cost, &cost);
        json_decref(result->proof);
        result->proof = json_incref(proof);
    }
    json_decref(proof);
    enclosure_clear(&cost);
}

static void certify_margin(certification *result, const drlqr_instance *instance, budget limits) {
    if (result->has_margin && instance->gain)
        bracket_margin(&result->margin, instance, &result->status, &limits);
}

static void certify_optimum(certification *result, const drlqr_instance *instance, double epsilon,
                            budget limits) {
    global_narrow(result->search, epsilon, INFINITY, &limits);
    confine_optimum(result->search, &result->core, instance, CONFINING_EFFORT, &limits);
}

/* Where the Hessian is ill-conditioned, J_star bounds a minimum better than the curvature does. */
static void raise_minimum(certification *result) {
    region_raise_minimum(&result->region,
                         enclosure_lower(&global_result_of(result->search)->optimum));
}

void certify_gain(certification *result, const drlqr_instance *instance,
                  const certify_request *request, const budget *limits) {
    /* What was asked for by name has most of the time. */
    const double unasked = request->margin ? SHARE_CERTIFY_UNASKED : 1;
    certification_init(result, request);
    certify_cost(result, instance, CERTIFY_COST_TOLERANCE,
                 budget_share(limits, request->margin ? SHARE_COST_BEFORE_MARGIN : SHARE_COST));
    budget part =
        budget_share(limits, request->global ? SHARE_REGION_BEFORE_GLOBAL : SHARE_REGION * unasked);
    certify_region(result, instance, &part);
    part = budget_share(limits, unasked);
    result->search = global_open(instance, NULL, &part);
    certify_margin(result, instance,
                   budget_share(limits, request->global ? SHARE_MARGIN_BEFORE_GLOBAL : 1));
    if (request->global)
        certify_optimum(result, instance, request->epsilon, *limits);
    raise_minimum(result);
}

/* With no candidate it falls back on the start, to say where that fails or why there is none. */
static drlqr_instance *with_candidate(const drlqr_instance *instance, const double *candidate,
                                      budget limits) {
    if (candidate)
        return instance_with_double_gain(instance, candidate);
    char *hopeless = note_if_hopeless(instance);
    drlqr_instance *started =
        hopeless ? instance_with_note(instance, hopeless) : with_starting_gain(instance, &limits);
    if (!started->gain)
        return started;
    double *gain = doubles_new(instance_gain_size(started));
    instance_doubles(gain, started, started->gain, instance_gain_size(started));
    drlqr_instance *rounded = instance_with_double_gain(started, gain);
    drlqr_instance_free(started);
    free(gain);
    return rounded;
}

/* Takes over the search's proof. Failing that, stability alone is easier to prove than a cost. */
static void certify_designed_cost(certification *result, const drlqr_instance *designed,
                                  budget limits) {
    const global_result *found = global_result_of(result->search);
    if (found->best_gain) {
        result->status.stable = VERDICT_PROVED;
        enclosure_set(&result->cost, &found->best_cost);
        result->proof = json_incref(global_cost_proof(result->search));
    } else {
        certify_cost(result, designed, STABILITY_ALONE, limits);
    }
    const double tolerance =
        designed->parameter_count < 3 ? CERTIFY_COST_TOLERANCE : REGION_TOLERANCE;
    if (result->status.stable == VERDICT_PROVED &&
        (!found->best_gain || !region_obstacle(designed)))
        certify_cost(result, designed, tolerance, limits);
}

drlqr_instance *design_gain(certification *result, const drlqr_instance *instance,
                            const certify_request *request, const budget *limits) {
    const double unasked = request->margin ? SHARE_DESIGN_UNASKED : 1;
    certification_init(result, request);
    budget part = budget_share(limits, SHARE_DESIGN_SEARCH * unasked);
    result->search = global_open(instance, NULL, &part);
    part = budget_share(limits, SHARE_DESIGN_BRANCHING * unasked);
    if (request->global)
        certify_optimum(result, instance, request->epsilon,
                        budget_share(limits, SHARE_DESIGN_GLOBAL * unasked));
    else
        global_narrow(result->search, 0, DESIGN_EFFORT, &part);
    drlqr_instance *designed = with_candidate(instance, global_candidate(result->search),
                                              budget_share(limits, SHARE_START));
    certify_designed_cost(result, designed, budget_share(limits, SHARE_DESIGN_COST * unasked));
    part = budget_share(limits, unasked);
    certify_region(result, designed, &part);
    raise_minimum(result);
    certify_margin(result, designed, *limits);
    return designed;
}

void certification_clear(certification *result) {
    free(result->status.witness);
    enclosure_clear(&result->cost);
    json_decref(result->proof);
    region_findings_clear(&result->region);
    region_witness_clear(&result->witness);
    region_witness_clear(&result->core);
    margin_findings_clear(&result->margin);
    global_close(result->search);
}
