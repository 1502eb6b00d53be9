#include "src/arith/doubling.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

/* The square of a norm small enough to drop even where the units of the states differ by many
 * orders. */
static const double NEGLIGIBLE_SQUARE = 0x1p-160;

static bool square_doubles(doubling *solver, const arb_mat_t closed_loop) {
    const int n = solver->n, size = n * n;
    double *room = doubles_new(2 * (SQUARING_LIMIT + 1) * size);
    ball_matrix_get_doubles(room + size, closed_loop);
    dense_transpose(room, room + size, n, n);
    double square = squarings_start(&solver->series, room, n);
    while (isfinite(square) && square >= NEGLIGIBLE_SQUARE && solver->series.count < SQUARING_LIMIT)
        square = squarings_extend(&solver->series, room += 2 * size);
    return square < NEGLIGIBLE_SQUARE;
}

static bool square_long(doubling *solver, const arb_mat_t closed_loop) {
    arb_mat_t power;
    mag_t norm;
    arb_mat_init(power, solver->n, solver->n);
    mag_init(norm);
    solver->long_powers = allocate(solver->prec, sizeof(arb_mat_struct));
    arb_mat_get_mid(power, closed_loop);
    arb_mat_bound_inf_norm(norm, power);
    while (solver->long_count < solver->prec / 2 && mag_cmp_2exp_si(norm, -solver->prec) > 0 &&
           mag_cmp_2exp_si(norm, 8 * solver->prec) < 0) {
        arb_mat_struct *kept = solver->long_powers + solver->long_count++;
        arb_mat_init(kept, solver->n, solver->n);
        arb_mat_set(kept, power);
        arb_mat_approx_mul(power, kept, kept, solver->prec);
        arb_mat_get_mid(power, power);
        arb_mat_bound_inf_norm(norm, power);
    }
    const bool decayed = mag_cmp_2exp_si(norm, -solver->prec) <= 0;
    arb_mat_clear(power);
    mag_clear(norm);
    return decayed;
}

bool doubling_init(doubling *solver, const arb_mat_t closed_loop, slong prec) {
    *solver = (doubling){.n = (int)closed_loop->r, .prec = prec};
    if (!arb_mat_is_finite(closed_loop))
        return false;
    return prec == DOUBLING_IN_DOUBLES ? square_doubles(solver, closed_loop)
                                       : square_long(solver, closed_loop);
}

void doubling_clear(doubling *solver) {
    for (int k = 0; solver->long_powers && k < solver->long_count; k++)
        arb_mat_clear(solver->long_powers + k);
    free(solver->long_powers);
    free(solver->series.powers[0]);
    *solver = (doubling){0};
}

void doubling_solve_doubles(double *matrix, double *work, const doubling *solver) {
    const int n = solver->n;
    squarings_sum(matrix, work, &solver->series);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++)
            matrix[i * n + j] = matrix[j * n + i] = (matrix[i * n + j] + matrix[j * n + i]) / 2;
}

static void solve_long(arb_mat_t matrix, const doubling *solver) {
    arb_mat_t term;
    arb_mat_init(term, solver->n, solver->n);
    for (int k = 0; k < solver->long_count; k++) {
        arb_mat_get_mid(matrix, matrix);
        ball_matrix_congruence(term, matrix, solver->long_powers + k, solver->prec);
        arb_mat_add(matrix, matrix, term, solver->prec);
    }
    arb_mat_transpose(term, matrix);
    arb_mat_add(matrix, matrix, term, solver->prec);
    arb_mat_scalar_mul_2exp_si(matrix, matrix, -1);
    arb_mat_get_mid(matrix, matrix);
    arb_mat_clear(term);
}

void doubling_solve(arb_mat_t matrix, const doubling *solver) {
    if (solver->prec != DOUBLING_IN_DOUBLES) {
        solve_long(matrix, solver);
        return;
    }
    /* Scaled, since a residual at high precision lies below the range of doubles. */
    mag_t norm;
    mag_init(norm);
    arb_mat_bound_inf_norm(norm, matrix);
    const slong exponent = fmpz_fits_si(MAG_EXPREF(norm)) ? fmpz_get_si(MAG_EXPREF(norm)) : 0;
    const int size = solver->n * solver->n;
    double *values = doubles_new(2 * size);
    arb_mat_scalar_mul_2exp_si(matrix, matrix, -exponent);
    ball_matrix_get_doubles(values, matrix);
    doubling_solve_doubles(values, values + size, solver);
    ball_matrix_set_doubles(matrix, values);
    arb_mat_scalar_mul_2exp_si(matrix, matrix, exponent);
    free(values);
    mag_clear(norm);
}

static slong diagonal_exponent(const arb_mat_t matrix, slong i) {
    const slong limit = 1 << 20;
    const slong exponent = arf_abs_bound_lt_2exp_si(arb_midref(arb_mat_entry(matrix, i, i)));
    return FLINT_MAX(-limit, FLINT_MIN(exponent, limit));
}

void doubling_units(slong *units, const doubling *solver, const arb_mat_t hint) {
    slong least = WORD_MAX;
    for (int i = 0; i < solver->n; i++) {
        const bool given = hint && arb_is_positive(arb_mat_entry(hint, i, i));
        units[i] = given ? diagonal_exponent(hint, i) : WORD_MAX;
        least = FLINT_MIN(least, units[i]);
    }
    arb_mat_t sizes;
    arb_mat_init(sizes, solver->n, solver->n);
    for (int i = 0; i < solver->n; i++) {
        const slong exponent = units[i] != WORD_MAX ? units[i] : least != WORD_MAX ? least : 0;
        arf_set_si_2exp_si(arb_midref(arb_mat_entry(sizes, i, i)), 1, exponent);
    }
    doubling_solve(sizes, solver);
    for (int i = 0; i < solver->n; i++)
        units[i] = diagonal_exponent(sizes, i) / 2;
    arb_mat_clear(sizes);
}
