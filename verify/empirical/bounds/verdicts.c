#include "verify/empirical/bounds/verdicts.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/binomial.h"
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/empirical/bounds/observe.h"
#include "verify/empirical/bounds/tails.h"

enum { MOST_CONFIRMED_BATCHES = 200 };

static const double TAIL_RISK = 1e-9;

double check_bound(const check *result, check_id which) {
    return which == CHECK_C_G ? fmax(enclosure_lower(&result->bound), 0)
                              : enclosure_upper(&result->bound);
}

bool check_is_vacuous(const check *result, check_id which) {
    return which == CHECK_C_G ? arf_sgn(result->bound.lower) <= 0
                              : !arf_is_finite(result->bound.upper);
}

static double ratio_to_bound(const check *result, check_id which) {
    const double bound = check_bound(result, which);
    const double above = which == CHECK_C_G ? bound : result->observed;
    const double below = which == CHECK_C_G ? result->observed : bound;
    return above == 0 ? 0 : above / below;
}

/* A probe on the very edge of the sublevel set or of stability is hard to confirm. This moves its
 * gain toward the centre, and for c_g its K' further out, toward the bound. */
static void make_room(probe *witness, const sublevel_set *sublevel, check_id which, double bound,
                      int attempt) {
    static const double inward[] = {0, 1e-3, 0.05}, outward[] = {1e-3, 0.1, 0.9};
    const bool needs_interior = which == CHECK_L_K && sublevel->fine.rule.kind != RULE_EXACT;
    if (sublevel->centre && attempt > 0 && (!witness->at_start || needs_interior)) {
        witness->at_start = false;
        for (int i = 0; i < sublevel->gain_size; i++)
            witness->gain[i] += inward[attempt] * (sublevel->centre[i] - witness->gain[i]);
    }
    for (int i = 0; which == CHECK_C_G && i < sublevel->gain_size; i++)
        witness->direction[i] *= 1 + outward[attempt] * (bound / witness->value - 1);
}

static void try_witness(check *result, check_id which, const probe *found,
                        const sublevel_set *sublevel, const claims_to_check *claims) {
    const double bound = check_bound(result, which);
    if (!is_worse(which, found->value, bound) || result->outcome == OUTCOME_VIOLATED)
        return;
    result->outcome = OUTCOME_UNCONFIRMED;
    probe witness = probe_new(sublevel);
    for (int attempt = 0; attempt < 3 && !budget_spent(claims->limits); attempt++) {
        const budget share = budget_share(claims->limits, SHARE_CONFIRMATION);
        claims_to_check hurried = *claims;
        hurried.limits = &share;
        probe_set(&witness, found, sublevel);
        make_room(&witness, sublevel, which, bound, attempt);
        if (confirm_violation(&result->confirmed, &hurried, which, &witness)) {
            result->outcome = OUTCOME_VIOLATED;
            result->witness = witness;
            return;
        }
    }
    probe_clear(&witness);
}

/* An unstable gain within c_g costs infinitely more, so it breaks any finite L_cost as well. */
static void share_unstable_witness(check *slope, const check *radius,
                                   const sublevel_set *sublevel) {
    if (radius->outcome != OUTCOME_VIOLATED || slope->outcome == OUTCOME_VIOLATED ||
        !arf_is_finite(slope->bound.upper))
        return;
    slope->outcome = OUTCOME_VIOLATED;
    slope->observed = slope->ratio = INFINITY;
    slope->witness = probe_new(sublevel);
    probe_set(&slope->witness, &radius->witness, sublevel);
    enclosure_set_doubles(&slope->confirmed, INFINITY, INFINITY);
}

void judge_bounds(check *checks, const climb_result *searches, const sublevel_set *sublevel,
                  const claims_to_check *claims) {
    for (check_id which = 0; which < BOUND_CHECK_COUNT; which++) {
        const climb_result *search = &searches[which];
        check *result = &checks[which];
        enclosure_set(&result->bound, &claims->bounds[which]);
        result->at_start = search->start.value;
        result->observed = search->worst.value;
        result->probes = search->probes;
        /* A witness at K0 is the easier to read, and to confirm. */
        try_witness(result, which, &search->start, sublevel, claims);
        if (!search->worst.at_start)
            try_witness(result, which, &search->worst, sublevel, claims);
        /* Near the edge of stability a quadrature rule can fall short of the proved value. */
        if (result->outcome == OUTCOME_VIOLATED && which != CHECK_C_G)
            result->observed = fmax(result->observed, enclosure_lower(&result->confirmed));
        result->ratio = ratio_to_bound(result, which);
    }
    share_unstable_witness(&checks[CHECK_L_COST], &checks[CHECK_C_G], sublevel);
}

static int confirm_events(const tail_curve *curve, const double *errors, evaluator *self,
                          const claims_to_check *claims) {
    const sublevel_set *sublevel = self->sublevel;
    const double threshold = curve->threshold[curve->shown];
    double *points =
        doubles_new((ptrdiff_t)MOST_CONFIRMED_BATCHES * TAIL_BATCH * sublevel->dimension);
    int count = 0;
    for (int batch = 0; batch < curve->batches && count < MOST_CONFIRMED_BATCHES; batch++) {
        for (ptrdiff_t i = 0; errors[batch] >= threshold && i < TAIL_BATCH; i++)
            kernel_point(points + (count * TAIL_BATCH + i) * sublevel->dimension, self->worker,
                         tail_draws(sublevel, batch), i);
        count += errors[batch] >= threshold;
    }
    const int events = confirm_tail_events(claims, points, count, threshold);
    free(points);
    return events;
}

static void set_tail_bound(check *result, double bound) {
    enclosure_set_doubles(&result->bound, bound, bound);
    result->ratio = ratio_to_bound(result, CHECK_BERNSTEIN);
}

void judge_tail(check *result, const tail_curve *curve, const double *errors, evaluator *self,
                const claims_to_check *claims) {
    result->at_start = result->observed = curve->frequency[curve->shown];
    result->probes = curve->batches;
    set_tail_bound(result, curve->bound[curve->shown]);
    if (!(curve->low[curve->shown] > curve->bound[curve->shown]))
        return;
    /* The curve may rest on measurements that missed part of Theta, so passing it refutes nothing.
     * Only the bound with the claimed constants is the paper's. */
    result->outcome = OUTCOME_UNCONFIRMED;
    const double claimed = curve->printed_bound;
    if (!(curve->low[curve->shown] > claimed))
        return;
    const double least = clopper_pearson_lower(confirm_events(curve, errors, self, claims),
                                               curve->batches, TAIL_RISK / TAIL_POINTS);
    if (!(least > claimed))
        return;
    result->outcome = OUTCOME_VIOLATED;
    result->witness = probe_new(self->sublevel);
    enclosure_set_doubles(&result->confirmed, least, 1);
    set_tail_bound(result, claimed);
}
