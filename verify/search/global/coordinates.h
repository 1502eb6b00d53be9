/* Chooses the working coordinates from the loops under a good gain. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_COORDINATES_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_COORDINATES_H

#include "src/lqr/objective.h"

/* T and V for frame_new; false when they are singular. Sigma_w and the mean state covariance become
 * diagonal, so boxes fit the level sets of the cost. The states are scaled to balance that
 * covariance against the mean P, and the inputs to give R + B' P B the size of P, so that error
 * bounds in norm do not depend on the user's units. */
bool choose_coordinates(double *states, double *inputs, const dr_objective *objective,
                        const double *gain);

#endif
