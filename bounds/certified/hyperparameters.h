/* Searches in doubles for the values that the theorem for many small steps makes cheapest. */
#ifndef DRLQR_BOUNDS_CERTIFIED_HYPERPARAMETERS_H
#define DRLQR_BOUNDS_CERTIFIED_HYPERPARAMETERS_H

#include "bounds/certified/guarantee.h"

/* Seeks few gradients N M, and the largest batch that needs hardly more. On success the values are
 * set and GUARANTEE_PROVED, with a failure bound of at most delta; the run has its gammas and
 * steps, and has lost any last stages that did not pay. */
bool certified_hyperparameters(prescription *values, double *failure_bound, certified_run *run,
                               double delta);

#endif
