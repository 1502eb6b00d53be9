#include "verify/check/claims/confirm.h"

#include "src/arith/ball_matrix.h"
#include "src/base/precision.h"
#include "verify/check/claims/witness_file.h"

enum { SHOWN_DIGITS = 6 };

static bool meets_hypotheses(const exact_point *point) {
    matrix_tree tree = {0};
    fmpq_mat_t value;
    fmpq_mat_init(value, 0, 0);
    const bool meets = exact_dominates_identity(point->letters[LETTER_NOISE]) &&
                       exact_evaluate(value, &tree, matrix_parse(&tree, "cost", NULL), point) &&
                       exact_dominates_identity(value) &&
                       exact_evaluate(value, &tree, matrix_parse(&tree, "F", NULL), point) &&
                       exact_is_stable(value);
    fmpq_mat_clear(value);
    return meets;
}

/* Not finite when the measure is absent or undefined. */
static void enclose_measure(arb_t size, const matrix_tree *tree, compiled_measure which,
                            const exact_point *point) {
    fmpq_mat_t exact;
    fmpq_mat_init(exact, 0, 0);
    arb_indeterminate(size);
    if (which.root != MATRIX_NONE && exact_evaluate(exact, tree, which.root, point)) {
        arb_mat_t matrix;
        arb_mat_init(matrix, exact->r, exact->c);
        arb_mat_set_fmpq_mat(matrix, exact, CLAIM_PRECISION);
        if (which.size == SIZE_LEAST_EIGENVALUE)
            ball_matrix_smallest_eigenvalue(size, matrix, CLAIM_PRECISION);
        else if (which.size == SIZE_FROBENIUS || exact->r == 1 || exact->c == 1)
            ball_matrix_frobenius_norm(size, matrix, CLAIM_PRECISION);
        else
            ball_matrix_spectral_norm(size, matrix, CLAIM_PRECISION);
        arb_pow_ui(size, size, which.squared ? 2 : 1, CLAIM_PRECISION);
        arb_mat_clear(matrix);
    }
    fmpq_mat_clear(exact);
}

static void scalar_letter(arb_t value, const exact_point *point, letter which) {
    arb_set_fmpq(value, fmpq_mat_entry(point->letters[which], 0, 0), CLAIM_PRECISION);
}

/* From one end of A's interval to the whole. The cost is proportional to 1 / (1 - F^2), whose
 * integral is atanh F. That is not finite unless the far end is stable too. */
static void widen_symbols(arb_ptr symbols, const exact_point *point, const fmpq_t far_end) {
    arb_t near, far, input, term;
    arb_init(near);
    arb_init(far);
    arb_init(input);
    arb_init(term);
    scalar_letter(near, point, LETTER_A);
    arb_set_fmpq(far, far_end, CLAIM_PRECISION);
    scalar_letter(input, point, LETTER_B);
    arb_hypot(term, far, input, CLAIM_PRECISION);
    arb_max(symbols + SYMBOL_THETA_BAR, symbols + SYMBOL_THETA_BAR, term, CLAIM_PRECISION);
    scalar_letter(term, point, LETTER_K);
    arb_submul(near, input, term, CLAIM_PRECISION);
    arb_submul(far, input, term, CLAIM_PRECISION);

    arb_ptr cost = symbols + SYMBOL_J;
    arb_one(term);
    arb_submul(term, near, near, CLAIM_PRECISION);
    arb_mul(cost, cost, term, CLAIM_PRECISION);
    arb_sub(term, near, far, CLAIM_PRECISION);
    arb_div(cost, cost, term, CLAIM_PRECISION);
    arb_atanh(near, near, CLAIM_PRECISION);
    arb_atanh(far, far, CLAIM_PRECISION);
    arb_sub(term, near, far, CLAIM_PRECISION);
    arb_mul(cost, cost, term, CLAIM_PRECISION);
    arb_clear(near);
    arb_clear(far);
    arb_clear(input);
    arb_clear(term);
}

bool enclose_symbols(arb_ptr symbols, const exact_point *point, const fmpq *far_end) {
    if (!meets_hypotheses(point) || (far_end && point->nx * point->nu != 1))
        return false;
    matrix_tree tree = {0};
    for (int i = 0; i < SYMBOL_COUNT; i++)
        if (i < SYSTEM_SYMBOL_COUNT)
            enclose_measure(symbols + i, &tree,
                            measure_compile(&tree, symbol_measure((formula_symbol)i)), point);
        else
            arb_indeterminate(symbols + i);
    if (far_end)
        widen_symbols(symbols, point, far_end);
    return arb_is_finite(symbols + SYMBOL_J);
}

decimal summary_digits(const arb_t value) {
    return decimal_of(arb_midref(value), SHOWN_DIGITS, ROUND_NEAREST);
}

static bool step_is_allowed(text *summary, const conjecture *claim, const exact_point *point,
                            const arb_t limit) {
    if (claim->step == STEP_NONE)
        return true;
    const bool discount = claim->step == STEP_DISCOUNT;
    matrix_tree tree = {0};
    const int step = matrix_parse(&tree, discount ? "g" : "dK", NULL);
    arb_t size;
    arb_init(size);
    enclose_measure(size, &tree, (compiled_measure){step, SIZE_SPECTRAL, false}, point);
    text_printf(summary, "%s of %s, within the %s allowed, ",
                discount ? "A factor g on the system" : "A change in the gain",
                summary_digits(size).digits, summary_digits(limit).digits);
    const bool allowed = arb_is_finite(limit) && arb_le(size, limit);
    arb_clear(size);
    return allowed;
}

static bool step_destabilizes(const conjecture *claim, const exact_point *point) {
    fmpq_mat_t loop;
    fmpq_mat_init(loop, 0, 0);
    const bool unstable =
        exact_evaluate(loop, &claim->tree, claim->stepped_loop, point) && !exact_is_stable(loop);
    fmpq_mat_clear(loop);
    return unstable;
}

static void compare_with_bound(judgement *result, text *summary, const conjecture *claim,
                               const exact_point *point, const arb_t bound) {
    arb_t quantity, unit;
    arb_init(quantity);
    arb_init(unit);
    enclose_measure(quantity, &claim->tree, claim->quantity, point);
    if (claim->unit.root != MATRIX_NONE) {
        enclose_measure(unit, &claim->tree, claim->unit, point);
        arb_div(quantity, quantity, unit, CLAIM_PRECISION);
    }
    const bool finite = arb_is_finite(quantity) && arb_is_finite(bound);
    result->violated = finite && arb_gt(quantity, bound);
    text_printf(summary, "%s %s, above the bound %s.",
                claim->step == STEP_NONE ? "The true value is" : "gives a true value of",
                summary_digits(quantity).digits, summary_digits(bound).digits);
    arb_div(quantity, quantity, bound, CLAIM_PRECISION);
    if (finite && arb_is_finite(quantity))
        result->ratio = arf_get_d(arb_midref(quantity), ARF_RND_NEAR);
    arb_clear(quantity);
    arb_clear(unit);
}

judgement conjecture_judge(const conjecture *claim, const exact_point *point,
                           const fmpq_t far_end) {
    judgement result = {0};
    text summary = {0};
    arb_ptr symbols = _arb_vec_init(SYMBOL_COUNT), formulas = _arb_vec_init(ROOT_COUNT);
    const bool admitted = enclose_symbols(symbols, point, claim->uniform ? far_end : NULL);
    expr_program_balls(formulas, &claim->formulas, symbols, CLAIM_PRECISION);
    if (admitted && step_is_allowed(&summary, claim, point, formulas + ROOT_LIMIT)) {
        if (step_destabilizes(claim, point)) {
            result.violated = arb_is_finite(formulas + ROOT_BOUND);
            text_puts(&summary, "makes the loop unstable and its cost infinite.");
        } else {
            compare_with_bound(&result, &summary, claim, point, formulas + ROOT_BOUND);
        }
    }
    result.summary = result.violated ? text_take(&summary) : NULL;
    text_clear(&summary);
    _arb_vec_clear(symbols, SYMBOL_COUNT);
    _arb_vec_clear(formulas, ROOT_COUNT);
    return result;
}
