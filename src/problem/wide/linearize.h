/* Discretization to first order, with a proved remainder. */
#ifndef DRLQR_PROBLEM_WIDE_LINEARIZE_H
#define DRLQR_PROBLEM_WIDE_LINEARIZE_H

#include "src/problem/instance.h"

/* For every E in the ball `change`, whose midpoint must be 0, the discretization of centre + E lies
 * in value + left E right. `left` has order nx and `right` order nx + nu. False unless all is
 * finite. */
bool linearize_discretization(arb_mat_t value, arb_mat_t left, arb_mat_t right,
                              const drlqr_instance *instance, const arb_mat_t centre,
                              const arb_mat_t change, slong prec);

#endif
