/* Proposes the witnesses of verify/check/wide/deviation.h. Proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_WIDE_DEVIATION_H
#define DRLQR_VERIFY_SEARCH_WIDE_DEVIATION_H

#include "src/arith/perturbation.h"
#include "src/base/budget.h"
#include "src/lqr/loop.h"

typedef struct {
    const perturbation *spread;
    const arb_mat_struct *closed_loop; /* F0 */
    /* The nominal equation's solver, and positive definite matrices near X0 and near the solution
     * of the transposed equation. */
    const lqr_loop *loop;
    void (*solve)(double *matrix, const lqr_loop *loop);
    const double *near_solution, *near_adjoint;
} deviation_guide;

/* The scales that make the forcing T small. */
void deviation_propose_forcing(double *scales, const deviation_guide *problem);

/* G and the scales of a cover, for that T. False when none was found. */
bool deviation_propose(double *bound, double *scales, const deviation_guide *problem,
                       const double *forcing, const budget *limits);

#endif
