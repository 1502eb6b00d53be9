#include "verify/check/wide/deviation.h"

#include "src/arith/ball_matrix.h"

/* For symmetric X and M >= 0 the eigenvalues of X M are real. This bounds their 2^k-norm, which is
 * at least the largest. */
static void eigenvalue_norm(mag_t norm, const arb_mat_t x, const arb_mat_t m, int k, slong prec) {
    arb_mat_t power;
    arb_t trace;
    arb_mat_init(power, arb_mat_nrows(x), arb_mat_nrows(x));
    arb_init(trace);
    arb_mat_mul(power, x, m, prec);
    for (int i = 0; i < k; i++)
        arb_mat_mul(power, power, power, prec);
    arb_mat_trace(trace, power, prec);
    arb_get_mag(norm, trace);
    mag_root(norm, norm, UWORD(1) << k);
    arb_mat_clear(power);
    arb_clear(trace);
}

/* With D = L^(1/2) Z R^(1/2): the linear part is within L + F0 X0 R X0 F0', and D X0 D' within
 * rho(X0 R) L. The trace is at most rho(Y L) times the sum of |eigenvalues of X0 R|. */
void deviation_forcing(arb_mat_t forcing, mag_t curvature, const deviation_problem *problem,
                       const double *scales, const arb_mat_t other, slong prec) {
    const slong n = arb_mat_nrows(forcing);
    arb_mat_t left, right;
    arb_t factor;
    mag_t size;
    arb_mat_init(left, n, n);
    arb_mat_init(right, n, n);
    arb_init(factor);
    mag_init(size);
    perturbation_cover(left, right, problem->spread, scales, prec);

    arb_mat_mul(forcing, problem->closed_loop, problem->solution, prec);
    arb_mat_transpose(forcing, forcing);
    ball_matrix_congruence(forcing, right, forcing, prec);
    eigenvalue_norm(size, problem->solution, right, 3, prec);
    arf_set_mag(arb_midref(factor), size);
    arb_add_ui(factor, factor, 1, prec);
    arb_mat_scalar_addmul_arb(forcing, left, factor, prec);

    eigenvalue_norm(curvature, other, left, 3, prec);
    eigenvalue_norm(size, problem->solution, right, 1, prec);
    mag_mul(curvature, curvature, size);
    mag_set_ui(size, (ulong)n);
    mag_sqrt(size, size);
    mag_mul(curvature, curvature, size);

    arb_mat_clear(left);
    arb_mat_clear(right);
    arb_clear(factor);
    mag_clear(size);
}

/* If [G - T - L, F0 G; G F0', G - G R G] > 0, the cover gives [G - T, F G; G F', G] > 0 for every
 * D, and its Schur complement is the claim. */
bool deviation_check(const arb_mat_t bound, const double *scales, const deviation_problem *problem,
                     const arb_mat_t forcing, slong prec) {
    const slong n = arb_mat_nrows(bound);
    arb_mat_t left, right, corner, whole;
    arb_mat_init(left, n, n);
    arb_mat_init(right, n, n);
    arb_mat_init(corner, n, n);
    arb_mat_init(whole, 2 * n, 2 * n);
    perturbation_cover(left, right, problem->spread, scales, prec);
    arb_mat_add(left, left, forcing, prec);
    arb_mat_sub(left, bound, left, prec);
    ball_matrix_congruence(right, right, bound, prec);
    arb_mat_sub(right, bound, right, prec);
    arb_mat_mul(corner, problem->closed_loop, bound, prec);
    symmetric_from_blocks(whole, left, corner, right);
    const bool proved = ball_matrix_is_positive_definite(whole, prec);
    arb_mat_clear(left);
    arb_mat_clear(right);
    arb_mat_clear(corner);
    arb_mat_clear(whole);
    return proved;
}
