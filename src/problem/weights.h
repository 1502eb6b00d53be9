/* Whether a constant symmetric matrix of an instance, such as its cost, is definite. */
#ifndef DRLQR_PROBLEM_WEIGHTS_H
#define DRLQR_PROBLEM_WEIGHTS_H

#include "src/problem/instance.h"

/* Relative to the diagonal: the eigenvalue below which a matrix counts as singular. */
#define WEIGHT_SINGULAR 1e-14

/* Sets the kind. False when the matrix is not proved definite even once diag(slack) is added. */
bool weight_classify(weight_kind *kind, const drlqr_instance *instance, const expr_id *matrix,
                     const double *slack, int n);

#endif
