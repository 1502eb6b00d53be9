#include "verify/check/system/ball_stability.h"

#include <flint/fmpq_poly.h>

#include "src/arith/ball_lyapunov.h"

enum {
    MAX_EXACT_EXPONENT = 4096, /* of a dyadic number that is turned into a fraction */
    MAX_EXACT_BITS = 100000,   /* of a coefficient in the exact recursion */
};

bool ball_matrix_get_rationals(fmpq_mat_t rationals, const arb_mat_t matrix) {
    for (slong i = 0; i < matrix->r; i++)
        for (slong j = 0; j < matrix->c; j++) {
            arb_srcptr entry = arb_mat_entry(matrix, i, j);
            const slong exponent = arf_abs_bound_lt_2exp_si(arb_midref(entry));
            if (!arb_is_exact(entry) || !arb_is_finite(entry) ||
                (!arb_is_zero(entry) && FLINT_ABS(exponent) > MAX_EXACT_EXPONENT))
                return false;
            arf_get_fmpq(fmpq_mat_entry(rationals, i, j), arb_midref(entry));
        }
    return true;
}

/* Schur and Cohn: a monic p of degree n is stable exactly when |p(0)| < 1 and
 * (p(z) - p(0) z^n p(1/z)) / z is stable. */
verdict rational_stability(const fmpq_mat_t closed_loop) {
    fmpq_poly_t p, reversed;
    fmpq_t reflection;
    fmpq_poly_init(p);
    fmpq_poly_init(reversed);
    fmpq_init(reflection);
    fmpq_mat_charpoly(p, closed_loop);
    verdict stable = VERDICT_PROVED;
    while (stable == VERDICT_PROVED && fmpq_poly_degree(p) > 0) {
        fmpq_poly_make_monic(p, p);
        fmpq_poly_get_coeff_fmpq(reflection, p, 0);
        if (fmpz_cmpabs(fmpq_numref(reflection), fmpq_denref(reflection)) >= 0)
            stable = VERDICT_REFUTED;
        else if (fmpz_bits(fmpq_poly_denref(p)) > MAX_EXACT_BITS)
            stable = VERDICT_UNDECIDED;
        fmpq_poly_reverse(reversed, p, fmpq_poly_length(p));
        fmpq_poly_scalar_mul_fmpq(reversed, reversed, reflection);
        fmpq_poly_sub(p, p, reversed);
        fmpq_poly_shift_right(p, p, 1);
    }
    fmpq_poly_clear(p);
    fmpq_poly_clear(reversed);
    fmpq_clear(reflection);
    return stable;
}

/* The same recursion in balls. It ends at the first step that is undecided. */
static bool recursion_refutes(const arb_mat_t closed_loop, slong prec) {
    arb_poly_t p, reversed;
    arb_t reflection, size, one;
    arb_poly_init(p);
    arb_poly_init(reversed);
    arb_init(reflection);
    arb_init(size);
    arb_init(one);
    arb_one(one);
    arb_mat_charpoly(p, closed_loop, prec);
    arb_poly_set(reversed, p);
    bool refuted = false;
    for (slong degree = closed_loop->r; degree > 0; degree--) {
        arb_ptr coefficients = p->coeffs + closed_loop->r - degree;
        arb_div(reflection, coefficients, coefficients + degree, prec);
        arb_abs(size, reflection);
        refuted = arb_is_finite(size) && arb_ge(size, one);
        if (!arb_lt(size, one))
            break;
        _arb_poly_reverse(reversed->coeffs, coefficients, degree + 1, degree + 1);
        arb_neg(reflection, reflection);
        _arb_vec_scalar_addmul(coefficients, reversed->coeffs, degree + 1, reflection, prec);
    }
    arb_poly_clear(p);
    arb_poly_clear(reversed);
    arb_clear(reflection);
    arb_clear(size);
    arb_clear(one);
    return refuted;
}

/* Every power of a stable matrix of order n has a trace smaller than n. */
static bool trace_refutes(const arb_mat_t closed_loop, slong prec) {
    arb_mat_t power;
    arb_t trace;
    mag_t norm;
    arb_mat_init(power, closed_loop->r, closed_loop->r);
    arb_init(trace);
    mag_init(norm);
    arb_mat_set(power, closed_loop);
    bool refuted = false, hopeful = true;
    for (slong squarings = 0; squarings < prec && hopeful && !refuted; squarings++) {
        arb_mat_trace(trace, power, prec);
        arb_abs(trace, trace);
        arb_sub_si(trace, trace, closed_loop->r, prec);
        refuted = arb_is_finite(trace) && arb_is_nonnegative(trace);
        arb_mat_bound_inf_norm(norm, power);
        hopeful = mag_cmp_2exp_si(norm, 0) >= 0 && mag_cmp_2exp_si(arb_radref(trace), 64) < 0;
        arb_mat_sqr(power, power, prec);
    }
    arb_mat_clear(power);
    arb_clear(trace);
    mag_clear(norm);
    return refuted;
}

static verdict exact_stability(const arb_mat_t closed_loop) {
    fmpq_mat_t rationals;
    fmpq_mat_init(rationals, closed_loop->r, closed_loop->r);
    const verdict stable = ball_matrix_get_rationals(rationals, closed_loop)
                               ? rational_stability(rationals)
                               : VERDICT_UNDECIDED;
    fmpq_mat_clear(rationals);
    return stable;
}

bool ball_is_unstable(const arb_mat_t closed_loop, slong prec) {
    return arb_mat_is_finite(closed_loop) &&
           (trace_refutes(closed_loop, 2 * prec) || recursion_refutes(closed_loop, 2 * prec) ||
            exact_stability(closed_loop) == VERDICT_REFUTED);
}

verdict ball_stability(const arb_mat_t closed_loop, slong prec) {
    ball_lyapunov equation;
    ball_lyapunov_init(&equation, closed_loop->r);
    const bool stable = ball_lyapunov_prepare(&equation, closed_loop, NULL, prec);
    ball_lyapunov_clear(&equation);
    if (stable)
        return VERDICT_PROVED;
    return ball_is_unstable(closed_loop, prec) ? VERDICT_REFUTED : VERDICT_UNDECIDED;
}
