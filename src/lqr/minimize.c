/* A local minimizer of J_DR: limited-memory BFGS, started from the Gauss-Newton metric
 * 2 mean(H) (x) mean(Sigma), which is exact for one system at its optimum and ignores units. */
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/objective.h"
#include "src/lqr/secants.h"

enum { MOST_STEPS = 300, HALVINGS = 50, METRIC_SYSTEMS = 64, METRIC_LIFE = 8 };
static const double SUFFICIENT_DECREASE = 1e-4, RIDGE = 1e-12;
static const double COST_NOISE = 1e-13, SETTLED = 1e-22; /* relative to the cost */

typedef struct {
    int nx, nu;
    double *curvature, *covariance;
    secants past;
} metric;

static void add_ridge(double *matrix, int n) {
    for (int i = 0; i < n; i++)
        matrix[i * n + i] = matrix[i * n + i] > 0 ? matrix[i * n + i] * (1 + RIDGE) : 1;
}

static void measure(metric *shape, const dr_objective *objective, const double *gain) {
    const int nx = shape->nx, nu = shape->nu, stride = 1 + objective->count / METRIC_SYSTEMS;
    double mass = 0;
    for (int i = 0; i < objective->count; i += stride)
        mass += objective->masses[i];
    doubles_zero(shape->curvature, nu * nu);
    doubles_zero(shape->covariance, nx * nx);
    lqr_loop loop;
    lqr_loop_init(&loop, &objective->weights);
    for (ptrdiff_t i = 0; i < objective->count; i += stride)
        if (lqr_loop_solve(&loop, objective->thetas + i * nx * (nx + nu), gain)) {
            dense_add(shape->curvature, 2 * objective->masses[i] / mass, loop.curvature, nu * nu);
            dense_add(shape->covariance, objective->masses[i] / mass, loop.covariance, nx * nx);
        }
    lqr_loop_clear(&loop);
    add_ridge(shape->curvature, nu);
    add_ridge(shape->covariance, nx);
}

/* Replaces a gradient by the step that would cancel it, with the sign of the gradient. */
static bool apply_inverse(double *vector, metric *shape) {
    const int nx = shape->nx, nu = shape->nu, size = nu * nx;
    secants_begin(vector, &shape->past);
    double *transposed = doubles_new(size);
    bool solved = dense_solve(vector, shape->curvature, nu, nx);
    dense_transpose(transposed, vector, nu, nx);
    solved = solved && dense_solve(transposed, shape->covariance, nx, nu);
    dense_transpose(vector, transposed, nx, nu);
    free(transposed);
    secants_finish(vector, &shape->past);
    return solved;
}

/* Takes one step, updating the gain, its cost and its gradient. False when none is left. */
static bool descend(double *gain, double *cost, double *gradient, metric *shape,
                    dr_evaluator evaluator, const budget *limits) {
    const int size = shape->nu * shape->nx;
    double *step = doubles_clone(gradient, size), *trial = doubles_new(size);
    double *trial_gradient = doubles_new(size);
    const double slope = apply_inverse(step, shape) ? dense_dot(step, gradient, size) : 0;
    double length = 1, trial_cost = INFINITY;
    bool moved = false;
    for (int i = 0; !moved && i < HALVINGS && slope > SETTLED * *cost && !budget_spent(limits);
         i++) {
        doubles_copy(trial, gain, size);
        dense_add(trial, -length, step, size);
        trial_cost = evaluator.evaluate(trial_gradient, trial, evaluator.context);
        /* Once the cost is too flat to tell steps apart, the slope along the step decides. */
        const bool flat = slope < 100 * COST_NOISE * *cost;
        moved = flat ? trial_cost <= *cost * (1 + 100 * COST_NOISE) &&
                           fabs(dense_dot(step, trial_gradient, size)) < 0.9 * slope
                     : trial_cost <= *cost - SUFFICIENT_DECREASE * length * slope;
        if (flat)
            break;
        length /= 2;
    }
    if (moved) {
        for (int i = 0; i < size; i++) {
            step[i] = trial[i] - gain[i];
            gradient[i] = trial_gradient[i] - gradient[i];
        }
        secants_add(&shape->past, step, gradient);
        doubles_copy(gain, trial, size);
        doubles_copy(gradient, trial_gradient, size);
        *cost = trial_cost;
    }
    free(step);
    free(trial);
    free(trial_gradient);
    return moved;
}

double dr_minimize_by(double *gain, const dr_objective *objective, dr_evaluator evaluator,
                      const budget *limits) {
    const int nx = objective->weights.nx, nu = objective->weights.nu, size = nu * nx;
    metric shape = {.nx = nx,
                    .nu = nu,
                    .curvature = doubles_new(nu * nu),
                    .covariance = doubles_new(nx * nx),
                    .past = secants_new(size)};
    double *gradient = doubles_new(size);
    double cost = evaluator.evaluate(gradient, gain, evaluator.context);
    for (int step = 0; step < MOST_STEPS && isfinite(cost); step++) {
        if (step % METRIC_LIFE == 0)
            measure(&shape, objective, gain);
        if (!descend(gain, &cost, gradient, &shape, evaluator, limits))
            break;
    }
    free(gradient);
    free(shape.curvature);
    free(shape.covariance);
    secants_clear(&shape.past);
    return cost;
}

typedef struct {
    const dr_objective *objective;
    int threads;
} plain_evaluation;

static double evaluate_plainly(double *gradient, const double *gain, const void *context) {
    const plain_evaluation *how = context;
    return dr_evaluate(gradient, NULL, how->objective, gain, how->threads);
}

double dr_minimize(double *gain, const dr_objective *objective, const budget *limits) {
    const plain_evaluation how = {objective, limits->threads};
    return dr_minimize_by(gain, objective, (dr_evaluator){evaluate_plainly, &how}, limits);
}
