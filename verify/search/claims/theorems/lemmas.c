#include <math.h>

#include "verify/check/claims/confirm.h"
#include "verify/check/claims/witness_file.h"
#include "verify/search/claims/theorems/scalar_case.h"
#include "verify/search/claims/theorems/theorems.h"
#include "verify/search/system/riccati.h"

enum { SYSTEMS = 60, GAIN_DIGITS = 4 };

/* The two sides of value <= bound, and the far end of A's interval if it is not one system. */
typedef struct {
    arb_t value, bound;
    fmpq_t far_end;
    bool uniform;
} comparison;

/* Chooses a gain and fills in the sides. False unless the claim's hypotheses are proved. */
typedef bool experiment(comparison *sides, scalar_case *trial, random_stream *stream);

static bool start_anywhere(scalar_case *trial, random_stream *stream) {
    const double input = arf_get_d(arb_midref(arb_mat_entry(trial->theta, 0, 1)), ARF_RND_NEAR);
    return scalar_case_start(trial, 0.5 * random_normal(stream) / input, GAIN_DIGITS);
}

static bool compare_approximate(comparison *sides, scalar_case *trial, random_stream *stream) {
    if (!start_anywhere(trial, stream))
        return false;
    ball_loop *loop = &trial->loop;
    arb_ptr remainder = sides->value;
    arb_t residual;
    arb_init(residual);
    arb_set(residual, arb_mat_entry(loop->residual, 0, 0));
    arb_set(remainder, arb_mat_entry(loop->covariance, 0, 0));
    arb_sqr(sides->bound, arb_mat_entry(loop->gradient, 0, 0), SCALAR_PRECISION);
    arb_set(arb_mat_entry(trial->gain, 0, 0), trial->best_gain);
    const verdict stable = ball_loop_solve(loop, trial->theta, trial->gain, SCALAR_PRECISION);
    arb_sub(remainder, remainder, arb_mat_entry(loop->covariance, 0, 0), SCALAR_PRECISION);
    arb_mul(remainder, remainder, residual, SCALAR_PRECISION);
    arb_sqr(remainder, remainder, SCALAR_PRECISION);
    arb_addmul_ui(sides->bound, remainder, 2, SCALAR_PRECISION);
    arb_mul_ui(sides->bound, sides->bound, 2, SCALAR_PRECISION);
    arb_set(sides->value, trial->symbols + SYMBOL_GAP);
    arb_clear(residual);
    return stable == VERDICT_PROVED;
}

static bool compare_exact(comparison *sides, scalar_case *trial, random_stream *stream) {
    if (!scalar_case_start_near(trial, stream))
        return false;
    arb_set(sides->value, trial->symbols + SYMBOL_GAP);
    arb_sqr(sides->bound, arb_mat_entry(trial->loop.gradient, 0, 0), SCALAR_PRECISION);
    arb_mul_ui(sides->bound, sides->bound, 4, SCALAR_PRECISION);
    return true;
}

static bool compare_after_step(comparison *sides, scalar_case *trial, random_stream *stream) {
    if (!scalar_case_start_near(trial, stream))
        return false;
    scalar_case_constants(trial, EDITION_PRINTED);
    if (!scalar_case_descend(trial, trial->symbols + SYMBOL_ETA))
        return false;
    scalar_case_gradient(sides->value, sides->bound, trial);
    return true;
}

/* The gap after an exact step and then an error of the given size, away from the optimum. */
static bool compare_inexact_step(comparison *sides, scalar_case *trial, random_stream *stream,
                                 const char *error, const char *bound) {
    if (!compare_exact(sides, trial, stream) || !arb_le(sides->value, sides->bound))
        return false;
    arb_ptr gain = arb_mat_entry(trial->gain, 0, 0);
    scalar_case_constants(trial, EDITION_REPAIRED);
    scalar_case_evaluate(sides->value, trial, error);
    arb_addmul_si(gain, sides->value, arb_gt(gain, trial->best_gain) ? 1 : -1, SCALAR_PRECISION);
    const bool stable = scalar_case_descend(trial, trial->symbols + SYMBOL_ETA);
    arb_sub(sides->value, trial->loop.cost, trial->symbols + SYMBOL_J_STAR, SCALAR_PRECISION);
    scalar_case_evaluate(sides->bound, trial, bound);
    return stable;
}

static bool compare_decomposition(comparison *sides, scalar_case *trial, random_stream *stream) {
    return compare_inexact_step(sides, trial, stream, "c_g", "(1 - 1/(8*L_K))*gap + L_cost*c_g");
}

static bool compare_contraction(comparison *sides, scalar_case *trial, random_stream *stream) {
    return compare_inexact_step(sides, trial, stream, "min(gap/(16*L_cost*L_K), c_g)",
                                "(1 - 1/(16*L_K))*gap");
}

static bool compare_tolerance(comparison *sides, scalar_case *trial, random_stream *stream) {
    if (!start_anywhere(trial, stream))
        return false;
    scalar_case_constants(trial, EDITION_PRINTED);
    arb_set_d(trial->symbols + SYMBOL_EPS, exp(10 * random_normal(stream)));
    scalar_case_formula(sides->value, trial, FORMULA_EPS_GRAD, EDITION_PRINTED);
    arb_mul(sides->value, sides->value, trial->symbols + SYMBOL_ETA, SCALAR_PRECISION);
    arb_set(sides->bound, trial->symbols + SYMBOL_C_G);
    return true;
}

/* Lets A reach as far toward zero as heterogeneity allows. The system as drawn then has the
 * largest norm and, S being zero, the largest optimal cost; the far end has the least. */
static void widen_to_allowed(comparison *sides, scalar_case *trial) {
    arb_set(trial->symbols + SYMBOL_J_LQR_MAX, trial->symbols + SYMBOL_J_STAR);
    scalar_case_formula(sides->bound, trial, FORMULA_DIAM_ALLOWED, EDITION_PRINTED);
    arf_t width;
    arf_init(width);
    arb_get_lbound_arf(width, sides->bound, SCALAR_PRECISION);
    rational_of_decimal(sides->far_end, decimal_of(width, 2, ROUND_DOWN));
    fmpq_sub(sides->far_end, fmpq_mat_entry(trial->point.letters[LETTER_A], 0, 0), sides->far_end);
    sides->uniform = true;
    arf_clear(width);
}

static bool compare_with_mean(comparison *sides, scalar_case *trial, random_stream *stream) {
    if (!start_anywhere(trial, stream))
        return false;
    widen_to_allowed(sides, trial);
    enclosure least;
    enclosure_init(&least);
    arb_set_fmpq(arb_mat_entry(trial->theta, 0, 0), sides->far_end, SCALAR_PRECISION);
    ball_optimal_cost(&least, &trial->weights, trial->theta, SCALAR_PRECISION);
    enclosure_get_ball(sides->bound, &least, SCALAR_PRECISION);
    enclosure_clear(&least);
    arb_mul_ui(sides->bound, sides->bound, 8, SCALAR_PRECISION);
    const bool admitted = enclose_symbols(trial->symbols, &trial->point, sides->far_end) &&
                          arb_le(trial->symbols + SYMBOL_J, sides->bound);
    arb_set(sides->value, trial->loop.cost);
    arb_mul_ui(sides->bound, trial->symbols + SYMBOL_J, 2, SCALAR_PRECISION);
    return admitted;
}

static experiment *const EXPERIMENTS[] = {
    [LEMMA_APPROXIMATE_DOMINANCE] = compare_approximate,
    [LEMMA_GRADIENT_DOMINANCE] = compare_exact,
    [LEMMA_INVARIANCE] = compare_after_step,
    [LEMMA_DECOMPOSITION] = compare_decomposition,
    [LEMMA_CONTRACTION] = compare_contraction,
    [LEMMA_TOLERANCE] = compare_tolerance,
    [LEMMA_BOUNDEDNESS] = compare_with_mean,
};

void search_lemma(finding *result, const theorem_test *test, const budget *limits) {
    experiment *const compare = EXPERIMENTS[test->lemma];
    comparison sides = {0};
    arb_init(sides.value);
    arb_init(sides.bound);
    fmpq_init(sides.far_end);
    for (uint64_t i = 0; i < SYSTEMS && result->witness_count == 0; i++) {
        random_stream stream = random_open(limits->seed, RANDOM_WITNESSES, 4, i, 0);
        scalar_case trial;
        scalar_case_init(&trial, &stream);
        if (compare(&sides, &trial, &stream) && trial_violates(result, sides.value, sides.bound)) {
            char *summary = string_printf("The true value is %s, above the bound %s.",
                                          summary_digits(sides.value).digits,
                                          summary_digits(sides.bound).digits);
            finding_add_witness(result, summary,
                                witness_file(&trial.point, sides.uniform ? sides.far_end : NULL,
                                             test->id, summary));
        }
        scalar_case_clear(&trial);
    }
    arb_clear(sides.value);
    arb_clear(sides.bound);
    fmpq_clear(sides.far_end);
}
