#include "verify/jobs/certify.h"

#include <math.h>

#include "src/base/memory.h"
#include "verify/search/global/confine_optimum.h"
#include "verify/search/region/prove.h"

enum { GAIN_PRECISION = 128 };

/* Of proving the best gain's minimizer global, once the bracket is as narrow as was asked. */
static const double CONFINING_EFFORT = 60;

static void certify_region(certification *result, const drlqr_instance *instance,
                           const arb_mat_t gain, const budget *limits) {
    if (result->status.stable != VERDICT_PROVED) {
        result->region.reason = string_copy("the gain is not proved to stabilize");
        return;
    }
    double *entries = doubles_new(instance_gain_size(instance));
    instance_doubles(entries, instance, instance->gain, instance_gain_size(instance));
    basin near_minimum;
    basin_init(&near_minimum, instance, entries, limits);
    const double cost = enclosure_upper(&result->cost);
    region_prove(&result->region, &result->witness, &near_minimum, gain, cost,
                 USUAL_MARGIN * (cost - near_minimum.cost));
    basin_clear(&near_minimum);
    free(entries);
}

void certify_gain(certification *result, const drlqr_instance *instance,
                  const certify_request *request, const budget *limits) {
    *result = (certification){0};
    enclosure_init(&result->cost);
    region_findings_init(&result->region);
    arb_mat_t gain;
    arb_mat_init(gain, instance->nu, instance->nx);
    budget part = budget_share(limits, 0.4);
    if (instance->gain) {
        instance_balls(gain, instance, instance->gain, GAIN_PRECISION);
        budget_progress(limits, "Enclosing the cost", -1);
        result->proof = enclose_cost_with_proof(&result->cost, &result->status, instance, NULL,
                                                CERTIFY_COST_TOLERANCE, &part, DEFAULT_PRECISION);
    }
    part = budget_share(limits, request->global ? 0.3 : 0.7);
    certify_region(result, instance, gain, &part);
    result->search = global_open(instance, NULL, limits);
    if (request->global) {
        global_narrow(result->search, request->epsilon, INFINITY, limits);
        confine_optimum(result->search, &result->core, instance, CONFINING_EFFORT, limits);
    }
    arb_mat_clear(gain);
}

void certification_clear(certification *result) {
    free(result->status.witness);
    enclosure_clear(&result->cost);
    json_decref(result->proof);
    region_findings_clear(&result->region);
    region_witness_clear(&result->witness);
    region_witness_clear(&result->core);
    global_close(result->search);
}
