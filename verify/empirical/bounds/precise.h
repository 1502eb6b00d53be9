/* A second difference of J_DR in MPFR, for loops on which doubles cancel. It proves nothing. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_PRECISE_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_PRECISE_H

#include "src/lqr/objective.h"

/* The second derivative along `direction`, with a step far below `gain_scale`. NaN when a loop is
 * unstable, the rule is too large to afford, or time runs out. */
double precise_curvature(const dr_objective *rule, const double *gain, const double *direction,
                         double gain_scale, const budget *limits);

#endif
