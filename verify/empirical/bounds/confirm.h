/* Confirming in ball arithmetic what floating point proposed. False implies nothing. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_CONFIRM_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_CONFIRM_H

#include "verify/empirical/bounds/observations.h"

typedef struct {
    const drlqr_instance *instance;
    const enclosure *initial_cost; /* J0 */
    const enclosure *bounds;       /* by check_id */
    const budget *limits;
} claims_to_check;

/* True only when the probe's gain is proved to satisfy J_DR <= J0, its point to lie in Theta, and
 * the quantity there, which `value` then encloses, to lie beyond the whole of its bound. */
bool confirm_violation(enclosure *value, const claims_to_check *claims, check_id which,
                       const probe *witness);

/* Of `count` minibatches at K0, each TAIL_BATCH points of Theta in a row, how many are proved to
 * err by at least `threshold`. */
int confirm_tail_events(const claims_to_check *claims, const double *points, int count,
                        double threshold);

#endif
