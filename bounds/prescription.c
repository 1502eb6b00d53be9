#include "bounds/prescription.h"

#include <math.h>
#include <stdlib.h>

#include "bounds/range.h"
#include "src/base/memory.h"

enum { EXACT_COUNT_BITS = 64 };
static const int SHOWN_DIGITS[] = {[PRESCRIPTION_IN_FULL] = 6, [PRESCRIPTION_BRIEF] = 3};

const char *guarantee_name(guarantee value) {
    static const char *const names[] = {"none", "statistical", "proved"};
    return names[value];
}

double prescription_gradients(const prescription *value) {
    if (!value->has_values)
        return INFINITY;
    const double steps = strtod(value->steps.digits, NULL);
    return steps == 0 ? 0 : steps * strtod(value->batch.digits, NULL);
}

void prescription_clear(prescription *value) {
    free(value->reason);
    *value = (prescription){0};
}

static void enclose_decimal(enclosure *value, const decimal *number, slong prec) {
    arb_t ball;
    arb_init(ball);
    if (arb_set_str(ball, number->digits, prec) != 0)
        arb_indeterminate(ball);
    enclosure_set_ball(value, ball, prec);
    arb_clear(ball);
}

static decimal whole_count(const arf_t count, prescription_length length) {
    if (arf_cmp_2exp_si(count, EXACT_COUNT_BITS) >= 0)
        return decimal_of(count, SHOWN_DIGITS[length], ROUND_UP);
    fmpz_t whole;
    arf_t ceiling;
    fmpz_init(whole);
    arf_init(ceiling);
    arf_get_fmpz(whole, count, ARF_RND_CEIL);
    arf_set_fmpz(ceiling, whole);
    const decimal rounded = length == PRESCRIPTION_BRIEF
                                ? decimal_of(ceiling, SHOWN_DIGITS[length], ROUND_UP)
                                : decimal_of_count(whole, SHOWN_DIGITS[length]);
    arf_clear(ceiling);
    fmpz_clear(whole);
    return rounded;
}

/* Rounds a count up to a whole number, at least 1. False when it is unbounded. */
static bool round_count(decimal *count, formula which, const bound_constants *constants,
                        prescription_length length, slong prec) {
    enclosure value;
    enclosure_init(&value);
    formula_enclose(&value, which, constants->version, constants->symbols, prec);
    range_raise(&value, 1);
    const bool finite = arf_is_finite(value.upper);
    if (finite)
        *count = whole_count(value.upper, length);
    enclosure_clear(&value);
    return finite;
}

/* A step on the scaled problem is `scale` times as long on the user's. */
static decimal round_step(const bound_constants *constants, prescription_length length,
                          slong prec) {
    enclosure step;
    enclosure_init(&step);
    range_mul(&step, &constants->values[FORMULA_ETA], &constants->scale, prec);
    if (!arf_is_finite(step.lower) || arf_sgn(step.lower) < 0)
        arf_zero(step.lower);
    const decimal eta = decimal_of(step.lower, SHOWN_DIGITS[length], ROUND_DOWN);
    enclosure_clear(&step);
    return eta;
}

static void enclose_step(enclosure *eta, const prescription *given, const enclosure *scale,
                         slong prec) {
    enclose_decimal(eta, &given->eta, prec);
    range_div(eta, eta, scale, prec);
}

/* N from the rounded eta, then M from the rounded N. Returns what is in the way, or NULL. */
static const char *round_counts(prescription *result, bound_constants *work,
                                prescription_length length, slong prec) {
    enclosure *at = work->symbols;
    enclose_step(&at[SYMBOL_ETA], result, &work->scale, prec);
    if (arf_sgn(at[SYMBOL_ETA].lower) <= 0)
        return "L_K has no finite upper bound, so no step size is known to be safe";
    /* The printed N knows the step only through L_K. */
    enclosure_set_doubles(&at[SYMBOL_L_K], 1, 1);
    range_div(&at[SYMBOL_L_K], &at[SYMBOL_L_K], &at[SYMBOL_ETA], prec);
    if (!round_count(&result->steps, FORMULA_STEPS, work, length, prec))
        return "the number of steps has no finite upper bound";
    enclose_decimal(&at[SYMBOL_N], &result->steps, prec);
    if (!round_count(&result->batch, FORMULA_BATCH, work, length, prec))
        return "the batch size has no finite upper bound";
    return NULL;
}

/* The repaired constants for a whole run. Gradient errors may lift the cost to J_star + eps, which
 * passes J0 if K0 is within eps without being proved so. The sublevel set must reach that far. */
static void convert_for_run(bound_constants *run, const bound_constants *source, slong prec) {
    bound_constants_convert(run, source, EDITION_REPAIRED, prec);
    enclosure *at = run->symbols, *start = &at[SYMBOL_J0];
    arf_t level;
    arf_init(level);
    arf_add(level, at[SYMBOL_J_STAR].upper, at[SYMBOL_EPS].upper, prec, ARF_RND_CEIL);
    arf_max(start->upper, start->upper, level);
    arf_clear(level);
    bound_constants_convert(run, run, EDITION_REPAIRED, prec);
}

static void conclude(prescription *result, guarantee level, const char *reason) {
    result->guarantee = level;
    result->reason = string_copy(reason);
}

static void conclude_run(prescription *result, const bound_constants *run, bool hypotheses_proved) {
    if (run->version == EDITION_PRINTED && hypotheses_proved)
        conclude(result, GUARANTEE_PROVED,
                 "Theorem 2 holds as printed at this step; a smaller step needs a larger N");
    else if (run->version == EDITION_PRINTED)
        conclude(result, GUARANTEE_NONE, "the hypotheses of Theorem 2 are not all proved");
    else if (!hypotheses_proved)
        conclude(result, GUARANTEE_NONE,
                 "Theta is not proved to be narrow enough for the repaired theorem");
    else if (!bound_is_narrow(run))
        conclude(result, GUARANTEE_NONE,
                 "Theta is narrow enough at the cost of K0, but not at J_star + epsilon; pass a "
                 "smaller --epsilon");
    else
        conclude(result, GUARANTEE_PROVED, "the hypotheses of the repaired theorem are proved");
}

void prescription_from_theorem(prescription *result, const bound_constants *constants,
                               bool hypotheses_proved, prescription_length length, slong prec) {
    const enclosure *symbols = constants->symbols;
    prescription_clear(result);
    if (enclosure_at_most(&symbols[SYMBOL_GAP], &symbols[SYMBOL_EPS]) == VERDICT_PROVED) {
        result->has_values = true;
        result->eta = round_step(constants, length, prec);
        result->steps = (decimal){"0"};
        result->batch = (decimal){"1"};
        conclude(result, GUARANTEE_PROVED, "K0 is already within epsilon of the optimum");
        return;
    }
    bound_constants work;
    bound_constants_init(&work);
    if (hypotheses_proved && constants->version == EDITION_REPAIRED)
        convert_for_run(&work, constants, prec);
    else
        bound_constants_convert(&work, constants, constants->version, prec);
    result->eta = round_step(&work, length, prec);
    const char *obstacle = round_counts(result, &work, length, prec);
    result->has_values = !obstacle;
    if (obstacle)
        conclude(result, GUARANTEE_NONE, obstacle);
    else
        conclude_run(result, &work, hypotheses_proved);
    bound_constants_clear(&work);
}
