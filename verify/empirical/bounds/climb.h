/* The search for the worst case of one check. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_CLIMB_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_CLIMB_H

#include "verify/empirical/bounds/evaluator.h"

/* The worst probes found, each evaluated on the fine list. */
typedef struct {
    probe start; /* at K0 */
    probe worst; /* anywhere in the sublevel set */
    int probes;
} climb_result;

/* Searches Theta at K0, scatters gains over the sublevel set, then climbs from the worst of them.
 * `radius` is as for observe. Leaves the evaluator on the fine list. */
climb_result climb(evaluator *self, check_id which, double radius);
void climb_result_clear(climb_result *result);

#endif
