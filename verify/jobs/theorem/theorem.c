#include "verify/jobs/theorem/theorem.h"

#include "bounds/range.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/base/shares.h"
#include "verify/jobs/settle.h"
#include "verify/jobs/theorem/hypotheses.h"
#include "verify/jobs/theorem/inputs.h"

void theorem_init(theorem *result) {
    *result = (theorem){0};
    target_init(&result->goal);
    quantities_init(&result->quantities);
    bound_inputs_init(&result->inputs);
    enclosure_init(&result->gap);
    for (int version = 0; version < EDITION_COUNT; version++)
        bound_constants_init(&result->scaled[version]);
    for (int i = 0; i < ALL_HYPOTHESIS_COUNT; i++) {
        enclosure_init(&result->hypotheses[i].value);
        enclosure_init(&result->hypotheses[i].limit);
        enclosure_init(&result->hypotheses[i].factor);
    }
}

void theorem_clear(theorem *result) {
    target_clear(&result->goal);
    quantities_clear(&result->quantities);
    bound_inputs_clear(&result->inputs);
    enclosure_clear(&result->gap);
    for (int version = 0; version < EDITION_COUNT; version++) {
        bound_constants_clear(&result->scaled[version]);
        prescription_clear(&result->prescriptions[version]);
    }
    for (int i = 0; i < ALL_HYPOTHESIS_COUNT; i++) {
        enclosure_clear(&result->hypotheses[i].value);
        enclosure_clear(&result->hypotheses[i].limit);
        enclosure_clear(&result->hypotheses[i].factor);
        free(result->hypotheses[i].detail);
    }
}

/* The power of the scale by which a formula of the scaled problem exceeds the user's. */
static int scale_power(formula which) {
    switch (which) {
    case FORMULA_SIGMA2:
        return 2;
    case FORMULA_L_K:
    case FORMULA_L_COST:
    case FORMULA_L_THETA:
    case FORMULA_G_BAR:
    case FORMULA_EPS_GRAD:
    case FORMULA_GRAD_ALLOWED:
    case FORMULA_COST_BOUND:
    case FORMULA_BEST_BOUND:
    case FORMULA_GRAD_BOUND:
        return 1;
    case FORMULA_ETA:
    case FORMULA_DOMINANCE:
        return -1;
    default:
        return 0;
    }
}

void theorem_constant(enclosure *value, const theorem *applied, edition version, formula which) {
    const bound_constants *constants = &applied->scaled[version];
    const enclosure *scale = &constants->scale;
    enclosure_set(value, &constants->values[which]);
    if (arf_sgn(value->lower) < 0) /* no formula is negative */
        arf_zero(value->lower);
    if (!applied->in_reach || (arf_is_one(scale->lower) && arf_is_one(scale->upper)))
        return;
    const slong prec = FLINT_MAX(arf_bits(value->upper), FINE_PRECISION);
    for (int power = scale_power(which); power > 0; power--) {
        arf_div(value->lower, value->lower, scale->upper, prec, ARF_RND_FLOOR);
        arf_div(value->upper, value->upper, scale->lower, prec, ARF_RND_CEIL);
    }
    if (scale_power(which) < 0) {
        arf_mul(value->lower, value->lower, scale->lower, prec, ARF_RND_FLOOR);
        arf_mul(value->upper, value->upper, scale->upper, prec, ARF_RND_CEIL);
    }
}

static const char *obstacle(const theorem *applied, const target *goal) {
    const verdict stable = applied->hypotheses[HYPOTHESIS_STABILIZES].verdict;
    if (stable == VERDICT_REFUTED)
        return "some system of Theta is left unstable";
    if (!applied->in_reach)
        return "Theorem 2 needs a definite cost matrix and a definite Sigma_w";
    if (stable == VERDICT_UNDECIDED)
        return "no K0 is proved to stabilize every system";
    return target_has_epsilon(goal) ? NULL : "J0 gives no default epsilon; pass --epsilon";
}

static void prescribe_from(prescription *result, const theorem *applied,
                           const bound_constants *constants, const target *goal,
                           prescription_length length) {
    const char *reason = obstacle(applied, goal);
    if (reason) {
        result->reason = string_copy(reason);
        return;
    }
    const bool printed = constants->version == EDITION_PRINTED;
    const bool applies = (printed ? applied->applies : applied->repaired_applies) == VERDICT_PROVED;
    prescription_from_theorem(result, constants, applies, length, FINE_PRECISION);
    /* That K0 needs no steps is proved by its enclosures, and so counts as a repair. */
    if (printed && !applies)
        result->guarantee = GUARANTEE_NONE;
}

void theorem_prescribe_briefly(prescription *result, const theorem *applied, edition version,
                               const target *goal) {
    bound_inputs inputs = applied->inputs; /* borrows all but the two enclosures made anew */
    enclosure_init(&inputs.eps);
    enclosure_init(&inputs.delta);
    set_bound_target(&inputs, goal, FINE_PRECISION);
    bound_constants constants;
    bound_constants_init(&constants);
    if (applied->in_reach)
        bound_constants_evaluate(&constants, &inputs, version, FINE_PRECISION);
    prescribe_from(result, applied, &constants, goal, PRESCRIPTION_BRIEF);
    bound_constants_clear(&constants);
    enclosure_clear(&inputs.eps);
    enclosure_clear(&inputs.delta);
}

static void evaluate_for_target(theorem *result, const drlqr_instance *instance, const target *goal,
                                slong prec) {
    target_set(&result->goal, goal);
    settle_epsilon(&result->goal, instance, &result->quantities.values[QUANTITY_J0]);
    set_bound_target(&result->inputs, &result->goal, prec);
    result->already_there = enclosure_at_most(&result->gap, &result->inputs.eps) == VERDICT_PROVED;
    for (edition version = 0; result->in_reach && version < EDITION_COUNT; version++)
        bound_constants_evaluate(&result->scaled[version], &result->inputs, version, prec);
}

static void prescribe_editions(theorem *result) {
    for (edition version = 0; version < EDITION_COUNT; version++) {
        prescription_clear(&result->prescriptions[version]);
        prescribe_from(&result->prescriptions[version], result, &result->scaled[version],
                       &result->goal, PRESCRIPTION_IN_FULL);
    }
}

static void apply_to_quantities(theorem *result, const drlqr_instance *instance, const target *goal,
                                const budget *limits, slong prec) {
    prec = FLINT_MAX(prec, FINE_PRECISION);
    result->in_reach = gather_bound_inputs(&result->inputs, instance, &result->quantities, prec);
    if (result->quantities.status.stable == VERDICT_PROVED)
        range_sub(&result->gap, &result->inputs.J0, &result->inputs.J_star, prec);
    range_raise(&result->gap, 0);
    evaluate_for_target(result, instance, goal, prec);
    decide_hypotheses(result, instance, limits);
    prescribe_editions(result);
}

void theorem_apply(theorem *result, const drlqr_instance *instance, const target *goal,
                   const budget *limits, slong prec) {
    const budget enclosing = budget_share(limits, SHARE_QUANTITIES);
    enclose_quantities(&result->quantities, instance, &enclosing, prec);
    apply_to_quantities(result, instance, goal, limits, prec);
}

void theorem_apply_roughly(theorem *result, const drlqr_instance *instance, const target *goal,
                           const budget *limits, slong prec) {
    const budget enclosing = budget_share(limits, SHARE_QUANTITIES);
    enclose_quantities_roughly(&result->quantities, instance, &enclosing, prec);
    apply_to_quantities(result, instance, goal, limits, prec);
}

void theorem_retarget(theorem *result, const drlqr_instance *instance, const target *goal,
                      slong prec) {
    evaluate_for_target(result, instance, goal, FLINT_MAX(prec, FINE_PRECISION));
    prescribe_editions(result);
}
