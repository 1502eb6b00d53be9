#include "bounds/prescription.h"

#include <math.h>
#include <stdlib.h>

#include "bounds/range.h"
#include "src/base/memory.h"

enum { SHOWN_DIGITS = 6, EXACT_COUNT_BITS = 64 };

const char *guarantee_name(guarantee value) {
    static const char *const names[] = {"none", "conditional", "statistical", "proved"};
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

/* Rounds a count up to a whole number, at least 1. False when it is unbounded. */
static bool round_count(decimal *count, formula which, edition version, const enclosure *symbols,
                        slong prec) {
    enclosure value;
    enclosure_init(&value);
    formula_enclose(&value, which, version, symbols, prec);
    range_raise(&value, 1);
    const bool finite = arf_is_finite(value.upper);
    if (finite && arf_cmp_2exp_si(value.upper, EXACT_COUNT_BITS) < 0) {
        fmpz_t whole;
        fmpz_init(whole);
        arf_get_fmpz(whole, value.upper, ARF_RND_CEIL);
        *count = decimal_of_count(whole, SHOWN_DIGITS);
        fmpz_clear(whole);
    } else if (finite) {
        *count = decimal_of(value.upper, SHOWN_DIGITS, ROUND_UP);
    }
    enclosure_clear(&value);
    return finite;
}

/* A step on the scaled problem is `scale` times as long on the user's. */
static decimal round_step(const bound_constants *constants, slong prec) {
    enclosure step;
    enclosure_init(&step);
    range_mul(&step, &constants->values[FORMULA_ETA], &constants->scale, prec);
    if (!arf_is_finite(step.lower) || arf_sgn(step.lower) < 0)
        arf_zero(step.lower);
    const decimal eta = decimal_of(step.lower, SHOWN_DIGITS, ROUND_DOWN);
    enclosure_clear(&step);
    return eta;
}

static void enclose_step(enclosure *eta, const prescription *given, const enclosure *scale,
                         slong prec) {
    enclose_decimal(eta, &given->eta, prec);
    range_div(eta, eta, scale, prec);
}

/* N from the rounded eta, then M from the rounded N. Returns what is in the way, or NULL. */
static const char *round_counts(prescription *result, bound_constants *work, slong prec) {
    enclosure *at = work->symbols;
    enclose_step(&at[SYMBOL_ETA], result, &work->scale, prec);
    if (arf_sgn(at[SYMBOL_ETA].lower) <= 0)
        return "L_K has no finite upper bound, so no step size is known to be safe";
    /* The printed N knows the step only through L_K. */
    enclosure_set_doubles(&at[SYMBOL_L_K], 1, 1);
    range_div(&at[SYMBOL_L_K], &at[SYMBOL_L_K], &at[SYMBOL_ETA], prec);
    if (!round_count(&result->steps, FORMULA_STEPS, work->version, at, prec))
        return "the number of steps has no finite upper bound";
    enclose_decimal(&at[SYMBOL_N], &result->steps, prec);
    if (!round_count(&result->batch, FORMULA_BATCH, work->version, at, prec))
        return "the batch size has no finite upper bound";
    return NULL;
}

static bool meets_repair(const enclosure *count, formula which, const enclosure *symbols,
                         slong prec) {
    enclosure needed;
    enclosure_init(&needed);
    formula_enclose(&needed, which, EDITION_REPAIRED, symbols, prec);
    const bool enough = enclosure_at_most(&needed, count) == VERDICT_PROVED;
    enclosure_clear(&needed);
    return enough;
}

/* The repaired constants for a whole run. Gradient errors may lift the cost to J_star + eps, which
 * passes J0 if K0 is within eps without being proved so. Then c must cover twice that level. */
static void convert_for_run(bound_constants *run, const bound_constants *source, slong prec) {
    bound_constants_convert(run, source, EDITION_REPAIRED, prec);
    enclosure *at = run->symbols, *worst = &at[SYMBOL_J_MAX];
    arf_t level;
    arf_init(level);
    arf_min(level, at[SYMBOL_J_STAR].upper, at[SYMBOL_J0].upper);
    arf_add(level, level, at[SYMBOL_EPS].upper, prec, ARF_RND_CEIL);
    arf_mul_2exp_si(level, level, 1);
    arf_max(worst->upper, worst->upper, level);
    arf_clear(level);
    bound_constants_convert(run, run, EDITION_REPAIRED, prec);
}

/* The printed lemmas fail, but the printed numbers may still meet the repaired ones, at the printed
 * gradient tolerance. */
static bool repairs_cover(const prescription *given, const bound_constants *printed, slong prec) {
    bound_constants repaired;
    enclosure batch;
    bound_constants_init(&repaired);
    enclosure_init(&batch);
    convert_for_run(&repaired, printed, prec);
    enclosure *at = repaired.symbols, *tolerance = &at[SYMBOL_EPS_GRAD];
    arf_min(tolerance->lower, tolerance->lower, printed->values[FORMULA_EPS_GRAD].lower);
    arf_set(tolerance->upper, tolerance->lower);
    enclose_step(&at[SYMBOL_ETA], given, &repaired.scale, prec);
    enclose_decimal(&at[SYMBOL_N], &given->steps, prec);
    enclose_decimal(&batch, &given->batch, prec);
    const bool covered =
        arf_sgn(tolerance->lower) > 0 &&
        enclosure_at_most(&at[SYMBOL_ETA], &repaired.values[FORMULA_ETA]) == VERDICT_PROVED &&
        meets_repair(&at[SYMBOL_N], FORMULA_STEPS_PRECISE, at, prec) &&
        meets_repair(&batch, FORMULA_BATCH, at, prec);
    enclosure_clear(&batch);
    bound_constants_clear(&repaired);
    return covered;
}

static void conclude(prescription *result, guarantee level, const char *reason) {
    result->guarantee = level;
    result->reason = string_copy(reason);
}

#define UNDECIDED_PREMISES                                                                         \
    "rests on gradient_dominance, bs_boundedness and iterates_stay_in_set (for stochastic "        \
    "steps), which are undecided"

void prescription_from_theorem(prescription *result, const bound_constants *constants,
                               bool hypotheses_proved, slong prec) {
    const enclosure *symbols = constants->symbols;
    prescription_clear(result);
    if (enclosure_at_most(&symbols[SYMBOL_GAP], &symbols[SYMBOL_EPS]) == VERDICT_PROVED) {
        result->has_values = true;
        result->eta = round_step(constants, prec);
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
    result->eta = round_step(&work, prec);
    const char *obstacle = round_counts(result, &work, prec);
    bound_constants_clear(&work);
    result->has_values = !obstacle;
    if (obstacle)
        conclude(result, GUARANTEE_NONE, obstacle);
    else if (!hypotheses_proved)
        conclude(result, GUARANTEE_NONE, "the hypotheses of Theorem 2 are not all proved");
    else if (constants->version == EDITION_REPAIRED)
        conclude(result, GUARANTEE_CONDITIONAL, UNDECIDED_PREMISES);
    else if (repairs_cover(result, constants, prec))
        conclude(result, GUARANTEE_CONDITIONAL,
                 "meets the repaired bounds too, and so " UNDECIDED_PREMISES);
    else
        conclude(result, GUARANTEE_NONE,
                 "the hypotheses hold, but the printed L_K, c_g, L_cost and N are refuted");
}
