/* From continuous to discrete time. With M = dt [A B] and M_A = dt A, theta is [I 0] plus:
 *   euler  M        zoh  (I + M_A/2! + M_A^2/3! + ...) M        tustin  (I - M_A/2)^-1 M
 * The version in balls is domain_discretize_ball. */
#ifndef DRLQR_PROBLEM_DISCRETIZE_H
#define DRLQR_PROBLEM_DISCRETIZE_H

#include "src/problem/instance.h"

/* In place. False when the result is not finite. */
bool discretize(double *theta, const drlqr_instance *instance, double dt);

#endif
