/* The largest eigenvalue of M lies above any Rayleigh quotient, and below any s for which s I - M
 * has a Cholesky factorization. Neither test needs the eigenvalue to be simple. */
#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { MAX_REFINEMENTS = 60 };

typedef struct {
    arb_mat_t matrix; /* exact and symmetric, of norm near 1 */
    arb_mat_t vector;
    arb_mat_t factor; /* of upper I - matrix */
    arf_t lower, upper;
    slong prec;
} eigen_bracket;

static void propose_vector(eigen_bracket *bracket) {
    const int n = (int)bracket->matrix->r;
    double *matrix = doubles_new(2 * n * n + n), *vectors = matrix + n * n;
    ball_matrix_get_doubles(matrix, bracket->matrix);
    if (dense_symmetric_eigen(vectors + n * n, vectors, matrix, n))
        ball_matrix_set_doubles(bracket->vector, vectors + (n - 1) * n);
    else
        arb_mat_ones(bracket->vector);
    free(matrix);
}

static void raise_lower(eigen_bracket *bracket) {
    arb_mat_t form;
    arb_t length;
    arb_mat_init(form, 1, 1);
    arb_init(length);
    arb_ptr quotient = arb_mat_entry(form, 0, 0);
    ball_matrix_congruence(form, bracket->matrix, bracket->vector, bracket->prec);
    ball_matrix_dot(length, bracket->vector, bracket->vector, bracket->prec);
    arb_div(quotient, quotient, length, bracket->prec);
    if (arb_is_finite(quotient)) {
        arb_get_lbound_arf(arb_midref(length), quotient, bracket->prec);
        arf_max(bracket->lower, bracket->lower, arb_midref(length));
    }
    arb_mat_clear(form);
    arb_clear(length);
}

/* Tries lower + 2^exponent as the upper end. */
static bool try_upper(eigen_bracket *bracket, slong exponent) {
    arb_mat_t shifted;
    arf_t shift;
    arb_mat_init(shifted, bracket->matrix->r, bracket->matrix->r);
    arf_init(shift);
    arf_set_si_2exp_si(shift, 1, exponent);
    arf_add(shift, shift, bracket->lower, bracket->prec, ARF_RND_CEIL);
    arb_mat_neg(shifted, bracket->matrix);
    for (slong i = 0; i < shifted->r; i++)
        arb_add_arf(arb_mat_entry(shifted, i, i), arb_mat_entry(shifted, i, i), shift,
                    bracket->prec);
    const bool above = arb_mat_ldl(shifted, shifted, bracket->prec);
    if (above) {
        arf_set(bracket->upper, shift);
        arb_mat_swap(bracket->factor, shifted);
    }
    arb_mat_clear(shifted);
    arf_clear(shift);
    return above;
}

/* Closes the bracket by inverse iteration, shifted by its own upper end. */
static void close_bracket(eigen_bracket *bracket, slong prec) {
    slong width = 2; /* the bracket is narrower than 2^width */
    bool factored = false;
    raise_lower(bracket);
    for (int round = 0; round < MAX_REFINEMENTS; round++) {
        const slong size = arf_abs_bound_lt_2exp_si(bracket->lower);
        const slong goal = FLINT_MAX(size, -prec) - prec;
        if (width <= goal || try_upper(bracket, goal))
            return;
        for (slong gain = 48; gain > 0; gain /= 2)
            if (try_upper(bracket, width - gain)) {
                width -= gain;
                factored = true;
                break;
            }
        if (!factored)
            return;
        arb_mat_solve_ldl_precomp(bracket->vector, bracket->factor, bracket->vector, bracket->prec);
        arb_mat_get_mid(bracket->vector, bracket->vector);
        raise_lower(bracket);
    }
}

static void largest_of_exact(arb_t value, const arb_mat_t matrix, slong prec) {
    const slong n = matrix->r;
    eigen_bracket bracket = {.prec = 2 * prec + 4 * n + 16};
    mag_t norm;
    fmpz_t exponent;
    arb_mat_init(bracket.matrix, n, n);
    arb_mat_init(bracket.vector, n, 1);
    arb_mat_init(bracket.factor, n, n);
    arf_init(bracket.lower);
    arf_init(bracket.upper);
    mag_init(norm);
    fmpz_init(exponent);

    arb_mat_bound_inf_norm(norm, matrix);
    fmpz_neg(exponent, MAG_EXPREF(norm));
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++)
            arb_mul_2exp_fmpz(arb_mat_entry(bracket.matrix, i, j), arb_mat_entry(matrix, i, j),
                              exponent);
    arf_set_si(bracket.lower, -1);
    arf_one(bracket.upper);
    propose_vector(&bracket);
    close_bracket(&bracket, prec);
    arb_set_interval_arf(value, bracket.lower, bracket.upper, prec + 8);
    arb_mul_2exp_fmpz(value, value, MAG_EXPREF(norm));

    arb_mat_clear(bracket.matrix);
    arb_mat_clear(bracket.vector);
    arb_mat_clear(bracket.factor);
    arf_clear(bracket.lower);
    arf_clear(bracket.upper);
    mag_clear(norm);
    fmpz_clear(exponent);
}

void ball_matrix_largest_eigenvalue(arb_t value, const arb_mat_t symmetric, slong prec) {
    const slong n = symmetric->r;
    if (!arb_mat_is_finite(symmetric)) {
        arb_indeterminate(value);
        return;
    }
    if (arb_mat_is_diag(symmetric)) {
        arb_set(value, arb_mat_entry(symmetric, 0, 0));
        for (slong i = 1; i < n; i++)
            arb_max(value, value, arb_mat_entry(symmetric, i, i), prec);
        return;
    }
    arb_mat_t middle, radii;
    mag_t spread;
    arb_mat_init(middle, n, n);
    arb_mat_init(radii, n, n);
    mag_init(spread);
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++) {
            arb_srcptr entry = arb_mat_entry(symmetric, FLINT_MAX(i, j), FLINT_MIN(i, j));
            arb_get_mid_arb(arb_mat_entry(middle, i, j), entry);
            arb_get_rad_arb(arb_mat_entry(radii, i, j), entry);
        }
    largest_of_exact(value, middle, prec);
    arb_mat_bound_inf_norm(spread, radii); /* Weyl's inequality */
    arb_add_error_mag(value, spread);
    arb_mat_clear(middle);
    arb_mat_clear(radii);
    mag_clear(spread);
}

void ball_matrix_smallest_eigenvalue(arb_t value, const arb_mat_t symmetric, slong prec) {
    arb_mat_t negated;
    arb_mat_init(negated, symmetric->r, symmetric->r);
    arb_mat_neg(negated, symmetric);
    ball_matrix_largest_eigenvalue(value, negated, prec);
    arb_neg(value, value);
    arb_mat_clear(negated);
}
