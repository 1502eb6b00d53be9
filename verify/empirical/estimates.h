/* Sampled estimates, for domains on which the proved enclosures are wide. Each interval is
 * statistical and stands by itself at ESTIMATE_CONFIDENCE. None enters a verdict. */
#ifndef DRLQR_VERIFY_EMPIRICAL_ESTIMATES_H
#define DRLQR_VERIFY_EMPIRICAL_ESTIMATES_H

#include "verify/search/enclose/quantities.h"

#define ESTIMATE_CONFIDENCE 0.99

typedef struct {
    bool known;
    double value, lower, upper;
} estimate;

typedef struct {
    int64_t samples;   /* 0 when nothing was estimated */
    estimate unstable; /* the probability that K0 fails on a drawn system; Clopper-Pearson */
    /* Means have a normal-approximation interval; J_star's is that of the best gain's cost. A
     * supremum has the largest value drawn, and no upper end of its own. Each is cut to its proved
     * enclosure, and is not known if it misses that. */
    estimate values[QUANTITY_COUNT];
    double exceedance; /* at most this share of systems lies above a largest value drawn */
} estimates;

/* Samples only if `proved` leaves stability undecided or J0 wide, and Theta is not a finite set. */
void estimate_quantities(estimates *result, const drlqr_instance *instance,
                         const quantities *proved, const budget *limits);

#endif
