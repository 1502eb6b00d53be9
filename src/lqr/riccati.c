/* A system's own optimal gain: SLICOT proposes it, and policy iteration polishes it. */
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/loop.h"
#include "src/lqr/slicot.h"

enum { POLICY_STEPS = 60, VALUE_STEPS = 1 << 14 };

static bool schur_solution(double *value, const lqr_weights *weights, const double *theta) {
    const int n = weights->nx, m = weights->nu, order = n + m, twice = 2 * n, pencil = twice + m;
    const int work_size = 16 * n + 3 * m + 32;
    double *columns = doubles_new(n * order), *cost = doubles_clone(weights->cost, order * order);
    double *spectrum = doubles_new(3 * twice), *matrices = doubles_new(3 * pencil * pencil);
    double *work = doubles_new(work_size);
    int *integers = allocate(2 * pencil, sizeof *integers);
    dense_transpose(columns, theta, n, order);
    const double tolerance = 0;
    double condition;
    int info;
    sb02od_("D", "B", "N", "U", "N", "S", &n, &m, &n, columns, &n, columns + n * n, &n, cost,
            &order, cost + n * order + n, &order, cost + n * order, &order, &condition, value, &n,
            spectrum, spectrum + twice, spectrum + 2 * twice, matrices, &pencil,
            matrices + pencil * pencil, &pencil, matrices + 2 * pencil * pencil, &twice, &tolerance,
            integers, work, &work_size, integers + pencil, &info, 1, 1, 1, 1, 1, 1);
    free(columns);
    free(cost);
    free(spectrum);
    free(matrices);
    free(work);
    free(integers);
    return info == 0;
}

bool lqr_minimize_form(double *gain, double *value, const double *form, int nx, int nu) {
    const int order = nx + nu;
    double *curvature = doubles_new(nu * nu), *cross = doubles_new(nu * nx);
    dense_block(cross, form + nx * order, order, nu, nx);
    dense_block(curvature, form + nx * order + nx, order, nu, nu);
    doubles_copy(gain, cross, nu * nx);
    const bool solved = dense_solve(gain, curvature, nu, nx);
    dense_block(value, form, order, nx, nx);
    dense_multiply(value, -1, cross, TRANSPOSED, gain, AS_IS, 1, nx, nu, nx);
    dense_add_transpose(value, 0.5, nx);
    free(curvature);
    free(cross);
    return solved;
}

/* The gain that is greedy for a value matrix, and that matrix after one Bellman step. */
static bool bellman_step(double *gain, double *value, const lqr_weights *weights,
                         const double *theta) {
    const int nx = weights->nx, order = nx + weights->nu;
    double *form = doubles_clone(weights->cost, order * order), *product = doubles_new(nx * order);
    dense_multiply(product, 1, value, AS_IS, theta, AS_IS, 0, nx, nx, order);
    dense_multiply(form, 1, theta, TRANSPOSED, product, AS_IS, 1, order, nx, order);
    const bool solved = lqr_minimize_form(gain, value, form, nx, weights->nu);
    free(form);
    free(product);
    return solved;
}

/* Leaves `loop` solved at the gain. Value iteration is slow, but rescues badly scaled plants. */
static bool stabilizing_gain(double *gain, lqr_loop *loop, const double *theta) {
    const lqr_weights *weights = loop->weights;
    double *value = doubles_new(weights->nx * weights->nx);
    bool found = schur_solution(value, weights, theta) &&
                 bellman_step(gain, value, weights, theta) && lqr_loop_solve(loop, theta, gain);
    dense_identity(value, weights->nx);
    const int steps = weights->nx <= 16 ? VALUE_STEPS : VALUE_STEPS / 16;
    for (int step = 1; !found && step <= steps && bellman_step(gain, value, weights, theta); step++)
        found = (step & (step - 1)) == 0 && lqr_loop_solve(loop, theta, gain);
    free(value);
    return found;
}

bool lqr_optimal(double *gain, double *cost_to_go, const lqr_weights *weights,
                 const double *theta) {
    const int nx = weights->nx, nu = weights->nu;
    lqr_loop loop;
    lqr_loop_init(&loop, weights);
    double *current = doubles_new(nu * nx), *step = doubles_new(nu * nx);
    const bool found =
        dense_is_finite(theta, nx * (nx + nu)) && stabilizing_gain(current, &loop, theta);
    for (int i = 0; found && i < POLICY_STEPS; i++) {
        if (gain)
            doubles_copy(gain, current, nu * nx);
        if (cost_to_go)
            doubles_copy(cost_to_go, loop.cost_to_go, nx * nx);
        doubles_copy(step, loop.residual, nu * nx);
        if (!dense_solve(step, loop.curvature, nu, nx))
            break;
        const bool settled =
            dense_frobenius(step, nu * nx) <= 1e-13 * dense_frobenius(current, nu * nx);
        const double previous = loop.cost;
        dense_add(current, -1, step, nu * nx);
        if (settled || !lqr_loop_solve(&loop, theta, current) || (i > 0 && loop.cost >= previous))
            break;
    }
    free(current);
    free(step);
    lqr_loop_clear(&loop);
    return found;
}
