#include "verify/jobs/theorem/hypotheses.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/jobs/theorem/convexity.h"
#include "verify/jobs/theorem/inputs.h"
#include "verify/search/enclose/obstacle.h"

enum { FACTOR_BITS = 64, COST_ALLOWANCE_LOG2 = 3 };

static const struct {
    const char *name, *statement;
} wording[ALL_HYPOTHESIS_COUNT] = {
    {"cost_dominates_identity", "the cost matrix dominates I"},
    {"noise_dominates_identity", "Sigma_w dominates I"},
    {"convex_support", "Theta is convex"},
    {"k0_stabilizes", "K0 stabilizes all of Theta"},
    {"heterogeneity", "Theta is narrow enough"},
    {"k0_cost", "K0 costs at most 8 J_star"},
    {"k0_gradient", "the gradient at K0 is small"},
    {"repaired_heterogeneity", "Theta is narrow enough for the repair"},
};

const char *hypothesis_name(hypothesis_id which) {
    return wording[which].name;
}

const char *hypothesis_statement(hypothesis_id which) {
    return wording[which].statement;
}

/* One end of value / limit, both known not to be negative; `unknown` where that says nothing. */
static void divide_ends(arf_t end, const arf_t value, const arf_t limit, arf_rnd_t direction,
                        double unknown) {
    if (arf_sgn(value) <= 0)
        arf_zero(end);
    else if (arf_sgn(limit) > 0)
        arf_div(end, value, limit, FACTOR_BITS, direction);
    else
        arf_nan(end);
    if (arf_is_nan(end))
        arf_set_d(end, unknown);
}

static void compare(hypothesis *claim) {
    claim->has_factor = true;
    claim->verdict = enclosure_at_most(&claim->value, &claim->limit);
    divide_ends(claim->factor.lower, claim->value.lower, claim->limit.upper, ARF_RND_FLOOR, 0);
    divide_ends(claim->factor.upper, claim->value.upper, claim->limit.lower, ARF_RND_CEIL,
                INFINITY);
}

static void decide_domination(hypothesis *claim, const enclosure *least, const enclosure *scale) {
    if (!proves_definite(least)) {
        const bool below = arf_cmp_si(least->upper, 1) < 0;
        claim->verdict = below ? VERDICT_REFUTED : VERDICT_UNDECIDED;
        claim->detail = string_copy("it is singular to within rounding, so it is not scaled");
        return;
    }
    /* The scale was chosen so that the product is proved to be at least 1. */
    enclosure_set_doubles(&claim->value, 1, 1);
    arf_mul(claim->limit.lower, least->lower, scale->lower, FACTOR_BITS, ARF_RND_FLOOR);
    arf_mul(claim->limit.upper, least->upper, scale->upper, FACTOR_BITS, ARF_RND_CEIL);
    arf_max(claim->limit.lower, claim->limit.lower, claim->value.lower);
    compare(claim);
    if (!arf_is_one(scale->upper))
        claim->detail = string_printf("after scaling by %s",
                                      decimal_of(scale->upper, 10, ROUND_NEAREST).digits);
}

static void decide_stability(hypothesis *claim, const drlqr_instance *instance,
                             const stability *status) {
    text detail = {0};
    claim->verdict = status->stable;
    if (claim->verdict == VERDICT_UNDECIDED && instance->gain) {
        say_obstacle(&detail, instance, status);
    } else if (claim->verdict == VERDICT_UNDECIDED) {
        text_puts(&detail, "no K0 was given or found");
    } else if (claim->verdict == VERDICT_REFUTED) {
        text_puts(&detail, instance->gain ? "the loop is unstable" : "every loop is unstable");
        if (status->witness && domain_dimension(instance) > 0) {
            text_puts(&detail, " at ");
            domain_append_point(&detail, instance, status->witness);
        }
    }
    claim->detail = detail.data;
}

/* The limit is a formula of the scaled problem, so out of reach there is none. */
static void decide_limit(hypothesis *claim, const theorem *applied, quantity value, edition version,
                         formula limit) {
    enclosure_set(&claim->value, &applied->quantities.values[value]);
    theorem_constant(&claim->limit, applied, version, limit);
    if (applied->in_reach)
        compare(claim);
    else
        claim->detail = string_copy("its limit needs a definite cost and noise");
}

/* A gain of infinite cost lies outside the set that both hypotheses define. */
static void decide_start(hypothesis *cost, hypothesis *gradient, const theorem *applied,
                         const drlqr_instance *instance) {
    if (!instance->gain) {
        cost->detail = string_copy("there is no K0");
        gradient->detail = string_copy("there is no K0");
    } else if (applied->quantities.status.stable == VERDICT_REFUTED) {
        cost->verdict = gradient->verdict = VERDICT_REFUTED;
        cost->detail = string_copy("the cost of an unstable K0 is infinite");
        gradient->detail = string_copy("an unstable K0 has no gradient");
    } else {
        const enclosure *optimum = &applied->quantities.values[QUANTITY_J_STAR];
        enclosure_set(&cost->value, &applied->quantities.values[QUANTITY_J0]);
        arf_mul_2exp_si(cost->limit.lower, optimum->lower, COST_ALLOWANCE_LOG2);
        arf_mul_2exp_si(cost->limit.upper, optimum->upper, COST_ALLOWANCE_LOG2);
        compare(cost);
        decide_limit(gradient, applied, QUANTITY_GRAD_NORM, EDITION_PRINTED, FORMULA_GRAD_ALLOWED);
    }
}

static void decide_repaired_width(hypothesis *claim, const theorem *applied) {
    if (applied->quantities.status.stable == VERDICT_PROVED)
        decide_limit(claim, applied, QUANTITY_DIAM, EDITION_REPAIRED, FORMULA_DIAM_ALLOWED);
    else
        claim->detail = string_copy("its limit needs a K0 that is proved to stabilize");
}

static verdict both(verdict first, verdict second) {
    return first == VERDICT_PROVED || second == VERDICT_REFUTED ? second : first;
}

void decide_hypotheses(theorem *result, const drlqr_instance *instance, const budget *limits) {
    hypothesis *all = result->hypotheses;
    const bound_inputs *inputs = &result->inputs;
    decide_domination(&all[HYPOTHESIS_COST], &inputs->q, &inputs->cost_scale);
    decide_domination(&all[HYPOTHESIS_NOISE], &inputs->w, &inputs->noise_scale);
    text reason = {0};
    all[HYPOTHESIS_CONVEX].verdict = decide_convexity(&reason, instance, limits);
    all[HYPOTHESIS_CONVEX].detail = text_take(&reason);
    decide_stability(&all[HYPOTHESIS_STABILIZES], instance, &result->quantities.status);
    decide_limit(&all[HYPOTHESIS_HETEROGENEITY], result, QUANTITY_DIAM, EDITION_PRINTED,
                 FORMULA_DIAM_ALLOWED);
    decide_start(&all[HYPOTHESIS_K0_COST], &all[HYPOTHESIS_K0_GRADIENT], result, instance);
    decide_repaired_width(&all[HYPOTHESIS_REPAIRED_HETEROGENEITY], result);

    result->applies = VERDICT_PROVED;
    for (int i = 0; i < HYPOTHESIS_COUNT; i++)
        result->applies = both(result->applies, all[i].verdict);
    result->repaired_applies = both(
        both(all[HYPOTHESIS_COST].verdict, all[HYPOTHESIS_NOISE].verdict),
        both(all[HYPOTHESIS_STABILIZES].verdict, all[HYPOTHESIS_REPAIRED_HETEROGENEITY].verdict));
}
