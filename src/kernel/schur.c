#include "src/kernel/schur.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { EXTENDED_MATRICES = 8, REFINEMENTS = 3 };

static const double WELL_CONDITIONED = 1e4;

typedef struct {
    long double *closed_loop, *adjoint, *stage_cost, *noise, *cost_to_go, *covariance, *product;
    long double *input_term; /* R K - S' */
} extended_loop;

void schur_solver_init(schur_solver *solver, const lqr_weights *weights) {
    const int n = weights->nx;
    lqr_loop_init(&solver->loop, weights);
    solver->correction = doubles_new(n * n);
    solver->extended = allocate(n * (EXTENDED_MATRICES * n + weights->nu), sizeof(long double));
}

void schur_solver_clear(schur_solver *solver) {
    lqr_loop_clear(&solver->loop);
    free(solver->correction);
    free(solver->extended);
}

/* Rounding F to doubles already moves a nearly unstable loop, so it is formed again. */
static extended_loop extend(const schur_solver *solver, const double *theta, const double *gain) {
    const lqr_weights *weights = solver->loop.weights;
    const int n = weights->nx, nu = weights->nu, order = n + nu, size = n * n;
    long double *at = solver->extended;
    const extended_loop m = {at,
                             at + size,
                             at + 2 * size,
                             at + 3 * size,
                             at + 4 * size,
                             at + 5 * size,
                             at + 6 * size,
                             at + 7 * size};
    for (int u = 0; u < nu; u++)
        for (int j = 0; j < n; j++) {
            const double *row = weights->cost + (n + u) * order;
            m.input_term[u * n + j] = -row[j];
            for (int v = 0; v < nu; v++)
                m.input_term[u * n + j] += (long double)row[n + v] * gain[v * n + j];
        }
    for (int e = 0; e < size; e++) {
        const int i = e / n, j = e % n;
        m.closed_loop[e] = theta[i * order + j];
        m.stage_cost[e] = weights->cost[i * order + j];
        for (int u = 0; u < nu; u++) {
            const long double feedback = gain[u * n + j];
            m.closed_loop[e] -= theta[i * order + n + u] * feedback;
            m.stage_cost[e] += gain[u * n + i] * m.input_term[u * n + j] -
                               weights->cost[i * order + n + u] * feedback;
        }
        m.adjoint[j * n + i] = m.closed_loop[e];
        m.noise[e] = weights->noise[e];
        m.cost_to_go[e] = solver->loop.cost_to_go[e];
        m.covariance[e] = solver->loop.covariance[e];
    }
    return m;
}

static long double dot(const long double *left, const long double *right, int count) {
    long double sum = 0;
    for (int k = 0; k < count; k++)
        sum += left[k] * right[k];
    return sum;
}

/* product = map symmetric */
static void multiply(long double *product, const long double *map, const long double *symmetric,
                     int n) {
    for (int e = 0; e < n * n; e++)
        product[e] = dot(map + e / n * n, symmetric + e % n * n, n);
}

/* Improves the solution of X = map X map' + source, which `solve` solves in doubles. */
static void refine(long double *solution, long double *product, const schur_solver *solver,
                   const long double *map, const long double *source,
                   void (*solve)(double *, const lqr_loop *)) {
    const int n = solver->loop.weights->nx;
    double *correction = solver->correction;
    for (int round = 0; round < REFINEMENTS; round++) {
        multiply(product, map, solution, n);
        for (int i = 0; i < n; i++)
            for (int j = i; j < n; j++)
                correction[i * n + j] = correction[j * n + i] =
                    (double)(dot(product + i * n, map + j * n, n) - solution[i * n + j] +
                             source[i * n + j]);
        solve(correction, &solver->loop);
        for (int i = 0; i < n; i++)
            for (int j = i; j < n; j++)
                solution[j * n + i] = solution[i * n + j] += correction[i * n + j];
    }
}

static double solve_refined(double *gradient, const schur_solver *solver, const double *theta,
                            const double *gain) {
    const int n = solver->loop.weights->nx, nu = solver->loop.weights->nu;
    const extended_loop m = extend(solver, theta, gain);
    refine(m.covariance, m.product, solver, m.closed_loop, m.noise, lqr_loop_lyapunov_covariance);
    refine(m.cost_to_go, m.product, solver, m.adjoint, m.stage_cost, lqr_loop_lyapunov_cost);
    multiply(m.product, m.adjoint, m.cost_to_go, n);
    for (int u = 0; u < nu; u++) {
        long double *residual = m.input_term + u * n; /* becomes row u of E */
        for (int j = 0; j < n; j++)
            for (int k = 0; k < n; k++)
                residual[j] -= theta[k * (n + nu) + n + u] * m.product[j * n + k];
        for (int j = 0; j < n; j++)
            gradient[u * n + j] = (double)(2 * dot(residual, m.covariance + j * n, n));
    }
    return (double)dot(m.cost_to_go, m.noise, n * n);
}

/* A relative change of 1 in F moves the cost by about the sum below. */
static bool is_well_conditioned(const lqr_loop *loop) {
    const int n = loop->weights->nx;
    double sensitivity = 0;
    for (int i = 0; i < n; i++)
        sensitivity += fabs(loop->cost_to_go[i * n + i] * loop->covariance[i * n + i]);
    return sensitivity <= WELL_CONDITIONED * loop->cost;
}

double schur_solve(double *gradient, schur_solver *solver, const double *theta, const double *gain,
                   bool suspect) {
    lqr_loop *loop = &solver->loop;
    const int n = loop->weights->nx, nu = loop->weights->nu;
    double cost = INFINITY;
    if (dense_is_finite(theta, n * (n + nu)) && dense_is_finite(gain, nu * n) &&
        lqr_loop_solve(loop, theta, gain)) {
        cost = loop->cost;
        doubles_copy(gradient, loop->gradient, nu * n);
        if (suspect || !is_well_conditioned(loop))
            cost = solve_refined(gradient, solver, theta, gain);
    }
    if (isfinite(cost) && dense_is_finite(gradient, nu * n))
        return cost;
    doubles_zero(gradient, nu * n);
    return INFINITY;
}
