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

/* J, or INFINITY with a gradient of zero. An ill-conditioned solution, or any that is `suspect`, is
 * refined with residuals in long double. */
double schur_solve(double *gradient, schur_solver *solver, const double *theta, const double *gain,
                   bool suspect);

#endif
