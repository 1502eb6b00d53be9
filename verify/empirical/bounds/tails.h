/* The tail of the minibatch gradient's error at K0, against the paper's Bernstein bound. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_TAILS_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_TAILS_H

#include "verify/empirical/bounds/evaluator.h"

/* Fills in the curve, with the bound that this variance and largest deviation give. Returns the
 * error of each of its minibatches, for the caller to free. The evaluator is on the fine list. */
double *sample_tail(tail_curve *curve, evaluator *self, double variance, double deviation);

/* The tail bound behind Theorem 2's M, for a minibatch of TAIL_BATCH. It is rounded up, and is 1
 * where it says nothing. */
double bernstein_bound(double variance, double deviation, int gain_size, double threshold);

/* The draws behind one minibatch. */
kernel_draws tail_draws(const sublevel_set *sublevel, int batch);

#endif
