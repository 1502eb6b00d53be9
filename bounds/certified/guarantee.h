/* The certified theorem, applied to constants. */
#ifndef DRLQR_BOUNDS_CERTIFIED_GUARANTEE_H
#define DRLQR_BOUNDS_CERTIFIED_GUARANTEE_H

#include "bounds/prescription.h"

/* Of one component of a sublevel set, and a start within it. The doubles are exact. */
typedef struct {
    double smoothness, variance, deviation; /* at least L, sigma^2 and G_bar */
    double curvature;                       /* at most mu */
    double gap;                             /* at least the start's cost less the minimum */
    double room;                            /* at most the level less the minimum */
    double epsilon, delta;
} certified_constants;

/* A proved bound on the probability that SGD with these very decimals leaves the component or ends
 * more than epsilon above its minimum. `gamma` is the theorem's free parameter. INFINITY when a
 * hypothesis is not proved. */
double certified_failure_bound(const certified_constants *constants, const prescription *values,
                               double gamma);

/* Searches for few gradients N M, and for the largest batch that needs hardly more. On success the
 * values are set and GUARANTEE_PROVED, with a failure bound of at most delta. */
bool certified_hyperparameters(prescription *values, double *failure_bound,
                               const certified_constants *constants);

#endif
