#include "src/kernel/precise.h"

#include <float.h>
#include <math.h>

#include "src/arith/ball_lyapunov.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/domain.h"

enum { INPUT_PRECISION = 4 * FALLBACK_PRECISION };

typedef struct {
    arb_mat_t theta, feedback, cost, noise; /* [A B], [I; -K], [Q S; S' R] and Sigma_w */
    arb_mat_t cost_to_go, covariance;
} precise_loop;

static void precise_loop_init(precise_loop *loop, const drlqr_instance *instance,
                              const double *gain) {
    const int nx = instance->nx, order = nx + instance->nu;
    arb_mat_init(loop->theta, nx, order);
    arb_mat_init(loop->feedback, order, nx);
    arb_mat_init(loop->cost, order, order);
    arb_mat_init(loop->noise, nx, nx);
    arb_mat_init(loop->cost_to_go, nx, nx);
    arb_mat_init(loop->covariance, nx, nx);
    arb_mat_one(loop->feedback);
    for (int e = 0; e < instance_gain_size(instance); e++)
        arb_set_d(arb_mat_entry(loop->feedback, nx + e / nx, e % nx), -gain[e]);
    instance_balls(loop->cost, instance, instance->cost, INPUT_PRECISION);
    instance_balls(loop->noise, instance, instance->noise, INPUT_PRECISION);
}

static void precise_loop_clear(precise_loop *loop) {
    arb_mat_struct *const matrices[] = {loop->theta, loop->feedback,   loop->cost,
                                        loop->noise, loop->cost_to_go, loop->covariance};
    for (int i = 0; i < COUNT_OF(matrices); i++)
        arb_mat_clear(matrices[i]);
}

/* Replaces C by the solution of X = map' X map + C. False unless the map is proved stable. */
static bool solve_in_place(arb_mat_t matrix, const arb_mat_t map) {
    ball_lyapunov equation;
    ball_lyapunov_init(&equation, map->r);
    const bool stable = ball_lyapunov_prepare(&equation, map, matrix, FALLBACK_PRECISION);
    if (stable)
        ball_lyapunov_solve(matrix, &equation, matrix, FALLBACK_PRECISION);
    ball_lyapunov_clear(&equation);
    return stable;
}

static bool solve_both(precise_loop *loop) {
    arb_mat_t closed_loop;
    arb_mat_init(closed_loop, loop->noise->r, loop->noise->r);
    arb_mat_mul(closed_loop, loop->theta, loop->feedback, INPUT_PRECISION);
    ball_matrix_congruence(loop->cost_to_go, loop->cost, loop->feedback, INPUT_PRECISION);
    arb_mat_set(loop->covariance, loop->noise);
    bool stable = solve_in_place(loop->cost_to_go, closed_loop);
    arb_mat_transpose(closed_loop, closed_loop);
    stable = stable && solve_in_place(loop->covariance, closed_loop);
    arb_mat_clear(closed_loop);
    return stable;
}

/* -2 times the last rows of (cost + theta' P theta) [I; -K] Sigma. */
static void get_gradient(double *gradient, const precise_loop *loop) {
    const slong nx = loop->theta->r, order = loop->theta->c;
    arb_mat_t form, product;
    arb_mat_init(form, order, order);
    arb_mat_init(product, order, nx);
    ball_matrix_congruence(form, loop->cost_to_go, loop->theta, INPUT_PRECISION);
    arb_mat_add(form, form, loop->cost, INPUT_PRECISION);
    arb_mat_mul(product, form, loop->feedback, INPUT_PRECISION);
    arb_mat_mul(product, product, loop->covariance, INPUT_PRECISION);
    for (slong e = 0; e < (order - nx) * nx; e++)
        gradient[e] =
            -2 * arf_get_d(arb_midref(arb_mat_entry(product, nx + e / nx, e % nx)), ARF_RND_NEAR);
    arb_mat_clear(form);
    arb_mat_clear(product);
}

static loop_cost get_cost(const precise_loop *loop) {
    arb_t cost;
    arb_init(cost);
    ball_matrix_dot(cost, loop->cost_to_go, loop->noise, INPUT_PRECISION);
    const double value = arf_get_d(arb_midref(cost), ARF_RND_NEAR);
    const double error = mag_get_d(arb_radref(cost)) + DBL_EPSILON * fabs(value);
    arb_clear(cost);
    return (loop_cost){value, error};
}

loop_cost precise_solve(double *gradient, const drlqr_instance *instance, const double *point,
                        const double *theta, const double *gain) {
    precise_loop loop;
    precise_loop_init(&loop, instance, gain);
    if (!point || !domain_system_ball(loop.theta, instance, point, INPUT_PRECISION))
        ball_matrix_set_doubles(loop.theta, theta);
    loop_cost cost = {INFINITY, 0};
    if (solve_both(&loop)) {
        cost = get_cost(&loop);
        get_gradient(gradient, &loop);
    }
    precise_loop_clear(&loop);
    if (isfinite(cost.value) && dense_is_finite(gradient, instance_gain_size(instance)))
        return cost;
    doubles_zero(gradient, instance_gain_size(instance));
    return (loop_cost){INFINITY, 0};
}
