#include "src/kernel/schur.h"

#include <float.h>
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "src/lqr/spectrum.h"

enum { EXTENDED_MATRICES = 8, REFINEMENTS = 3 };

static const double WELL_CONDITIONED = 1e4;
static const double DOUBTFUL = 1e-6;               /* a relative error of the cost */
static const double ENTRY_ERROR = 2 * DBL_EPSILON; /* relative, of A and B as they arrive */
static const double NUDGE = 4096 * DBL_EPSILON;    /* well above any rounding of F */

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

/* Leaves the residual of X = map X map' + source in the solver's correction. */
static void find_residual(const schur_solver *solver, long double *product,
                          const long double *solution, const long double *map,
                          const long double *source) {
    const int n = solver->loop.weights->nx;
    multiply(product, map, solution, n);
    for (int i = 0; i < n; i++)
        for (int j = i; j < n; j++)
            solver->correction[i * n + j] = solver->correction[j * n + i] =
                (double)(dot(product + i * n, map + j * n, n) - solution[i * n + j] +
                         source[i * n + j]);
}

/* Improves the solution of that equation, which `solve` solves in doubles. Returns how far the last
 * residual can move the cost, given the solution of the adjoint equation. */
static double refine(long double *solution, long double *product, const schur_solver *solver,
                     const long double *map, const long double *source, const double *adjoint,
                     void (*solve)(double *, const lqr_loop *)) {
    const int n = solver->loop.weights->nx;
    find_residual(solver, product, solution, map, source);
    for (int round = 0; round < REFINEMENTS; round++) {
        solve(solver->correction, &solver->loop);
        for (int i = 0; i < n; i++)
            for (int j = i; j < n; j++)
                solution[j * n + i] = solution[i * n + j] += solver->correction[i * n + j];
        find_residual(solver, product, solution, map, source);
    }
    double error = 0;
    for (int e = 0; e < n * n; e++)
        error += 2 * fabs(solver->correction[e] * adjoint[e]);
    return error;
}

static loop_cost solve_refined(double *gradient, const schur_solver *solver, const double *theta,
                               const double *gain) {
    const int n = solver->loop.weights->nx, nu = solver->loop.weights->nu;
    const extended_loop m = extend(solver, theta, gain);
    double error = refine(m.covariance, m.product, solver, m.closed_loop, m.noise,
                          solver->loop.cost_to_go, lqr_loop_lyapunov_covariance);
    error += refine(m.cost_to_go, m.product, solver, m.adjoint, m.stage_cost,
                    solver->loop.covariance, lqr_loop_lyapunov_cost);
    multiply(m.product, m.adjoint, m.cost_to_go, n);
    for (int u = 0; u < nu; u++) {
        long double *residual = m.input_term + u * n; /* becomes row u of E */
        for (int j = 0; j < n; j++)
            for (int k = 0; k < n; k++)
                residual[j] -= theta[k * (n + nu) + n + u] * m.product[j * n + k];
        for (int j = 0; j < n; j++)
            gradient[u * n + j] = (double)(2 * dot(residual, m.covariance + j * n, n));
    }
    return (loop_cost){(double)dot(m.cost_to_go, m.noise, n * n), error};
}

/* A relative change of 1 in F moves the cost by about this much. */
static double sensitivity_of(const lqr_loop *loop) {
    const int n = loop->weights->nx;
    double sensitivity = 0;
    for (int i = 0; i < n; i++)
        sensitivity += fabs(loop->cost_to_go[i * n + i] * loop->covariance[i * n + i]);
    return sensitivity;
}

/* Entry e of |A| + |B| |K|, on which the rounding of F depends. */
static double uncancelled(const double *theta, const double *gain, int e, int n, int nu) {
    const double *row = theta + e / n * (n + nu);
    double size = fabs(row[e % n]);
    for (int u = 0; u < nu; u++)
        size += fabs(row[n + u] * gain[u * n + e % n]);
    return size;
}

/* The system was rounded before it came here, and the cost's derivative by F is 2 P F Sigma. */
static double entry_error(const schur_solver *solver, const double *theta, const double *gain) {
    const lqr_loop *loop = &solver->loop;
    const int n = loop->weights->nx;
    double *half = solver->correction, error = 0;
    dense_multiply(half, 1, loop->cost_to_go, AS_IS, loop->closed_loop, AS_IS, 0, n, n, n);
    for (int e = 0; e < n * n; e++)
        error += fabs(dense_dot(half + e / n * n, loop->covariance + e % n * n, n)) *
                 uncancelled(theta, gain, e, n, loop->weights->nu);
    return 2 * ENTRY_ERROR * error;
}

/* Whether a spectral radius of 1 or more stays put when F is nudged. A radius of exactly 1 comes
 * from an integrator that the gain does not reach. */
static bool is_surely_unstable(const schur_solver *solver, const double *theta,
                               const double *gain) {
    const lqr_loop *loop = &solver->loop;
    const int n = loop->weights->nx;
    const double radius = loop->spectral_radius;
    if (radius == 1 || isinf(radius))
        return true;
    random_stream stream = random_open(0, RANDOM_PROBES, 0, 0, 0);
    for (int e = 0; e < n * n; e++)
        solver->correction[e] =
            loop->closed_loop[e] + NUDGE * (2 * random_uniform(&stream) - 1) *
                                       uncancelled(theta, gain, e, n, loop->weights->nu);
    return fabs(dense_spectral_radius(solver->correction, n) - radius) < (radius - 1) / 4;
}

loop_cost schur_solve(double *gradient, schur_solver *solver, const double *theta,
                      const double *gain, bool suspect) {
    lqr_loop *loop = &solver->loop;
    const int n = loop->weights->nx, nu = loop->weights->nu;
    doubles_zero(gradient, nu * n);
    if (!dense_is_finite(theta, n * (n + nu)) || !dense_is_finite(gain, nu * n))
        return (loop_cost){INFINITY, 0};
    if (!lqr_loop_solve(loop, theta, gain))
        return (loop_cost){INFINITY, is_surely_unstable(solver, theta, gain) ? 0 : INFINITY};
    const double sensitivity = sensitivity_of(loop);
    loop_cost cost = {loop->cost, n * DBL_EPSILON * sensitivity};
    doubles_copy(gradient, loop->gradient, nu * n);
    if (suspect || !(sensitivity <= WELL_CONDITIONED * loop->cost))
        cost = solve_refined(gradient, solver, theta, gain);
    cost.error += entry_error(solver, theta, gain) + DBL_EPSILON * fabs(cost.value);
    if (isfinite(cost.value) && dense_is_finite(gradient, nu * n))
        return cost;
    doubles_zero(gradient, nu * n);
    return (loop_cost){INFINITY, INFINITY};
}

bool loop_cost_is_doubtful(loop_cost cost) {
    return isinf(cost.error) || !(cost.error <= DOUBTFUL * cost.value);
}
