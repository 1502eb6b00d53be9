#include "src/problem/discretize.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"

enum { STACK_DOUBLES = 1024 };

static void copy_square_block(double *square, const double *theta, int nx, int columns) {
    for (int i = 0; i < nx; i++)
        for (int j = 0; j < nx; j++)
            square[i * nx + j] = theta[i * columns + j];
}

static double row_sum_norm(const double *theta, int nx, int columns) {
    double norm = 0;
    for (int i = 0; i < nx; i++) {
        double sum = 0;
        for (int j = 0; j < nx; j++)
            sum += fabs(theta[i * columns + j]);
        norm = sum > norm ? sum : norm;
    }
    return norm;
}

/* Scaling and squaring on the increment X = theta - [I 0], for which a doubling of the step is
 * X <- 2 X + X_A X. `work` holds three matrices like theta. */
static bool hold_increment(double *increment, double *work, int nx, int columns) {
    const int size = nx * columns;
    double *step = work, *square = step + size, *next = square + size;
    double norm = row_sum_norm(increment, nx, columns), scale = 1;
    if (!isfinite(norm))
        return false;
    int halvings = 0, degree = 2;
    for (; norm > 0.25; halvings++) {
        norm /= 2;
        scale /= 2;
    }
    for (double term = norm / 2; term > 0x1p-56;)
        term *= norm / ++degree;
    for (int k = 0; k < size; k++)
        step[k] = increment[k] *= scale;
    copy_square_block(square, step, nx, columns);
    for (; degree > 1; degree--) {
        doubles_copy(next, step, size);
        dense_multiply(next, 1.0 / degree, square, AS_IS, increment, AS_IS, 1, nx, nx, columns);
        doubles_copy(increment, next, size);
    }
    for (; halvings > 0; halvings--) {
        copy_square_block(square, increment, nx, columns);
        doubles_copy(next, increment, size);
        dense_multiply(increment, 1, square, AS_IS, next, AS_IS, 2, nx, nx, columns);
    }
    return true;
}

static bool tustin_increment(double *increment, double *work, int nx, int columns) {
    for (int i = 0; i < nx; i++)
        for (int j = 0; j < nx; j++)
            work[i * nx + j] = (i == j) - increment[i * columns + j] / 2;
    return dense_solve(increment, work, nx, columns);
}

bool discretize(double *theta, const drlqr_instance *instance, double dt) {
    const int nx = instance->nx, columns = nx + instance->nu, size = nx * columns;
    if (instance->time == TIME_DISCRETE || !dense_is_finite(theta, size))
        return dense_is_finite(theta, size);
    for (int k = 0; k < size; k++)
        theta[k] *= dt;
    double small[STACK_DOUBLES];
    double *work = 3 * size <= STACK_DOUBLES ? small : doubles_new(3 * size);
    const bool solved = instance->time == TIME_ZOH      ? hold_increment(theta, work, nx, columns)
                        : instance->time == TIME_TUSTIN ? tustin_increment(theta, work, nx, columns)
                                                        : true;
    if (work != small)
        free(work);
    for (int i = 0; i < nx; i++)
        theta[i * columns + i] += 1;
    return solved && dense_is_finite(theta, size);
}

/* The top rows of exp([M; 0]). */
static void hold_ball(arb_mat_t theta, slong prec) {
    const slong nx = arb_mat_nrows(theta), columns = arb_mat_ncols(theta);
    arb_mat_t square, top;
    arb_mat_init(square, columns, columns);
    for (slong i = 0; i < nx; i++)
        _arb_vec_set(arb_mat_entry(square, i, 0), arb_mat_entry(theta, i, 0), columns);
    arb_mat_exp(square, square, prec);
    arb_mat_window_init(top, square, 0, 0, nx, columns);
    arb_mat_set(theta, top);
    arb_mat_window_clear(top);
    arb_mat_clear(square);
}

static bool tustin_increment_ball(arb_mat_t increment, slong prec) {
    const slong nx = arb_mat_nrows(increment);
    arb_mat_t pivot, right;
    arb_mat_init(pivot, nx, nx);
    arb_mat_init(right, nx, arb_mat_ncols(increment));
    arb_mat_set(right, increment);
    for (slong i = 0; i < nx; i++)
        for (slong j = 0; j < nx; j++) {
            arb_ptr entry = arb_mat_entry(pivot, i, j);
            arb_mul_2exp_si(entry, arb_mat_entry(increment, i, j), -1);
            arb_neg(entry, entry);
            arb_add_si(entry, entry, i == j, prec);
        }
    const bool solved = arb_mat_solve(increment, pivot, right, prec);
    arb_mat_clear(pivot);
    arb_mat_clear(right);
    return solved;
}

static bool is_finite_ball(const arb_mat_t matrix) {
    for (slong i = 0; i < arb_mat_nrows(matrix); i++)
        for (slong j = 0; j < arb_mat_ncols(matrix); j++)
            if (!arb_is_finite(arb_mat_entry(matrix, i, j)))
                return false;
    return true;
}

bool domain_discretize_ball(arb_mat_t theta, const drlqr_instance *instance,
                            const arb_mat_t continuous, slong prec) {
    arb_mat_set(theta, continuous);
    if (instance->time == TIME_DISCRETE || !is_finite_ball(theta))
        return is_finite_ball(theta);
    arb_t dt;
    arb_init(dt);
    expr_ball(dt, instance->pool, instance->dt, NULL, prec);
    arb_mat_scalar_mul_arb(theta, theta, dt, prec);
    arb_clear(dt);
    if (instance->time == TIME_ZOH) {
        hold_ball(theta, prec);
        return is_finite_ball(theta);
    }
    if (instance->time == TIME_TUSTIN && !tustin_increment_ball(theta, prec))
        return false;
    for (slong i = 0; i < instance->nx; i++)
        arb_add_ui(arb_mat_entry(theta, i, i), arb_mat_entry(theta, i, i), 1, prec);
    return is_finite_ball(theta);
}
