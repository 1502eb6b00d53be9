/* A proved part of the gradient's variance over a box of parameters. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_CELL_DEVIATION_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_CELL_DEVIATION_H

#include "src/base/budget.h"
#include "verify/check/system/ball_loop.h"

/* Sets `part` to an exact lower bound of E ||grad J(gain, theta) - mean||_F^2: the mass of a small
 * cell about the point times the least deviation on it. `loop` is workspace. False unless Theta is
 * a box of at most CELL_MAX_DIMENSION parameters. */
bool variance_near_point(arb_t part, const drlqr_instance *instance, ball_loop *loop,
                         const arb_mat_t gain, const arb_mat_t mean, const double *point,
                         const budget *limits, slong prec);

#endif
