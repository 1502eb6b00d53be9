/* One system at a time through its Schur form: for large nx, and for whatever the vector solvers
 * refuse. The eigenvalues decide stability. */
#ifndef DRLQR_KERNEL_SCHUR_H
#define DRLQR_KERNEL_SCHUR_H

#include "src/lqr/loop.h"

typedef struct {
    lqr_loop loop;
    double *correction;
    long double *extended;
} schur_solver;

void schur_solver_init(schur_solver *solver, const lqr_weights *weights);
void schur_solver_clear(schur_solver *solver);

typedef struct {
    double value; /* J, or INFINITY */
    double error; /* an estimate. Of an infinite cost: 0, or INFINITY if the loop may be stable */
} loop_cost;

/* An infinite cost has a gradient of zero. An ill-conditioned solution, or any that is `suspect`,
 * is refined with residuals in long double. */
loop_cost schur_solve(double *gradient, schur_solver *solver, const double *theta,
                      const double *gain, bool suspect);

/* Whether double precision has failed on the loop. */
bool loop_cost_is_doubtful(loop_cost cost);

#endif
