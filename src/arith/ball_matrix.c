#include "src/arith/ball_matrix.h"

#include <flint/fmpq_poly.h>

void ball_matrix_set_doubles(arb_mat_t matrix, const double *values) {
    for (slong i = 0; i < matrix->r; i++)
        for (slong j = 0; j < matrix->c; j++)
            arb_set_d(arb_mat_entry(matrix, i, j), *values++);
}

void ball_matrix_set_symmetric(arb_mat_t matrix, const double *values) {
    const slong n = arb_mat_nrows(matrix);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++)
            arb_set_d(arb_mat_entry(matrix, i, j), values[FLINT_MAX(i, j) * n + FLINT_MIN(i, j)]);
}

void ball_matrix_get_doubles(double *values, const arb_mat_t matrix) {
    for (slong i = 0; i < matrix->r; i++)
        for (slong j = 0; j < matrix->c; j++)
            *values++ = arf_get_d(arb_midref(arb_mat_entry(matrix, i, j)), ARF_RND_DOWN);
}

void ball_matrix_get_block(arb_mat_t block, const arb_mat_t source, slong row, slong column) {
    for (slong i = 0; i < block->r; i++)
        _arb_vec_set(arb_mat_entry(block, i, 0), arb_mat_entry(source, row + i, column), block->c);
}

void ball_matrix_transposed_mul(arb_mat_t product, const arb_mat_t left, const arb_mat_t right,
                                slong prec) {
    arb_mat_t transposed;
    arb_mat_init(transposed, left->c, left->r);
    arb_mat_transpose(transposed, left);
    arb_mat_mul(product, transposed, right, prec);
    arb_mat_clear(transposed);
}

void ball_matrix_congruence(arb_mat_t product, const arb_mat_t inner, const arb_mat_t outer,
                            slong prec) {
    arb_mat_t half;
    arb_mat_init(half, inner->r, outer->c);
    arb_mat_mul(half, inner, outer, prec);
    ball_matrix_transposed_mul(product, outer, half, prec);
    arb_mat_clear(half);
}

void ball_matrix_dot(arb_t dot, const arb_mat_t left, const arb_mat_t right, slong prec) {
    arb_zero(dot);
    for (slong i = 0; i < left->r; i++)
        arb_dot(dot, dot, 0, arb_mat_entry(left, i, 0), 1, arb_mat_entry(right, i, 0), 1, left->c,
                prec);
}

/* An exact matrix below every symmetric matrix in the ball. It moves the radii to the diagonal by
 * 2 |x_i x_j| <= t x_i^2 + x_j^2 / t, with t a power of two that follows the units. */
static void lower_matrix(arb_mat_t lower, const arb_mat_t symmetric, slong prec) {
    mag_t share;
    arb_t diagonal;
    fmpz_t shift;
    mag_init(share);
    arb_init(diagonal);
    fmpz_init(shift);
    arb_mat_get_mid(lower, symmetric);
    for (slong i = 0; i < lower->r; i++) {
        arb_set(diagonal, arb_mat_entry(symmetric, i, i));
        for (slong j = 0; j < lower->r; j++) {
            if (j == i)
                continue;
            fmpz_sub(shift, ARF_EXPREF(arb_midref(arb_mat_entry(symmetric, i, i))),
                     ARF_EXPREF(arb_midref(arb_mat_entry(symmetric, j, j))));
            fmpz_tdiv_q_2exp(shift, shift, 1);
            arb_srcptr entry = arb_mat_entry(symmetric, FLINT_MAX(i, j), FLINT_MIN(i, j));
            mag_mul_2exp_fmpz(share, arb_radref(entry), shift);
            arb_add_error_mag(diagonal, share);
        }
        arb_get_lbound_arf(arb_midref(arb_mat_entry(lower, i, i)), diagonal, prec);
    }
    mag_clear(share);
    arb_clear(diagonal);
    fmpz_clear(shift);
}

bool ball_matrix_is_positive_definite(const arb_mat_t symmetric, slong prec) {
    if (!arb_mat_is_finite(symmetric))
        return false;
    const slong working = prec + 4 * symmetric->r; /* elimination in balls loses bits each row */
    arb_mat_t lower;
    arb_mat_init(lower, symmetric->r, symmetric->r);
    lower_matrix(lower, symmetric, working);
    const bool definite = arb_mat_ldl(lower, lower, working);
    arb_mat_clear(lower);
    return definite;
}

/* The eigenvalues are real, so none is negative exactly when the coefficients alternate. */
bool rational_matrix_is_semidefinite(const fmpq_mat_t symmetric) {
    fmpq_poly_t characteristic;
    fmpq_poly_init(characteristic);
    fmpq_mat_charpoly(characteristic, symmetric);
    bool alternating = true;
    for (slong k = 0; k < symmetric->r; k++) {
        const int sign = fmpz_sgn(fmpq_poly_numref(characteristic) + k);
        alternating = alternating && ((symmetric->r - k) % 2 ? sign <= 0 : sign >= 0);
    }
    fmpq_poly_clear(characteristic);
    return alternating;
}

void ball_matrix_spectral_norm(arb_t norm, const arb_mat_t matrix, slong prec) {
    const slong order = FLINT_MIN(matrix->r, matrix->c);
    arb_mat_t middle, transposed, gram;
    mag_t spread;
    arb_mat_init(middle, matrix->r, matrix->c);
    arb_mat_init(transposed, matrix->c, matrix->r);
    arb_mat_init(gram, order, order);
    mag_init(spread);
    arb_mat_get_mid(middle, matrix);
    arb_mat_transpose(transposed, middle);
    if (order == matrix->r)
        arb_mat_mul(gram, middle, transposed, prec + 16);
    else
        arb_mat_mul(gram, transposed, middle, prec + 16);
    ball_matrix_largest_eigenvalue(norm, gram, prec);
    arb_sqrtpos(norm, norm, prec);
    arb_mat_sub(middle, matrix, middle, prec);
    arb_mat_bound_frobenius_norm(spread, middle);
    arb_add_error_mag(norm, spread);
    if (!arb_mat_is_finite(matrix))
        arb_indeterminate(norm);
    arb_mat_clear(middle);
    arb_mat_clear(transposed);
    arb_mat_clear(gram);
    mag_clear(spread);
}

void ball_matrix_frobenius_norm(arb_t norm, const arb_mat_t matrix, slong prec) {
    if (arb_mat_is_finite(matrix))
        arb_mat_frobenius_norm(norm, matrix, prec);
    else
        arb_indeterminate(norm);
}
