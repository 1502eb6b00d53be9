/* Proposes the witness of verify/check/wide/optimal_floor.h, and has it checked. */
#ifndef DRLQR_VERIFY_SEARCH_WIDE_OPTIMAL_FLOOR_H
#define DRLQR_VERIFY_SEARCH_WIDE_OPTIMAL_FLOOR_H

#include "src/base/budget.h"
#include "src/lqr/loop.h"
#include "verify/check/proof/findings.h"
#include "verify/check/wide/optimal_floor.h"

/* Raises the lower end of optimal_mean. The noise must be positive semidefinite. `near` holds the
 * same weights in doubles. */
void optimal_floor(domain_findings *findings, const drlqr_instance *instance,
                   const wide_model *model, const ball_weights *weights, const lqr_weights *near,
                   const budget *limits, slong prec);

#endif
