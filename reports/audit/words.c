#include "reports/audit/words.h"

#include <math.h>
#include <string.h>

#include "reports/table.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/jobs/caveats.h"

enum { WITNESS_DIGITS = 9, LARGEST_PRINTED_GAIN = 16 };

static const double TELLING_RULE_ERROR = 1e-6;

const char *const audit_readings[] = {
    "diam is measured in the Frobenius norm of [A B]",
    "G_bar = L_theta diam, and sigma2 is its square",
    "the printed constants use the mean cost of K0, and the repaired ones a bound on every cost",
    "N is computed from the least value that J_star may have",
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

static decimal whole_count(const enclosure *value) {
    arf_t whole;
    arf_init(whole);
    arf_ceil(whole, value->upper);
    const decimal count = table_round(whole, ROUND_UP);
    arf_clear(whole);
    return count;
}

bool smaller_is_safe(formula which) {
    return which == FORMULA_C_G || which == FORMULA_R_G || which == FORMULA_EPS_GRAD ||
           which == FORMULA_ETA || which == FORMULA_DIAM_ALLOWED || which == FORMULA_GRAD_ALLOWED;
}

decimal safe_constant(const enclosure *value, formula which) {
    if (which == FORMULA_STEPS_GD || which == FORMULA_ANNEAL_ROUNDS)
        return whole_count(value);
    return smaller_is_safe(which) ? table_round(value->lower, ROUND_DOWN)
                                  : table_round(value->upper, ROUND_UP);
}

void say_evidence(text *out, const hypothesis *claim, hypothesis_id which) {
    const bool compared =
        claim->has_factor && which != HYPOTHESIS_COST && which != HYPOTHESIS_NOISE;
    if (compared && claim->verdict == VERDICT_UNDECIDED && !arf_is_finite(claim->factor.upper))
        text_puts(out, "its ratio has no proved bound");
    else if (compared && claim->verdict == VERDICT_UNDECIDED)
        text_printf(out, "the ratio may be as low as %s",
                    table_round(claim->factor.lower, ROUND_DOWN).digits);
    else if (compared && claim->verdict == VERDICT_PROVED)
        text_printf(out, "%s is within %s", table_round(claim->value.upper, ROUND_UP).digits,
                    table_round(claim->limit.lower, ROUND_DOWN).digits);
    else if (compared)
        text_printf(out, "%s exceeds %s", table_round(claim->value.lower, ROUND_DOWN).digits,
                    table_round(claim->limit.upper, ROUND_UP).digits);
    if (claim->detail)
        text_printf(out, "%s%s", out->length > 0 ? ", " : "", claim->detail);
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

static void say_failed_check(text *out, const audit *result, check_id which) {
    static const char *const what[CHECK_COUNT] = {
        ", the Hessian nearby reaches a norm of at least",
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
        out, "%s = %s is violated, as confirmed in ball arithmetic: ", check_name(which),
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

static void say_caveat(text *out, const audit *result, check_id which) {
    const char *caveat = check_caveat(&result->observed, which);
    if (caveat)
        text_printf(out, " %s", caveat);
}

void say_witness(text *out, const audit *result, check_id which) {
    say_failed_check(out, result, which);
    if (result->observed.checks[which].outcome != OUTCOME_CONSISTENT && which != CHECK_BERNSTEIN)
        say_caveat(out, result, which);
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

bool tail_bound_is_measured(const audit *result) {
    return result->observed.tail.measured &&
           result->observed.checks[CHECK_BERNSTEIN].outcome != OUTCOME_VIOLATED;
}

static void say_vacuous_checks(text *out, const audit *result) {
    int count = 0;
    for (check_id which = 0; which < CHECK_COUNT; which++)
        if (check_is_vacuous(&result->observed.checks[which], which))
            text_printf(out, "%s%s", count++ ? ", " : " No observation could violate ",
                        check_name(which));
    if (count > 0)
        text_puts(out, ": a bound that is enclosed only as infinite, or a radius only as 0, is not "
                       "tested.");
}

void say_measurements(text *out, const audit *result) {
    const observations *seen = &result->observed;
    if (seen->skipped) {
        text_printf(out, "No bound was checked empirically: %s.", seen->skipped);
        return;
    }
    text_puts(out, "The observed value is the worst that was found among gains that cost no more "
                   "than K0. The ratio and the verdict hold it against the printed constant: "
                   "above 1, it is past that bound.");
    say_hessian(out, &seen->hessian);
    if (seen->rule == RULE_SAMPLED)
        text_printf(out, " Means are over a random sample of %d systems.", seen->rule_systems);
    else if (seen->rule_error > TELLING_RULE_ERROR)
        text_printf(out, " Means are rough: their rule of %d systems misses J0 by a relative %s.",
                    seen->rule_systems, decimal_of_double(seen->rule_error, 1, ROUND_UP).digits);
    say_vacuous_checks(out, result);
}

void say_tail(text *out, const audit *result) {
    const tail_curve *tail = &result->observed.tail;
    const check *found = &result->observed.checks[CHECK_BERNSTEIN];
    if (tail->batches == 0)
        return;
    text_printf(
        out,
        "The bernstein check, of how often a minibatch's gradient is far from the true "
        "one, is %s. Of %d minibatches of %d at K0, %.0f erred by %s or more: a "
        "probability in [%s, %s] at %g%% confidence.",
        check_is_vacuous(found, CHECK_BERNSTEIN) ? "untested" : outcome_name(found->outcome),
        tail->batches, TAIL_BATCH, tail->frequency[tail->shown] * tail->batches,
        table_round_double(tail->threshold[tail->shown], ROUND_NEAREST).digits,
        table_round_double(tail->low[tail->shown], ROUND_DOWN).digits,
        table_round_double(tail->high[tail->shown], ROUND_UP).digits, 100 * tail->confidence);
    text_printf(out, " Bernstein's bound allows %s.",
                table_round_double(check_bound(found, CHECK_BERNSTEIN), ROUND_UP).digits);
    say_caveat(out, result, CHECK_BERNSTEIN);
}

void say_other_bounds(text *out, const audit *result) {
    const enclosure *printed = result->constants[EDITION_PRINTED];
    const enclosure *repaired = result->constants[EDITION_REPAIRED];
    if (!result->theorem.prescriptions[EDITION_PRINTED].has_values)
        return;
    text_printf(out,
                "Descent with exact gradients (Theorem 1) needs at most %s steps by the paper's "
                "bound, or %s by the repaired one.",
                whole_count(&printed[FORMULA_STEPS_GD]).digits,
                whole_count(&repaired[FORMULA_STEPS_GD]).digits);
    if (arf_is_finite(printed[FORMULA_ANNEAL_ROUNDS].upper))
        text_printf(out,
                    " Discount annealing needs at most %s rounds by the paper's bound, or %s by "
                    "the repaired one.",
                    whole_count(&printed[FORMULA_ANNEAL_ROUNDS]).digits,
                    whole_count(&repaired[FORMULA_ANNEAL_ROUNDS]).digits);
    text_puts(out, " These counts assume the hypotheses of Theorem 2 as printed.");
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
