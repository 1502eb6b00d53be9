/* A lower bound on the optimal cost of every system of a wide model. */
#ifndef DRLQR_VERIFY_CHECK_WIDE_OPTIMAL_FLOOR_H
#define DRLQR_VERIFY_CHECK_WIDE_OPTIMAL_FLOOR_H

#include "src/problem/wide/model.h"
#include "verify/check/system/ball_loop.h"

typedef struct {
    const double *value;  /* X, symmetric and of any sign; its lower triangle is read */
    const double *scales; /* of the cover */
    double discount;      /* d, in [0, 1). The cost must be semidefinite unless d is 0. */
} floor_witness;

/* Raises `floor` to tr(X Sigma_w) when cost + (1 - d)^2 theta' X theta > diag(X, 0) is proved for
 * every theta, which puts X below the P of every stabilizing gain. The noise must be positive
 * semidefinite. False implies nothing. */
bool optimal_floor_raise(arf_t floor, const floor_witness *witness, const wide_model *model,
                         const ball_weights *weights, slong prec);

#endif
