/* Limited-memory BFGS, for a convex function with a continuous gradient. */
#ifndef DRLQR_VERIFY_SEARCH_SPARSE_DESCENT_H
#define DRLQR_VERIFY_SEARCH_SPARSE_DESCENT_H

typedef double smooth_function(double *gradient, const double *point, void *context);

/* Moves the point downhill, with at most `evaluations` of the function, until the value is at most
 * `enough`. */
void descend_smoothly(double *point, int count, smooth_function *function, void *context,
                      int evaluations, double enough);

#endif
