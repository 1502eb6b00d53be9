#include "src/arith/taylor/lyapunov.h"

#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { CERTIFICATE_BITS = 8 };

void taylor_lyapunov_init(taylor_lyapunov *equation, const taylor_model *closed_loop) {
    const int n = closed_loop->rows;
    equation->closed_loop = closed_loop;
    ball_lyapunov_init(&equation->centre, n);
    taylor_init(&equation->certificate, closed_loop->basis, n, n);
    arb_mat_init(equation->certificate_range, n, n);
}

void taylor_lyapunov_clear(taylor_lyapunov *equation) {
    ball_lyapunov_clear(&equation->centre);
    taylor_clear(&equation->certificate);
    arb_mat_clear(equation->certificate_range);
}

bool taylor_lyapunov_prepare(taylor_lyapunov *equation, const taylor_model *hint, slong prec) {
    arb_mat_t centre, sizes;
    arb_mat_init(centre, hint->rows, hint->rows);
    arb_mat_init(sizes, hint->rows, hint->rows);
    taylor_get_term(centre, equation->closed_loop, 0);
    arb_mat_get_mid(centre, centre);
    taylor_get_term(sizes, hint, 0);
    const bool stable = ball_lyapunov_prepare(&equation->centre, centre, sizes, prec);
    arb_mat_clear(centre);
    arb_mat_clear(sizes);
    return stable;
}

/* The coefficients of a square model, one matrix for each term in turn. */
static double *terms_in_doubles(const taylor_model *model) {
    const int size = model->rows * model->rows, count = model->basis->count;
    double *terms = doubles_new(count * size);
    for (int e = 0; e < size; e++)
        for (int m = 0; m < count; m++)
            terms[m * size + e] =
                arf_get_d(arb_midref(taylor_entry(model, 0, e) + m), ARF_RND_DOWN);
    return terms;
}

/* Term by term: X_m solves the equation at the centre, with the lower terms on its right side. */
static void solve_series(taylor_model *matrix, const taylor_lyapunov *equation) {
    const taylor_basis *basis = matrix->basis;
    const int n = matrix->rows, size = n * n;
    double *f = terms_in_doubles(equation->closed_loop), *x = terms_in_doubles(matrix);
    double *xf = doubles_new((basis->count + 1) * size), *work = xf + basis->count * size;
    for (int m = 0; m < basis->count; m++) {
        const term_pair *first = basis->pairs + basis->pair_start[m];
        const term_pair *end = basis->pairs + basis->pair_start[m + 1];
        double *x_m = x + m * size, *xf_m = xf + m * size;
        for (const term_pair *p = first; p + 1 < end; p++)
            dense_multiply(xf_m, 1, x + p->left * size, AS_IS, f + p->right * size, AS_IS, 1, n, n,
                           n);
        for (const term_pair *p = first; p < end; p++)
            dense_multiply(x_m, 1, f + p->left * size, TRANSPOSED, xf + p->right * size, AS_IS, 1,
                           n, n, n);
        doubling_solve_doubles(x_m, work, &equation->centre.solver);
        dense_multiply(xf_m, 1, x_m, AS_IS, f, AS_IS, 1, n, n, n);
        for (int e = 0; e < size; e++)
            arb_set_d(taylor_entry(matrix, 0, e) + m, x_m[e]);
    }
    free(f);
    free(x);
    free(xf);
}

/* C + F' X F - X. */
static void set_residual(taylor_model *residual, const taylor_model *solution,
                         const taylor_lyapunov *equation, const taylor_model *right, slong prec) {
    taylor_congruence(residual, solution, equation->closed_loop, prec);
    taylor_sub(residual, residual, solution, prec);
    taylor_add(residual, residual, right, prec);
}

/* The same one degree at a time, for a loop too near instability for doubles. */
static void solve_series_long(taylor_model *matrix, const taylor_lyapunov *equation, slong prec) {
    const taylor_basis *basis = matrix->basis;
    taylor_model right, residual;
    arb_mat_t term;
    taylor_init(&residual, basis, matrix->rows, matrix->rows);
    arb_mat_init(term, matrix->rows, matrix->rows);
    right = *matrix;
    taylor_init(matrix, basis, right.rows, right.rows);
    for (int m = 0; m < basis->count; m++) {
        if (m == 0 || basis->degrees[m] > basis->degrees[m - 1])
            set_residual(&residual, matrix, equation, &right, prec);
        taylor_get_term(term, &residual, m);
        doubling_solve(term, &equation->centre.solver);
        taylor_set_term(matrix, m, term);
    }
    taylor_clear(&right);
    taylor_clear(&residual);
    arb_mat_clear(term);
}

void taylor_lyapunov_approximate(taylor_model *matrix, const taylor_lyapunov *equation,
                                 slong prec) {
    if (equation->centre.solver.prec == DOUBLING_IN_DOUBLES)
        solve_series(matrix, equation);
    else
        solve_series_long(matrix, equation, prec);
}

static void residual_size(mag_t size, const taylor_model *residual,
                          const taylor_lyapunov *equation) {
    arb_mat_t range;
    arb_mat_init(range, residual->rows, residual->rows);
    taylor_range(range, residual, MAG_BITS);
    lyapunov_residual_size(size, range, equation->centre.units);
    arb_mat_clear(range);
}

/* Improves a polynomial for as long as that lowers its residual, and bounds the residual. Only the
 * residual's own polynomial can be removed; its remainder stays. */
static void refine(taylor_model *solution, mag_t size, const taylor_lyapunov *equation,
                   const taylor_model *right, slong bits, slong prec) {
    taylor_model residual;
    mag_t goal, removable, progress;
    taylor_init(&residual, right->basis, right->rows, right->rows);
    mag_init(goal);
    mag_init(removable);
    mag_init(progress);
    prec += equation->centre.solver.prec;
    _arb_vec_zero(solution->coefficients, right->rows * right->rows * right->basis->count);
    taylor_set(&residual, right);
    residual_size(size, &residual, equation);
    mag_mul_2exp_si(goal, size, -bits);
    mag_inf(size);
    do {
        mag_mul_2exp_si(progress, size, -1);
        taylor_lyapunov_approximate(&residual, equation, prec);
        taylor_add(solution, solution, &residual, prec);
        taylor_drop_remainder(solution);
        set_residual(&residual, solution, equation, right, prec);
        residual_size(size, &residual, equation);
        taylor_drop_remainder(&residual);
        residual_size(removable, &residual, equation);
        mag_mul_2exp_si(removable, removable, 1);
    } while (mag_cmp(size, goal) > 0 && mag_cmp(size, progress) < 0 &&
             mag_cmp(removable, size) > 0);
    taylor_clear(&residual);
    mag_clear(goal);
    mag_clear(removable);
    mag_clear(progress);
}

/* A residual below W / 4 leaves Y - F' Y F >= 7 W / 4, so 4 Y / 7 would do. Error bounds are
 * proportional to Y. The factor is a short binary fraction, so that scaling by it is exact. */
static void trim_certificate(taylor_model *certificate, const mag_t size) {
    arb_t factor;
    arb_init(factor);
    arb_set_d(factor, 37.0 / 64);
    if (mag_cmp_2exp_si(size, -2) <= 0)
        taylor_scale(certificate, certificate, factor, ARF_PREC_EXACT);
    arb_clear(factor);
}

/* Y - F' Y F >= W keeps a semidefinite Y definite. The cell is connected and Y is continuous, so it
 * is enough that Y is definite at the centre. */
bool taylor_lyapunov_certify(taylor_lyapunov *equation, slong prec) {
    taylor_model *certificate = &equation->certificate;
    taylor_model target;
    arb_mat_t matrix;
    mag_t size;
    taylor_init(&target, certificate->basis, certificate->rows, certificate->rows);
    arb_mat_init(matrix, certificate->rows, certificate->rows);
    mag_init(size);
    lyapunov_certificate_target(matrix, equation->centre.units);
    taylor_set_constant(&target, matrix);
    refine(certificate, size, equation, &target, CERTIFICATE_BITS, prec);
    trim_certificate(certificate, size);
    taylor_range(equation->certificate_range, certificate, prec);
    taylor_get_term(matrix, certificate, 0);
    const bool stable =
        taylor_is_finite(equation->closed_loop) && mag_cmp_2exp_si(size, 0) <= 0 &&
        ball_matrix_is_positive_definite(matrix, prec + equation->centre.solver.prec);
    taylor_clear(&target);
    arb_mat_clear(matrix);
    mag_clear(size);
    return stable;
}

void taylor_lyapunov_widen(taylor_model *model, const taylor_lyapunov *equation, const mag_t size) {
    arb_mat_t constant;
    arb_mat_init(constant, model->rows, model->rows);
    taylor_get_term(constant, model, 0);
    lyapunov_add_error(constant, size, equation->certificate_range);
    taylor_set_term(model, 0, constant);
    arb_mat_clear(constant);
}

void taylor_lyapunov_solve(taylor_model *solution, const taylor_lyapunov *equation,
                           const taylor_model *right, slong bits, slong prec) {
    mag_t size;
    mag_init(size);
    refine(solution, size, equation, right, bits, prec);
    taylor_lyapunov_widen(solution, equation, size);
    mag_clear(size);
}
