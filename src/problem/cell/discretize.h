/* Discretization of a Taylor model of [A B]. */
#ifndef DRLQR_PROBLEM_CELL_DISCRETIZE_H
#define DRLQR_PROBLEM_CELL_DISCRETIZE_H

#include "src/arith/taylor/model.h"
#include "src/problem/instance.h"

/* In place, as the instance says. False, leaving nothing of use, when the result is not finite. */
bool taylor_discretize(taylor_model *theta, const drlqr_instance *instance, slong prec);

#endif
