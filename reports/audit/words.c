#include "reports/audit/words.h"

#include <math.h>
#include <string.h>

#include "reports/terminal.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"

enum { WITNESS_DIGITS = 9, LARGEST_PRINTED_GAIN = 16 };

static const double TELLING_RULE_ERROR = 1e-6;

const char *const audit_readings[] = {
    "diam is in the Frobenius norm of [A B]",
    "G_bar = L_theta diam and sigma2 is its square",
    "the printed constants are taken at K0, the repaired at a bound on every system's cost",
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

bool tail_bound_is_measured(const audit *result) {
    const check *checks = result->observed.checks;
    const tail_curve *tail = &result->observed.tail;
    return checks[CHECK_BERNSTEIN].outcome != OUTCOME_VIOLATED &&
           (tail->variance < check_bound(&checks[CHECK_SIGMA2], CHECK_SIGMA2) ||
            tail->deviation < check_bound(&checks[CHECK_G_BAR], CHECK_G_BAR));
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
    if (tail->batches > 0 && tail_bound_is_measured(result))
        text_puts(out, " The bernstein row gives the printed formula the measured sigma2 and "
                       "G_bar, which is a harder test than the printed ones.");
    say_vacuous_checks(out, result);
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
    text_puts(out, ", under the hypotheses of Theorem 2 as printed.");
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
