#include "verify/jobs/certified.h"

#include "bounds/certified/hyperparameters.h"
#include "src/arith/interval.h"
#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "verify/jobs/settle.h"
#include "verify/search/enclose/quantities.h"
#include "verify/search/gain/best_gain.h"
#include "verify/search/global/confine_optimum.h"
#include "verify/search/prescription/stages.h"
#include "verify/search/region/prove.h"

enum { GAIN_PRECISION = 128, MOST_RETREATS = 8, REFINEMENTS = 2 };

/* The share of epsilon that may go to the width of J_star's bracket. */
static const double BRACKET_SHARE = 0.05;
static const double COST_TOLERANCE = 1e-10, THIN_MARGIN = 0.05, RETREAT = 0.5;

/* One start, and what is proved from it. */
typedef struct {
    enclosure cost;
    stability status;
    region_findings region;
    certified_run run; /* if the region is convex */
} start;

static void start_init(start *from, const drlqr_instance *instance, const arb_mat_t gain,
                       const budget *limits) {
    *from = (start){0};
    enclosure_init(&from->cost);
    region_findings_init(&from->region);
    const budget part = budget_share(limits, 0.5);
    enclose_cost(&from->cost, &from->status, instance, gain, COST_TOLERANCE, &part,
                 DEFAULT_PRECISION);
}

static void start_clear(start *from) {
    enclosure_clear(&from->cost);
    free(from->status.witness);
    region_findings_clear(&from->region);
}

static void prove_region(start *from, const basin *near_minimum, const arb_mat_t gain,
                         double margin) {
    region_witness witness = {0};
    region_findings_clear(&from->region);
    region_findings_init(&from->region);
    region_prove(&from->region, &witness, near_minimum, gain, enclosure_upper(&from->cost), margin);
    region_witness_clear(&witness);
    if (from->region.convex)
        from->run = stages_begin(&from->region, enclosure_upper(&from->cost));
}

static bool is_within(const enclosure *cost, const enclosure *optimum, double epsilon) {
    return above(enclosure_upper(cost) - enclosure_lower(optimum)) <= epsilon;
}

/* Any step size will do, but `train` asks for a positive one. */
static void prescribe_no_steps(certified_answer *answer, const start *from) {
    const double eta = 1 / enclosure_upper(&from->region.extremes[REGION_SMOOTHNESS]);
    *answer = (certified_answer){.values = {true, {"1"}, {"0"}, {"1"}, GUARANTEE_PROVED, NULL}};
    if (eta > 0 && isfinite(eta))
        answer->values.eta = decimal_of_double(eta, 3, ROUND_DOWN);
}

/* For a gap of at most epsilon to the minimum of the start's region. It sets nothing on failure. */
static bool apply_theorem(certified_answer *answer, const start *from, double epsilon,
                          double delta) {
    if (!from->region.convex)
        return false;
    if (is_within(&from->cost, &from->region.minimum, epsilon)) {
        prescribe_no_steps(answer, from);
        return true;
    }
    certified_answer found = {.run = from->run};
    found.run.epsilon = epsilon;
    if (!certified_hyperparameters(&found.values, &found.failure_bound, &found.run, delta))
        return false;
    *answer = found;
    return true;
}

/* The gain a share of the way from the minimizer to K0, in the digits that will be printed. */
static void place_start(arb_mat_t gain, double *entries, const basin *near_minimum, double share) {
    const drlqr_instance *instance = near_minimum->instance;
    fmpq_t exact;
    fmpq_init(exact);
    instance_doubles(entries, instance, instance->gain, instance_gain_size(instance));
    for (int i = 0; i < instance_gain_size(instance); i++) {
        const double entry =
            near_minimum->minimizer[i] + share * (entries[i] - near_minimum->minimizer[i]);
        expr_parse_decimal(
            exact, decimal_of_double(entry, CERTIFIED_START_DIGITS, ROUND_NEAREST).digits, NULL);
        arb_set_fmpq(arb_mat_entry(gain, i / instance->nx, i % instance->nx), exact,
                     GAIN_PRECISION);
        entries[i] = fmpq_get_d(exact);
    }
    fmpq_clear(exact);
}

static bool try_start(certified_result *result, const basin *near_minimum, double share) {
    const drlqr_instance *instance = near_minimum->instance;
    double *entries = doubles_new(instance_gain_size(instance));
    const double epsilon = target_double(result->goal.epsilon);
    arb_mat_t gain;
    start from;
    arb_mat_init(gain, instance->nu, instance->nx);
    place_start(gain, entries, near_minimum, share);
    start_init(&from, instance, gain, near_minimum->limits);
    if (from.status.stable == VERDICT_PROVED)
        prove_region(&from, near_minimum, gain,
                     THIN_MARGIN * (enclosure_upper(&from.cost) - near_minimum->cost));
    const bool proved =
        apply_theorem(&result->offered, &from, epsilon, target_double(result->goal.delta));
    if (proved) {
        free(result->offered_start);
        result->offered_start = doubles_clone(entries, instance_gain_size(instance));
    }
    start_clear(&from);
    arb_mat_clear(gain);
    free(entries);
    return proved;
}

/* Retreats toward the minimizer until the proof goes through, then bisects back out. */
static void offer_start(certified_result *result, const basin *near_minimum) {
    if (near_minimum->obstacle || !target_has_epsilon(&result->goal))
        return;
    double failing = 1, working = 0;
    for (int i = 0; working == 0 && i < MOST_RETREATS && !budget_spent(near_minimum->limits); i++) {
        const double share = failing * RETREAT;
        *(try_start(result, near_minimum, share) ? &working : &failing) = share;
    }
    for (int i = 0; working > 0 && i < REFINEMENTS && !budget_spent(near_minimum->limits); i++) {
        const double share = (working + failing) / 2;
        *(try_start(result, near_minimum, share) ? &working : &failing) = share;
    }
}

/* With more entries in the gain the search seldom ends within a minute, so it gets a brief try. */
static double modest_effort(const drlqr_instance *instance) {
    return instance_gain_size(instance) <= 6 ? 60 : 10;
}

/* Sets the bracket of J_star, and tries to raise its lower end to `wanted`. */
static void bracket_optimum(certified_result *result, const drlqr_instance *instance, double wanted,
                            bool thorough, const budget *limits) {
    global_search *search = global_open(instance, result->region.centre, limits);
    const global_result *known = global_result_of(search);
    const double effort = thorough ? INFINITY : modest_effort(instance);
    const bool open = result->region.convex && enclosure_lower(&known->optimum) < wanted &&
                      wanted < enclosure_upper(&known->optimum);
    if (!cluster_any(!open)) {
        region_witness core = {0};
        if (!confine_optimum(search, &core, instance, effort, limits) && thorough)
            global_narrow(search, enclosure_upper(&known->optimum) - wanted, effort, limits);
        region_witness_clear(&core);
    }
    enclosure_set(&result->optimum, &global_result_of(search)->optimum);
    global_close(search);
}

/* Measured from J_star, the gap is larger by at most the minimum's height above it. */
static bool prescribe_globally(certified_result *result, const start *from) {
    const double epsilon = target_double(result->goal.epsilon);
    if (is_within(&from->cost, &result->optimum, epsilon)) {
        prescribe_no_steps(&result->answer, from);
        return true;
    }
    const double height =
        above(enclosure_upper(&from->region.minimum) - enclosure_lower(&result->optimum));
    return height <= 2 * BRACKET_SHARE * epsilon &&
           apply_theorem(&result->answer, from, below(epsilon - height),
                         target_double(result->goal.delta));
}

static char *explain_failure(const region_findings *region) {
    if (!region->proved)
        return string_printf("no region about K0 was certified: %s", region->reason);
    return string_copy(region->convex ? "no step size meets the theorem's conditions"
                                      : "K0 lies too far out: J_DR is not proved convex on its "
                                        "sublevel set");
}

/* A wide margin makes it cheaper to stay inside; a thin one is easier to certify. */
static void prove_start_region(start *from, const basin *near_minimum, const arb_mat_t gain,
                               double epsilon) {
    const double gap = enclosure_upper(&from->cost) - near_minimum->cost;
    const double for_noise = gap > epsilon ? fmin(3 * epsilon, gap / 2) : 0;
    prove_region(from, near_minimum, gain, fmax(USUAL_MARGIN * gap, for_noise));
    if (!from->region.convex && !near_minimum->obstacle && !budget_spent(near_minimum->limits))
        prove_region(from, near_minimum, gain, THIN_MARGIN * gap);
}

static void prescribe_from_stable(certified_result *result, start *from,
                                  const drlqr_instance *instance, const arb_mat_t gain,
                                  bool thorough, const budget *limits) {
    const double epsilon = target_double(result->goal.epsilon);
    double *entries = doubles_new(instance_gain_size(instance));
    instance_doubles(entries, instance, instance->gain, instance_gain_size(instance));
    const budget part = budget_share(limits, 0.8);
    basin near_minimum;
    basin_init(&near_minimum, instance, entries, &part);
    prove_start_region(from, &near_minimum, gain, epsilon);
    if (from->region.convex && !is_within(&from->cost, &from->region.minimum, epsilon))
        stages_extend(&from->run, &from->region, &near_minimum, epsilon);
    region_findings_clear(&result->region);
    result->region = from->region; /* shared until the end of this function */
    const double minimum = enclosure_upper(&from->region.minimum);
    const double wanted =
        fmin(minimum - BRACKET_SHARE * epsilon, enclosure_upper(&from->cost) - 0.99 * epsilon);
    bracket_optimum(result, instance, wanted, thorough, limits);
    result->global = prescribe_globally(result, from);
    if (!result->global &&
        !apply_theorem(&result->answer, from, epsilon, target_double(result->goal.delta))) {
        result->answer.values.reason = explain_failure(&from->region);
        offer_start(result, &near_minimum);
    }
    region_findings_init(&from->region);
    basin_clear(&near_minimum);
    free(entries);
}

static void decline_unstable(certified_result *result, const start *from,
                             const drlqr_instance *instance, const budget *limits) {
    result->answer.values.reason =
        string_copy(from->status.stable == VERDICT_REFUTED
                        ? "K0 does not stabilize every system of Theta"
                        : "K0 is not proved to stabilize every system of Theta at a finite cost");
    enclosure cost;
    enclosure_init(&cost);
    double *best = enclose_best_gain(&cost, instance, limits, DEFAULT_PRECISION);
    if (best) {
        basin near_minimum;
        basin_init(&near_minimum, instance, best, limits);
        offer_start(result, &near_minimum);
        basin_clear(&near_minimum);
    }
    free(best);
    enclosure_clear(&cost);
}

void certified_prescribe(certified_result *result, const drlqr_instance *instance,
                         const target *goal, bool thorough, const budget *limits) {
    *result = (certified_result){.nx = instance->nx, .nu = instance->nu};
    target_init(&result->goal);
    target_set(&result->goal, goal);
    region_findings_init(&result->region);
    enclosure_init(&result->optimum);
    if (!instance->gain) {
        result->answer.values.reason = string_copy("there is no K0 to start from");
        return;
    }
    arb_mat_t gain;
    start from;
    arb_mat_init(gain, instance->nu, instance->nx);
    instance_balls(gain, instance, instance->gain, GAIN_PRECISION);
    start_init(&from, instance, gain, limits);
    settle_epsilon(&result->goal, instance, &from.cost);
    if (cluster_any(from.status.stable != VERDICT_PROVED || !enclosure_is_finite(&from.cost)))
        decline_unstable(result, &from, instance, limits);
    else if (!target_has_epsilon(&result->goal))
        result->answer.values.reason = string_copy("there is no default epsilon at a cost of 0");
    else
        prescribe_from_stable(result, &from, instance, gain, thorough, limits);
    start_clear(&from);
    arb_mat_clear(gain);
}

void certified_result_clear(certified_result *result) {
    prescription_clear(&result->answer.values);
    prescription_clear(&result->offered.values);
    target_clear(&result->goal);
    region_findings_clear(&result->region);
    enclosure_clear(&result->optimum);
    free(result->offered_start);
}
