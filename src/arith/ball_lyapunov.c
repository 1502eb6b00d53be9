#include "src/arith/ball_lyapunov.h"

#include "src/base/memory.h"

void ball_lyapunov_init(ball_lyapunov *equation, slong n) {
    arb_mat_init(equation->closed_loop, n, n);
    arb_mat_init(equation->certificate, n, n);
    equation->units = allocate(n, sizeof(slong));
    equation->solver = (doubling){0};
}

void ball_lyapunov_clear(ball_lyapunov *equation) {
    arb_mat_clear(equation->closed_loop);
    arb_mat_clear(equation->certificate);
    free(equation->units);
    doubling_clear(&equation->solver);
}

void lyapunov_certificate_target(arb_mat_t weight, const slong *units) {
    arb_mat_zero(weight);
    for (slong i = 0; i < weight->r; i++)
        arf_set_si_2exp_si(arb_midref(arb_mat_entry(weight, i, i)), 2, 2 * units[i]);
}

void lyapunov_residual_size(mag_t size, const arb_mat_t residual, const slong *units) {
    mag_t row, entry;
    mag_init(row);
    mag_init(entry);
    mag_zero(size);
    for (slong i = 0; i < residual->r; i++) {
        mag_zero(row);
        for (slong j = 0; j < residual->r; j++) {
            arb_get_mag(entry, arb_mat_entry(residual, i, j));
            mag_mul_2exp_si(entry, entry, -units[i] - units[j]);
            mag_add(row, row, entry);
        }
        mag_max(size, size, row);
    }
    if (!arb_mat_is_finite(residual))
        mag_inf(size);
    mag_clear(row);
    mag_clear(entry);
}

void lyapunov_add_error(arb_mat_t solution, const mag_t size, const arb_mat_t certificate) {
    const slong n = solution->r;
    mag_ptr roots = _mag_vec_init(n + 1), error = roots + n;
    for (slong i = 0; i < n; i++) {
        arb_get_mag(roots + i, arb_mat_entry(certificate, i, i));
        mag_mul(roots + i, roots + i, size);
        mag_sqrt(roots + i, roots + i);
    }
    for (slong i = 0; i < n; i++)
        for (slong j = 0; j < n; j++) {
            mag_mul(error, roots + i, roots + j);
            arb_add_error_mag(arb_mat_entry(solution, i, j), error);
        }
    _mag_vec_clear(roots, n + 1);
}

/* Refines an exact symmetric `solution` until its residual is below 2^-bits of the first one, or
 * stops falling, and bounds that residual. */
static void refine(arb_mat_t solution, mag_t size, const ball_lyapunov *equation,
                   const arb_mat_t right, slong bits, slong prec) {
    arb_mat_t residual;
    mag_t goal, progress;
    arb_mat_init(residual, solution->r, solution->r);
    mag_init(goal);
    mag_init(progress);
    arb_mat_zero(solution);
    arb_mat_set(residual, right);
    lyapunov_residual_size(size, residual, equation->units);
    mag_mul_2exp_si(goal, size, -bits);
    do {
        mag_mul_2exp_si(progress, size, -2);
        doubling_solve(residual, &equation->solver);
        arb_mat_add(solution, solution, residual, prec);
        arb_mat_get_mid(solution, solution);
        ball_matrix_congruence(residual, solution, equation->closed_loop, prec);
        arb_mat_sub(residual, residual, solution, prec);
        arb_mat_add(residual, residual, right, prec);
        lyapunov_residual_size(size, residual, equation->units);
    } while (mag_cmp(size, goal) > 0 && mag_cmp(size, progress) < 0);
    arb_mat_clear(residual);
    mag_clear(goal);
    mag_clear(progress);
}

static bool find_certificate(ball_lyapunov *equation, const arb_mat_t hint, slong prec) {
    arb_mat_t target;
    mag_t size;
    arb_mat_init(target, equation->closed_loop->r, equation->closed_loop->r);
    mag_init(size);
    doubling_units(equation->units, &equation->solver, hint);
    lyapunov_certificate_target(target, equation->units);
    refine(equation->certificate, size, equation, target, 8, prec);
    const bool proved = mag_cmp_2exp_si(size, 0) <= 0 &&
                        ball_matrix_is_positive_definite(equation->certificate, prec);
    arb_mat_clear(target);
    mag_clear(size);
    return proved;
}

bool ball_lyapunov_prepare(ball_lyapunov *equation, const arb_mat_t closed_loop,
                           const arb_mat_t hint, slong prec) {
    const slong attempts[] = {DOUBLING_IN_DOUBLES, 2 * prec};
    arb_mat_set(equation->closed_loop, closed_loop);
    for (int i = 0; i < COUNT_OF(attempts); i++) {
        doubling_clear(&equation->solver);
        if (doubling_init(&equation->solver, closed_loop, attempts[i]) &&
            find_certificate(equation, hint, prec + attempts[i]))
            return true;
    }
    return false;
}

void ball_lyapunov_solve(arb_mat_t solution, const ball_lyapunov *equation, const arb_mat_t right,
                         slong prec) {
    arb_mat_t approximate;
    mag_t size;
    arb_mat_init(approximate, right->r, right->r);
    mag_init(size);
    refine(approximate, size, equation, right, prec - 4, prec + 32 + equation->solver.prec);
    lyapunov_add_error(approximate, size, equation->certificate);
    arb_mat_set(solution, approximate);
    arb_mat_clear(approximate);
    mag_clear(size);
}
