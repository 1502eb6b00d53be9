/* Proposes each witness of verify/check/wide/robust_loop.h, and has it checked. */
#ifndef DRLQR_VERIFY_SEARCH_WIDE_ROBUST_LOOP_H
#define DRLQR_VERIFY_SEARCH_WIDE_ROBUST_LOOP_H

#include "src/base/budget.h"
#include "verify/check/wide/robust_loop.h"

/* As robust_conclude. `sides`, unless NULL, is a list that receives the witness of each side. */
bool robust_loop_solve(robust_loop *result, json_t *sides, const wide_model *model,
                       const ball_weights *weights, const arb_mat_t gain, const budget *limits,
                       slong prec);

#endif
