/* With [A B] scaled by the step, each method gives theta = [I 0] + phi(A) [A B]:
 *
 *     euler   phi = I
 *     zoh     phi = I + A / 2! + A^2 / 3! + ...
 *     tustin  phi = (I - A / 2)^-1
 *
 * Tails of series are bounded entry by entry, so the units of the states do not matter. */
#include "src/problem/cell/discretize.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/base/precision.h"

enum { MAX_SQUARINGS = 60 };

/* An exact matrix above the absolute values on the whole cell. */
static void magnitudes(arb_mat_t sizes, const taylor_model *model) {
    taylor_range(sizes, model, DEFAULT_PRECISION);
    for (slong i = 0; i < sizes->r; i++)
        for (slong j = 0; j < sizes->c; j++) {
            arb_ptr entry = arb_mat_entry(sizes, i, j);
            arb_get_abs_ubound_arf(arb_midref(entry), entry, DEFAULT_PRECISION);
            mag_zero(arb_radref(entry));
        }
}

/* Whether each entry of the tail is small beside the remainder, or the rounding, of the sum. */
static bool is_negligible(const arb_mat_t tail, const taylor_model *sum, slong prec) {
    mag_t size, allowed;
    mag_init(size);
    mag_init(allowed);
    bool negligible = true;
    for (int i = 0; i < sum->rows && negligible; i++)
        for (int j = 0; j < sum->columns && negligible; j++) {
            arb_get_mag(allowed, taylor_entry(sum, i, j));
            mag_mul_2exp_si(allowed, allowed, -prec);
            mag_max(allowed, allowed, arb_radref(taylor_entry(sum, i, j)));
            arb_get_mag(size, arb_mat_entry(tail, i, j));
            negligible = mag_cmp(size, allowed) <= 0;
        }
    mag_clear(size);
    mag_clear(allowed);
    return negligible;
}

/* Replaces T_1 by T_1 + T_2 + ..., where T_k = ratio T_(k-1), over k if `factorial`. The terms
 * after T_k must sum to at most growth |T_k|, over k + 1 if `factorial`. */
static void sum_series(taylor_model *sum, const taylor_model *ratio, const arb_mat_t growth,
                       bool factorial, slong prec) {
    const slong last = factorial ? prec / 2 + sum->rows : sum->basis->degree + 2;
    taylor_model term;
    arb_mat_t tail;
    arb_t weight;
    taylor_init(&term, sum->basis, sum->rows, sum->columns);
    arb_mat_init(tail, sum->rows, sum->columns);
    arb_init(weight);
    taylor_set(&term, sum);
    for (slong k = 1;; k++) {
        arb_one(weight);
        arb_div_si(weight, weight, factorial ? k + 1 : 1, prec);
        magnitudes(tail, &term);
        arb_mat_mul(tail, growth, tail, DEFAULT_PRECISION);
        arb_mat_scalar_mul_arb(tail, tail, weight, DEFAULT_PRECISION);
        if (k >= last || is_negligible(tail, sum, prec))
            break;
        taylor_mul(&term, ratio, &term, prec);
        taylor_scale(&term, &term, weight, prec);
        taylor_add(sum, sum, &term, prec);
    }
    for (int i = 0; i < sum->rows; i++)
        for (int j = 0; j < sum->columns; j++)
            arb_add_error(taylor_entry(sum, i, j), arb_mat_entry(tail, i, j));
    taylor_clear(&term);
    arb_mat_clear(tail);
    arb_clear(weight);
}

/* Enough halvings of the step to bring the spectral radius of `sizes` below 1, or -1. A root of the
 * norm of a high power is just above that radius, whatever the units of the states. */
static int squarings_needed(const arb_mat_t sizes) {
    enum { POWER_SQUARINGS = 8 };
    arb_mat_t power;
    mag_t norm;
    arb_mat_init(power, sizes->r, sizes->r);
    mag_init(norm);
    arb_mat_set(power, sizes);
    arb_mat_bound_inf_norm(norm, power);
    for (int k = 0; k < POWER_SQUARINGS && mag_cmp_2exp_si(norm, 0) >= 0; k++) {
        arb_mat_sqr(power, power, MAG_BITS);
        arb_mat_bound_inf_norm(norm, power);
    }
    const bool shrinks = mag_cmp_2exp_si(norm, 0) < 0;
    mag_root(norm, norm, 1 << POWER_SQUARINGS);
    const double radius = shrinks ? 0 : mag_get_d(norm);
    arb_mat_clear(power);
    mag_clear(norm);
    if (!(radius < ldexp(1, MAX_SQUARINGS)))
        return -1;
    return radius < 1 ? 0 : ilogb(radius) + 1;
}

/* Doubles the step of theta - [I 0]: D becomes 2 D + D_A D. */
static void double_step(taylor_model *change, taylor_model *state, slong prec) {
    taylor_get_block(state, change, 0, 0);
    taylor_add_identity(state, prec);
    taylor_add_identity(state, prec);
    taylor_mul(change, state, change, prec);
}

static bool hold_change(taylor_model *change, taylor_model *state, slong prec) {
    arb_mat_t sizes, growth;
    arb_t scale;
    arb_mat_init(sizes, state->rows, state->rows);
    arb_mat_init(growth, state->rows, state->rows);
    arb_init(scale);
    magnitudes(sizes, state);
    const int squarings = squarings_needed(sizes);
    if (squarings >= 0) {
        arf_set_si_2exp_si(arb_midref(scale), 1, -squarings);
        taylor_scale(change, change, scale, prec);
        taylor_get_block(state, change, 0, 0);
        arb_mat_scalar_mul_2exp_si(sizes, sizes, -squarings);
        arb_mat_exp(growth, sizes, DEFAULT_PRECISION);
        arb_mat_mul(growth, growth, sizes, DEFAULT_PRECISION);
        sum_series(change, state, growth, true, prec);
    }
    for (int k = 0; k < squarings; k++)
        double_step(change, state, prec);
    arb_mat_clear(sizes);
    arb_mat_clear(growth);
    arb_clear(scale);
    return squarings >= 0;
}

/* N + N^2 + ... = (I - N)^-1 N for N >= 0. It converges when v = (I - N)^-1 (1, ..., 1) is
 * positive, since then N v < v. */
static bool geometric_growth(arb_mat_t growth, const arb_mat_t sizes, slong prec) {
    arb_t row;
    arb_init(row);
    arb_mat_one(growth);
    arb_mat_sub(growth, growth, sizes, prec);
    bool converges = arb_mat_inv(growth, growth, prec);
    for (slong i = 0; converges && i < growth->r; i++) {
        arb_zero(row);
        for (slong j = 0; j < growth->c; j++)
            arb_add(row, row, arb_mat_entry(growth, i, j), prec);
        converges = arb_is_positive(row);
    }
    arb_mat_mul(growth, growth, sizes, prec);
    arb_clear(row);
    return converges;
}

/* With C near the inverse of D = I - A / 2, phi is the sum of (I - C D)^k C. */
static bool tustin_change(taylor_model *change, taylor_model *state, slong prec) {
    taylor_model inverse;
    arb_mat_t constant, growth;
    arb_t factor;
    taylor_init(&inverse, state->basis, state->rows, state->rows);
    arb_mat_init(constant, state->rows, state->rows);
    arb_mat_init(growth, state->rows, state->rows);
    arb_init(factor);
    arb_set_d(factor, -0.5);
    taylor_scale(state, state, factor, prec);
    taylor_add_identity(state, prec);
    taylor_get_term(constant, state, 0);
    bool solved = arb_mat_approx_inv(growth, constant, prec);
    if (solved) {
        arb_mat_get_mid(growth, growth);
        taylor_set_constant(&inverse, growth);
        taylor_mul(change, &inverse, change, prec);
        taylor_mul(state, &inverse, state, prec);
        arb_set_si(factor, -1);
        taylor_scale(state, state, factor, prec);
        taylor_add_identity(state, prec);
        magnitudes(constant, state);
        solved = geometric_growth(growth, constant, prec);
    }
    if (solved)
        sum_series(change, state, growth, false, prec);
    taylor_clear(&inverse);
    arb_mat_clear(constant);
    arb_mat_clear(growth);
    arb_clear(factor);
    return solved;
}

bool taylor_discretize(taylor_model *theta, const drlqr_instance *instance, slong prec) {
    if (instance->time == TIME_DISCRETE || !taylor_is_finite(theta))
        return taylor_is_finite(theta);
    taylor_model state;
    arb_t step;
    taylor_init(&state, theta->basis, theta->rows, theta->rows);
    arb_init(step);
    expr_ball(step, instance->pool, instance->dt, NULL, prec);
    taylor_scale(theta, theta, step, prec);
    taylor_get_block(&state, theta, 0, 0);
    const bool done = instance->time == TIME_ZOH      ? hold_change(theta, &state, prec)
                      : instance->time == TIME_TUSTIN ? tustin_change(theta, &state, prec)
                                                      : true;
    taylor_add_identity(theta, prec);
    taylor_clear(&state);
    arb_clear(step);
    return done && taylor_is_finite(theta);
}
