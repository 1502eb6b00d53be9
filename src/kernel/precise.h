/* The kernel's last resort: one loop in ball arithmetic, where doubles cannot be trusted. */
#ifndef DRLQR_KERNEL_PRECISE_H
#define DRLQR_KERNEL_PRECISE_H

#include "src/kernel/schur.h"

enum { PRECISE_MAX_STATES = 32 }; /* above this, one loop would take seconds */

/* Solves the exact system at `point`, or `theta` as it stands if the point is NULL. The cost is
 * INFINITY, and the gradient zero, unless the loop is proved stable. */
loop_cost precise_solve(double *gradient, const drlqr_instance *instance, const double *point,
                        const double *theta, const double *gain);

#endif
