/* A lower bound on the optimal cost of every system of a wide model. */
#ifndef DRLQR_VERIFY_CHECK_WIDE_OPTIMAL_FLOOR_H
#define DRLQR_VERIFY_CHECK_WIDE_OPTIMAL_FLOOR_H

#include "src/base/budget.h"
#include "src/lqr/loop.h"
#include "src/problem/wide/model.h"
#include "verify/check/system/ball_loop.h"

/* Sets `floor` to the bound, or to -inf. The noise must be positive semidefinite. `near` holds the
 * same weights in doubles. */
void optimal_floor(arf_t floor, const wide_model *model, const ball_weights *weights,
                   const lqr_weights *near, const budget *limits, slong prec);

/* True when cost + theta' X theta > diag(X, 0) is proved for every theta, which puts X below the P
 * of every stabilizing gain. X is symmetric; `scales` and G, shaped like theta, are free choices.
 */
bool optimal_floor_check(const arb_mat_t value, const arb_mat_t guess, const double *scales,
                         const wide_model *model, const ball_weights *weights, slong prec);

#endif
