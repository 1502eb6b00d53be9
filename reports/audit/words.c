#include "reports/audit/words.h"

#include <math.h>
#include <string.h>

#include "reports/command_line.h"
#include "reports/terminal.h"
#include "src/base/memory.h"
#include "src/instance/domain.h"
#include "src/lqr/dense.h"

enum { FACTOR_DIGITS = 3, WITNESS_DIGITS = 9, LARGEST_PRINTED_GAIN = 16, LONGEST_REASON = 90 };

static const double TELLING_RULE_ERROR = 1e-6;

const char *const audit_readings[] = {
    "diam is in the Frobenius norm of [A B]",
    "G_bar = L_theta diam and sigma2 is its square",
    "the printed constants are taken at K0, the repaired at the cost max(2 J0, J0_max)",
    "N counts from the lower end of J_star",
    "M and the limit on diam are as in the main text's theorem",
    "L_cost has the form of its lemma",
    "M = 1 when N = 0 or diam = 0",
    "a definite cost or Sigma_w below I is scaled up to it",
    "Theta is the set of discrete-time [A B], so a curve is not convex",
    "matched discretization is a zero-order hold",
    "the cart-pole example takes dt = 0.02 s, identity weights and a K0 of its own",
    "its pole has the mass of the paper's table, and its centre at half its length",
    NULL,
};

const char *outcome_name(check_outcome outcome) {
    static const char *const names[] = {"consistent", "unconfirmed", "violated"};
    return names[outcome];
}

decimal safe_constant(const enclosure *value, formula which, int digits) {
    const bool smaller_is_safe = which == FORMULA_C_G || which == FORMULA_R_G ||
                                 which == FORMULA_EPS_GRAD || which == FORMULA_ETA ||
                                 which == FORMULA_DIAM_ALLOWED || which == FORMULA_GRAD_ALLOWED;
    return smaller_is_safe ? decimal_of(value->lower, digits, ROUND_DOWN)
                           : decimal_of(value->upper, digits, ROUND_UP);
}

static void say_failure(text *out, const hypothesis *claim, hypothesis_id which) {
    const decimal factor = decimal_of(claim->factor.lower, FACTOR_DIGITS, ROUND_DOWN);
    if (which == HYPOTHESIS_COST || which == HYPOTHESIS_NOISE)
        text_printf(out, "%s is only semidefinite",
                    which == HYPOTHESIS_COST ? "the cost matrix" : "Sigma_w");
    else if (which == HYPOTHESIS_CONVEX)
        text_puts(out, "Theta is not convex");
    else if (which == HYPOTHESIS_STABILIZES)
        text_printf(out, "under K0 %s",
                    strlen(claim->detail) <= LONGEST_REASON ? claim->detail
                                                            : "some system is unstable");
    else if (which == HYPOTHESIS_HETEROGENEITY)
        text_printf(out, "Theta is %s times too wide", factor.digits);
    else if (which == HYPOTHESIS_K0_COST)
        text_printf(out, "K0 costs %s times too much", factor.digits);
    else
        text_printf(out, "the gradient at K0 is %s times too large", factor.digits);
}

/* The hypotheses behind the answer, the gravest first. Those on the cost of an unstable K0 only
 * repeat that it is unstable. */
static int deciding_hypotheses(hypothesis_id *deciding, const theorem *applied) {
    static const hypothesis_id order[HYPOTHESIS_COUNT] = {
        HYPOTHESIS_STABILIZES, HYPOTHESIS_COST,        HYPOTHESIS_NOISE, HYPOTHESIS_HETEROGENEITY,
        HYPOTHESIS_K0_COST,    HYPOTHESIS_K0_GRADIENT, HYPOTHESIS_CONVEX};
    const bool unstable = applied->hypotheses[HYPOTHESIS_STABILIZES].verdict == VERDICT_REFUTED;
    int count = 0;
    for (int i = 0; i < HYPOTHESIS_COUNT; i++) {
        const bool repeats = unstable && order[i] >= HYPOTHESIS_K0_COST;
        if (applied->hypotheses[order[i]].verdict == applied->applies && !repeats)
            deciding[count++] = order[i];
    }
    return count;
}

void say_answer(text *out, const audit *result) {
    const theorem *applied = &result->theorem;
    if (applied->applies == VERDICT_PROVED) {
        text_puts(out, "Theorem 2 applies: every hypothesis is proved.");
        return;
    }
    const bool refuted = applied->applies == VERDICT_REFUTED;
    text_puts(out, refuted ? "Theorem 2 does not apply: "
                           : "Theorem 2 may or may not apply: it is undecided whether ");
    hypothesis_id deciding[HYPOTHESIS_COUNT];
    const int count = deciding_hypotheses(deciding, applied);
    for (int i = 0; i < count; i++) {
        text_puts(out, i == 0 ? "" : i + 1 < count ? ", " : ", and ");
        if (refuted)
            say_failure(out, &applied->hypotheses[deciding[i]], deciding[i]);
        else
            text_puts(out, hypothesis_statement(deciding[i]));
    }
    text_puts(out, ".");
}

static void say_start(text *out, const audit *result) {
    const quantities *proved = &result->theorem.quantities;
    const arf_struct *gap = result->theorem.gap.upper;
    if (!result->start)
        text_puts(out, "No stabilizing K0 was found, though one may exist.");
    else if (proved->status.stable == VERDICT_REFUTED)
        text_puts(out, "One unstable system makes the cost of K0 count as infinite.");
    else if (proved->status.stable == VERDICT_UNDECIDED)
        text_puts(out, "K0 could not be proved to stabilize every system.");
    else if (!arf_is_finite(gap))
        text_puts(out, "K0 is proved to stabilize every system.");
    else
        text_printf(out,
                    "K0 is proved to stabilize every system, and to be within %s of the "
                    "optimal cost.",
                    decimal_of(gap, FACTOR_DIGITS, ROUND_UP).digits);
}

void say_findings(text *out, const audit *result) {
    say_start(out, result);
    check_id violated[CHECK_COUNT];
    int count = 0;
    for (check_id which = 0; which < CHECK_COUNT; which++)
        if (result->observed.checks[which].outcome == OUTCOME_VIOLATED)
            violated[count++] = which;
    for (int i = 0; i < count; i++) {
        text_puts(out, i == 0          ? " This instance violates the printed "
                       : i + 1 < count ? ", "
                                       : " and ");
        text_printf(out, "%s%s", check_name(violated[i]), i + 1 == count ? "." : "");
    }
    if (result->theorem.applies == VERDICT_PROVED)
        text_puts(out, " Some lemmas behind the theorem fail as printed, so any guarantee below "
                       "rests on their repairs.");
    else if (!result->theorem.in_reach)
        text_puts(out, " The theorem is out of reach without definite weights, but training and "
                       "validation still work.");
}

static void say_training(text *advice, text *command, const audit *result) {
    const prescription *certified = &result->certified.prescription;
    const prescription *validated = &result->validated.prescription;
    const bool use_validated = validated->has_values && prescription_gradients(validated) <=
                                                            prescription_gradients(certified);

    text_printf(advice,
                "Next, train with the %s values:", use_validated ? "validated" : "certified");
    command_line_train(command, use_validated ? validated : certified, result->instance);
}

void say_next(text *advice, text *command, const audit *result) {
    const theorem *applied = &result->theorem;
    if (!result->start) {
        text_puts(advice, "Next, give a K0, narrow Theta, or allow a longer --time-limit.");
    } else if (applied->quantities.status.stable == VERDICT_REFUTED) {
        text_puts(advice, result->instance->gain_origin == GAIN_GIVEN
                              ? "Next, remove K0 from the file: the audit then searches for one."
                              : "Next, give a K0 of your own, or narrow Theta.");
    } else if (applied->already_there) {
        text_printf(advice,
                    "K0 already meets epsilon = %s, so no training is needed; to ask for more, "
                    "pass a smaller --epsilon.",
                    target_decimal(applied->goal.epsilon).digits);
    } else if (result->certified.prescription.has_values ||
               result->validated.prescription.has_values) {
        say_training(advice, command, result);
    } else {
        text_puts(advice, "Next, for values that can be run:");
        command_line_start(command, "prescribe", result->instance);
        text_printf(command, " --epsilon %s --delta %s",
                    target_has_epsilon(&applied->goal)
                        ? target_decimal(applied->goal.epsilon).digits
                        : "EPSILON",
                    target_decimal(applied->goal.delta).digits);
    }
}

static void say_margin(text *out, const hypothesis *claim) {
    arf_t margin;
    arf_init(margin);
    arf_div(margin, claim->limit.lower, claim->value.upper, 64, ARF_RND_FLOOR);
    if (arf_is_zero(claim->value.upper))
        text_puts(out, "holds, at exactly 0");
    else
        text_printf(out, "holds by a factor of %s",
                    decimal_of(margin, FACTOR_DIGITS, ROUND_DOWN).digits);
    arf_clear(margin);
}

void say_evidence(text *out, const hypothesis *claim) {
    if (claim->has_factor && claim->verdict == VERDICT_PROVED)
        say_margin(out, claim);
    else if (claim->has_factor && claim->verdict == VERDICT_REFUTED)
        text_printf(out, "fails by a factor of %s: %s against %s",
                    decimal_of(claim->factor.lower, FACTOR_DIGITS, ROUND_DOWN).digits,
                    decimal_of(claim->value.lower, FACTOR_DIGITS, ROUND_DOWN).digits,
                    decimal_of(claim->limit.upper, FACTOR_DIGITS, ROUND_UP).digits);
    else if (claim->has_factor)
        text_printf(out, "its ratio to the limit lies in %s",
                    terminal_enclosure(&claim->factor, FACTOR_DIGITS).digits);
    if (claim->detail)
        text_printf(out, "%s%s", claim->has_factor ? ", " : "", claim->detail);
}

static void say_gain(text *out, const char *name, const double *gain, const double *change,
                     const drlqr_instance *instance) {
    const int size = instance_gain_size(instance);
    text_puts(out, name);
    if (size > LARGEST_PRINTED_GAIN) {
        text_puts(out, " (see --json)");
        return;
    }
    double *sum = doubles_clone(gain, size);
    if (change)
        dense_add(sum, 1, change, size);
    text_puts(out, " = ");
    terminal_matrix(out, sum, instance->nu, instance->nx, WITNESS_DIGITS);
    free(sum);
}

static void say_place(text *out, const probe *witness, const drlqr_instance *instance,
                      check_id which) {
    const bool moves = which == CHECK_C_G || which == CHECK_L_COST;
    text_puts(out, moves ? "from " : "at ");
    say_gain(out, witness->at_start ? "K0" : "K", witness->gain, NULL, instance);
    if (check_uses_point(which) && domain_dimension(instance) > 0) {
        text_puts(out, " and ");
        domain_append_point(out, instance, witness->point);
    }
    if (moves)
        say_gain(out, ", the gain K'", witness->gain, witness->direction, instance);
}

void say_witness(text *out, const audit *result, check_id which) {
    static const char *const what[CHECK_COUNT] = {
        ", the norm of the Hessian is at least",
        " is unstable, at a distance of at most",
        " is within the printed c_g, and the slope of the cost to it is at least",
        ", the derivative of the gradient in theta is at least",
        ", the gradient deviates from its mean by at least",
        ", the variance of the gradient is at least",
        ", the probability of that error is statistically at least"};
    const check *found = &result->observed.checks[which];
    if (found->outcome == OUTCOME_UNCONFIRMED)
        text_printf(out, "%s was passed in floating point, but no witness could be confirmed.",
                    check_name(which));
    if (found->outcome != OUTCOME_VIOLATED)
        return;
    const bool radius = which == CHECK_C_G;
    text_printf(
        out, "%s = %s is violated, as confirmed in balls: ", check_name(which),
        decimal_of_double(check_bound(found, which), 6, radius ? ROUND_DOWN : ROUND_UP).digits);
    say_place(out, &found->witness, result->instance, which);
    if (arf_is_pos_inf(found->confirmed.lower)) {
        text_puts(out, " is within the printed c_g, yet unstable, so its cost is infinite.");
        return;
    }
    text_printf(out, "%s %s.", what[which],
                radius ? decimal_of(found->confirmed.upper, 6, ROUND_UP).digits
                       : decimal_of(found->confirmed.lower, 6, ROUND_DOWN).digits);
}

static void say_hessian(text *out, const hessian_measurement *hessian) {
    if (isnan(hessian->norm))
        return;
    text_printf(out, " At K0 the Hessian's norm is %s by finite differences%s",
                decimal_of_double(hessian->norm, 7, ROUND_NEAREST).digits,
                hessian->in_mpfr ? " in MPFR" : "");
    if (!isnan(hessian->analytic))
        text_printf(out, " and %s by formula",
                    decimal_of_double(hessian->analytic, 7, ROUND_NEAREST).digits);
    text_puts(out, ".");
}

void say_measurements(text *out, const audit *result) {
    const observations *seen = &result->observed;
    if (seen->skipped) {
        text_printf(out, "No bound was checked empirically: %s.", seen->skipped);
        return;
    }
    text_puts(out, "Observed: the worst found where J_DR <= J0.");
    say_hessian(out, &seen->hessian);
    if (seen->rule == RULE_SAMPLED)
        text_printf(out, " Means are over a random sample of %d systems.", seen->rule_systems);
    else if (seen->rule_error > TELLING_RULE_ERROR)
        text_printf(out, " Means are rough: their rule of %d systems misses J0 by a relative %s.",
                    seen->rule_systems, decimal_of_double(seen->rule_error, 1, ROUND_UP).digits);
    const tail_curve *tail = &seen->tail;
    if (tail->batches > 0)
        text_printf(out,
                    " Of %d minibatches of %d, %.0f erred by %s or more: a probability in "
                    "[%s, %s] at %g%% confidence.",
                    tail->batches, TAIL_BATCH, tail->frequency[tail->shown] * tail->batches,
                    decimal_of_double(tail->threshold[tail->shown], 3, ROUND_NEAREST).digits,
                    decimal_of_double(tail->low[tail->shown], 2, ROUND_DOWN).digits,
                    decimal_of_double(tail->high[tail->shown], 2, ROUND_UP).digits,
                    100 * tail->confidence);
}

static decimal whole_count(const enclosure *value) {
    arf_t whole;
    arf_init(whole);
    arf_ceil(whole, value->upper);
    const decimal count = decimal_of(whole, arf_cmp_si(whole, 1000000) < 0 ? 6 : 3, ROUND_UP);
    arf_clear(whole);
    return count;
}

void say_other_bounds(text *out, const audit *result) {
    const enclosure *printed = result->constants[EDITION_PRINTED];
    const enclosure *repaired = result->constants[EDITION_REPAIRED];
    if (!result->theorem.prescriptions[EDITION_PRINTED].has_values)
        return;
    text_printf(out, "Exact descent (Theorem 1) takes at most %s steps (repaired: %s)",
                whole_count(&printed[FORMULA_STEPS_GD]).digits,
                whole_count(&repaired[FORMULA_STEPS_GD]).digits);
    if (arf_is_finite(printed[FORMULA_ANNEAL_ROUNDS].upper))
        text_printf(out, ", and annealing %s rounds (%s)",
                    whole_count(&printed[FORMULA_ANNEAL_ROUNDS]).digits,
                    whole_count(&repaired[FORMULA_ANNEAL_ROUNDS]).digits);
    text_puts(out, ", under the same conditions.");
}

static void say_note(text *out, const char *note) {
    const size_t length = strlen(note);
    text_printf(out, "%s%s%s", out->length > 0 ? " " : "", note,
                length > 0 && note[length - 1] == '.' ? "" : ".");
}

void say_notes(text *out, const audit *result) {
    const theorem *applied = &result->theorem;
    const enclosure *cost = &applied->inputs.cost_scale, *noise = &applied->inputs.noise_scale;
    if (applied->in_reach && !(arf_is_one(cost->upper) && arf_is_one(noise->upper)))
        text_printf(out,
                    "The theorem is applied with the cost scaled by %s and Sigma_w by %s; every "
                    "number here is back in your units.",
                    decimal_of(cost->upper, 10, ROUND_NEAREST).digits,
                    decimal_of(noise->upper, 10, ROUND_NEAREST).digits);
    if (applied->quantities.cut_short || result->observed.cut_short)
        say_note(out, "The work was cut short, so enclosures are wider and probes fewer than a "
                      "longer --time-limit would give");
    for (int i = 0; i < result->instance->note_count; i++)
        say_note(out, result->instance->notes[i]);
}
