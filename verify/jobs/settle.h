/* Where every command starts: K0, what is proved of it, and the target with its defaults. A missing
 * K0 is found first, by with_starting_gain. */
#ifndef DRLQR_VERIFY_JOBS_SETTLE_H
#define DRLQR_VERIFY_JOBS_SETTLE_H

#include "verify/jobs/target.h"
#include "verify/search/enclose/quantities.h"

typedef struct {
    stability status; /* of K0, as exact as it was written; undecided when there is none */
    enclosure cost;   /* J0 */
    target goal;
} settled_start;

/* Initializes `start`. */
void settle_start(settled_start *start, const drlqr_instance *instance, const target *asked,
                  const budget *limits);

/* The same, for a caller that has enclosed all the quantities. */
void settle_from_quantities(settled_start *start, const drlqr_instance *instance,
                            const target *asked, const quantities *proved);
void settled_start_clear(settled_start *start);

/* Where the user gave no epsilon, makes it 1% of J0: of the enclosure's lower end, cut to six
 * digits, if that is within 1% of the upper end, and otherwise of an estimate, cut to two. It stays
 * without a value unless that figure is positive and finite. */
void settle_epsilon(target *goal, const drlqr_instance *instance, const enclosure *initial_cost);

#endif
