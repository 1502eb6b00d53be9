#include <lapacke.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/kernel/plan.h"

/* The loop of this system under its own optimal gain, balanced. Any gain that is worth training
 * gives a loop of the same pattern, and so suits the same pivots. */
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

void choose_pivots(lane_problem *problem, const lqr_weights *weights, const double *theta) {
    const int n = problem->nx;
    double loop[KRONECKER_MAX_STATES * KRONECKER_MAX_STATES] = {0};
    double units[KRONECKER_MAX_STATES] = {0};
    typical_loop(loop, units, weights, theta);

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
