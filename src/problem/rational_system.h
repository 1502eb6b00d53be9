/* The system at a point of Theta, in fractions. Each function fails where a value is irrational. */
#ifndef DRLQR_PROBLEM_RATIONAL_SYSTEM_H
#define DRLQR_PROBLEM_RATIONAL_SYSTEM_H

#include "src/problem/instance.h"

/* [A B] before discretization. The caller must know that the point lies in Theta. */
bool rational_system(fmpq_mat_t system, const drlqr_instance *instance, const double *point);

/* Takes M to (I - M)^-1 (I + M). False exactly when M has the eigenvalue 1. */
bool rational_cayley(fmpq_mat_t matrix);

/* Takes M = [A B; 0 0] to a matrix whose first rows are theta. */
bool rational_discretize(fmpq_mat_t matrix, const drlqr_instance *instance);

#endif
