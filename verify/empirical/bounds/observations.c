#include "verify/empirical/bounds/observations.h"

#include <math.h>

#include "bounds/formulas.h"
#include "src/base/shares.h"
#include "verify/empirical/bounds/curvature.h"
#include "verify/empirical/bounds/observe.h"
#include "verify/empirical/bounds/tails.h"
#include "verify/empirical/bounds/verdicts.h"

_Static_assert((int)CHECK_L_K == (int)FORMULA_L_K && (int)CHECK_SIGMA2 == (int)FORMULA_SIGMA2,
               "a check has the number of its formula");

const char *check_name(check_id which) {
    return which == CHECK_BERNSTEIN ? "bernstein" : formula_name((formula)which);
}

bool check_uses_point(check_id which) {
    return which == CHECK_C_G || which == CHECK_L_THETA || which == CHECK_G_BAR;
}

void observations_init(observations *result) {
    *result = (observations){.skipped = "they were not asked for",
                             .hessian = {.norm = NAN, .analytic = NAN}};
    for (check *each = result->checks; each < result->checks + CHECK_COUNT; each++) {
        each->at_start = each->observed = each->ratio = NAN;
        enclosure_init(&each->bound);
        enclosure_init(&each->confirmed);
    }
}

void observations_clear(observations *result) {
    for (check *each = result->checks; each < result->checks + CHECK_COUNT; each++) {
        enclosure_clear(&each->bound);
        enclosure_clear(&each->confirmed);
        probe_clear(&each->witness);
    }
}

static climb_result search(hessian_measurement *hessian, const sublevel_set *sublevel,
                           check_id which, double radius) {
    evaluator self;
    evaluator_init(&self, sublevel, which);
    climb_result found = climb(&self, which, radius);
    if (which == CHECK_L_K) {
        *hessian = cross_check_hessian(&self, &found.start);
        if (found.worst.at_start || is_worse(which, found.start.value, found.worst.value))
            probe_set(&found.worst, &found.start, sublevel);
    }
    evaluator_clear(&self);
    return found;
}

/* Bernstein's bound is at its sharpest with the measured variance and deviation. Should a claimed
 * one be smaller still, the curve takes that. */
static void check_tail(observations *result, const sublevel_set *sublevel,
                       const claims_to_check *claims) {
    const check *variance = &result->checks[CHECK_SIGMA2];
    const check *deviation = &result->checks[CHECK_G_BAR];
    evaluator self;
    evaluator_init(&self, sublevel, CHECK_BERNSTEIN);
    self.systems = &sublevel->fine;
    double *errors = sample_tail(&result->tail, &self,
                                 fmin(variance->at_start, check_bound(variance, CHECK_SIGMA2)),
                                 fmin(deviation->at_start, check_bound(deviation, CHECK_G_BAR)));
    tail_curve *tail = &result->tail;
    const double printed_variance = check_bound(variance, CHECK_SIGMA2);
    const double printed_deviation = check_bound(deviation, CHECK_G_BAR);
    tail->measured = tail->variance < printed_variance || tail->deviation < printed_deviation;
    tail->printed_bound = bernstein_bound(printed_variance, printed_deviation, sublevel->gain_size,
                                          tail->threshold[tail->shown]);
    judge_tail(&result->checks[CHECK_BERNSTEIN], tail, errors, &self, claims);
    free(errors);
    evaluator_clear(&self);
}

static double relative_excess(double value, const enclosure *range) {
    const double excess = fmax(enclosure_lower(range) - value, value - enclosure_upper(range));
    return excess > 0 ? excess / fmax(value, enclosure_lower(range)) : 0;
}

static void probe_and_judge(observations *result, const sublevel_set *sublevel,
                            const claims_to_check *claims) {

    const double radius = 0.999 * fmax(enclosure_lower(&claims->bounds[CHECK_C_G]), 0);
    climb_result searches[BOUND_CHECK_COUNT];
#pragma omp parallel for num_threads(sublevel->limits->threads) schedule(dynamic)
    for (int which = 0; which < BOUND_CHECK_COUNT; which++) {
        budget_progress(sublevel->limits, "Probing the bounds", (double)which / CHECK_COUNT);
        searches[which] = search(&result->hessian, sublevel, (check_id)which, radius);
    }
    result->cut_short = budget_spent(sublevel->limits);
    result->rule = sublevel->fine.rule.kind;
    result->rule_systems = sublevel->fine.rule.count;
    result->rule_error = relative_excess(sublevel->fine.start_cost, claims->initial_cost);
    judge_bounds(result->checks, searches, sublevel, claims);
    check_tail(result, sublevel, claims);
    result->cut_short |= budget_spent(claims->limits);
    for (int which = 0; which < BOUND_CHECK_COUNT; which++)
        climb_result_clear(&searches[which]);
}

void run_checks(observations *result, const drlqr_instance *instance, const quantities *proved,
                const enclosure *bounds, const budget *limits) {
    result->skipped = !instance->gain                            ? "there is no K0"
                      : proved->status.stable == VERDICT_REFUTED ? "K0 is not stabilizing"
                      : budget_spent(limits)                     ? "time ran out"
                                                                 : NULL;
    if (result->skipped)
        return;
    const budget searching = budget_share(limits, SHARE_PROBING);
    const claims_to_check claims = {instance, &proved->values[QUANTITY_J0], bounds, limits};
    sublevel_set sublevel;
    if (sublevel_set_init(&sublevel, instance, proved->best_gain, &searching))
        probe_and_judge(result, &sublevel, &claims);
    else
        result->skipped = "in floating point, K0 leaves a probed system unstable";
    sublevel_set_clear(&sublevel);
}
