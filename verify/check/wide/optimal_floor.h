/* A lower bound on the optimal cost of every system of a wide model. */
#ifndef DRLQR_VERIFY_CHECK_WIDE_OPTIMAL_FLOOR_H
#define DRLQR_VERIFY_CHECK_WIDE_OPTIMAL_FLOOR_H

#include "src/problem/wide/model.h"
#include "verify/check/system/ball_loop.h"

/* True when cost + theta' X theta > diag(X, 0) is proved for every theta, which puts X below the P
 * of every stabilizing gain. X is symmetric; `scales` and G, shaped like theta, are free choices.
 */
bool optimal_floor_check(const arb_mat_t value, const arb_mat_t guess, const double *scales,
                         const wide_model *model, const ball_weights *weights, slong prec);

/* X, of which the lower triangle is read; G; and the scales. */
typedef struct {
    const double *value, *guess, *scales;
} floor_witness;

/* If that check passes, raises `floor` to tr(X Sigma_w). The noise must be positive semidefinite.
 */
bool optimal_floor_raise(arf_t floor, const floor_witness *witness, const wide_model *model,
                         const ball_weights *weights, slong prec);

#endif
