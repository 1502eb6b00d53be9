/* Linear feasibility: the simplex method proposes a basis, and exact arithmetic confirms it. */
#ifndef DRLQR_BOUNDS_ALGEBRA_FEASIBLE_H
#define DRLQR_BOUNDS_ALGEBRA_FEASIBLE_H

#include <stdbool.h>

/* Whether A x = b is proved to have a solution x >= 0. `system` is [A b], row-major with
 * `unknowns` + 1 columns, and b >= 0. Each double stands for itself. False claims nothing. */
bool has_nonnegative_solution(const double *system, int rows, int unknowns);

#endif
