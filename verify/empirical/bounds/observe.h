/* The quantity that each bound is about, at one probe. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_OBSERVE_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_OBSERVE_H

#include "verify/empirical/bounds/evaluator.h"

/* Sets the probe's value, NaN on failure, and may move its direction or point to a worse one.
 * `radius` is how far L_cost may look from the gain. Not for CHECK_BERNSTEIN. */
void observe(probe *at, evaluator *self, check_id which, double radius);

/* Whether `value` is nearer to breaking the check's bound than `other`. NaN is the mildest. */
bool is_worse(check_id which, double value, double other);

#endif
