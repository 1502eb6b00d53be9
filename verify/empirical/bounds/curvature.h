/* Second derivatives of the cost, by finite differences of the gradient. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_CURVATURE_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_CURVATURE_H

#include "verify/empirical/bounds/evaluator.h"

/* Each starts from the probe's direction, if it has one, and improves it. NaN on failure. */

/* The largest absolute eigenvalue of the Hessian of J_DR at the probe's gain. */
double observe_hessian_norm(evaluator *self, probe *at);

/* The norm of the derivative of the gradient in theta, at the probe's gain and point. */
double observe_system_sensitivity(evaluator *self, probe *at);

/* Holds the Hessian norm observed at K0 on the fine list against the analytic Hessian. Where they
 * disagree, takes the differences again in MPFR and corrects the probe's value. */
hessian_measurement cross_check_hessian(evaluator *self, probe *at_start);

#endif
