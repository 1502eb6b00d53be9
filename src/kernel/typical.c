/* What all lanes share is chosen to suit one closed loop. It bears on speed alone. */
#include <lapacke.h>
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/kernel/plan.h"

enum { SHIFTS = 60 };

/* A shift costs about one round of doubling, so it must speed up the decay by this factor. */
static const double LEAST_SPEEDUP = 3;

/* The loop of this system under its own optimal gain, balanced. Any gain that is worth training
 * gives a loop of the same pattern, and so suits the same choices. */
static void typical_loop(double *closed_loop, double *units, const lqr_weights *weights,
                         const double *theta) {
    const int n = weights->nx, nu = weights->nu;
    double *gain = doubles_new(nu * n);
    const bool has_gain = lqr_optimal(gain, NULL, weights, theta);
    for (int i = 0; i < n; i++) {
        units[i] = 1;
        for (int j = 0; j < n; j++) {
            closed_loop[i * n + j] = theta[i * (n + nu) + j];
            for (int u = 0; u < nu && has_gain; u++)
                closed_loop[i * n + j] -= theta[i * (n + nu) + n + u] * gain[u * n + j];
        }
    }
    lapack_int low, high;
    if (dense_is_finite(closed_loop, n * n))
        LAPACKE_dgebal(LAPACK_ROW_MAJOR, 'S', n, closed_loop, n, &low, &high, units);
    else
        doubles_zero(closed_loop, n * n);
    free(gain);
}

static void choose_pivots(lane_problem *problem, const double *loop, const double *units) {
    const int n = problem->nx;
    kronecker_equation *equations = problem->equations;
    int order = 0;
    for (int i = 0; i < n; i++) {
        problem->unit_variance[i] = units[i] * units[i];
        for (int j = i; j < n; j++, order++)
            equations[order] = (kronecker_equation){i, j, order};
    }
    double matrix[KRONECKER_MAX_ORDER * KRONECKER_MAX_ORDER];
    for (int r = 0; r < order; r++)
        for (int c = 0; c < order; c++) {
            const double *first = loop + equations[r].row * n;
            const double *second = loop + equations[r].column * n;
            const int k = equations[c].row, l = equations[c].column;
            matrix[r * order + c] =
                (r == c) - first[k] * second[l] - (k == l ? 0 : first[l] * second[k]);
        }
    lapack_int swaps[KRONECKER_MAX_ORDER];
    if (LAPACKE_dgetrf(LAPACK_ROW_MAJOR, order, order, matrix, order, swaps) < 0)
        return;
    for (int r = 0; r < order; r++) {
        const kronecker_equation moved = equations[r];
        equations[r] = equations[swaps[r] - 1];
        equations[swaps[r] - 1] = moved;
    }
}

/* The spectral radius of (F - shift I) (I - shift F)^-1. */
static double shifted_radius(const double *real, const double *imaginary, double shift, int n) {
    double radius = 0;
    for (int i = 0; i < n; i++)
        radius = fmax(radius, hypot(real[i] - shift, imaginary[i]) /
                                  hypot(1 - shift * real[i], shift * imaginary[i]));
    return radius;
}

/* Destroys the loop. */
static double best_shift(double *loop, int n) {
    double *real = doubles_new(2 * n), *imaginary = real + n, best = 0;
    if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, loop, n, real, imaginary, NULL, 1, NULL, 1) ==
        0) {
        double least = pow(fmin(shifted_radius(real, imaginary, 0, n), 1), LEAST_SPEEDUP);
        for (int k = 2; k < SHIFTS; k++) {
            const double shift = 1 - exp2(-k / 3.0);
            const double radius = shifted_radius(real, imaginary, shift, n);
            if (radius < least) {
                least = radius;
                best = shift;
            }
        }
    }
    free(real);
    return best;
}

void suit_typical_loop(lane_problem *problem, const lqr_weights *weights, const double *theta) {
    const int n = problem->nx;
    double *loop = doubles_new(n * n), *units = doubles_new(n);
    typical_loop(loop, units, weights, theta);
    if (n <= KRONECKER_MAX_STATES)
        choose_pivots(problem, loop, units);
    else
        problem->shift = best_shift(loop, n);
    free(loop);
    free(units);
}
