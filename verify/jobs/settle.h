/* The default epsilon. It is settled once, before any method runs, and every method and report then
 * takes that goal as it is. A missing K0 is found first, by with_starting_gain. */
#ifndef DRLQR_VERIFY_JOBS_SETTLE_H
#define DRLQR_VERIFY_JOBS_SETTLE_H

#include "verify/jobs/target.h"
#include "verify/search/enclose/quantities.h"

/* Never changes an epsilon that has a value. Otherwise makes it 1% of J0: of the enclosure's lower
 * end, cut to six digits, if that is within 1% of the upper end, and otherwise of an estimate, cut
 * to two. It stays without a value unless that figure is positive and finite. */
void settle_epsilon(target *goal, const drlqr_instance *instance, const enclosure *initial_cost);

/* The same, for a caller that has yet to enclose J0. */
void settle_start(target *goal, enclosure *initial_cost, const drlqr_instance *instance,
                  const budget *limits);

#endif
