/* Seeks the smallest width at which K0 fails. A point of Theta names a system at every width, and
 * so a ray from the centre; the search looks for the ray that fails first. Proposes; proves
 * nothing. */
#ifndef DRLQR_VERIFY_SEARCH_MARGIN_FAILURE_H
#define DRLQR_VERIFY_SEARCH_MARGIN_FAILURE_H

#include "src/base/budget.h"
#include "src/problem/domain.h"
#include "verify/check/margin/sweep.h"

/* No failure is looked for beyond this width. */
#define WIDEST_SOUGHT 1e6

typedef struct {
    const drlqr_instance *instance;
    domain_sampler *sampler;
    double *gain, *centre; /* K0, and the central [A B] before discretization */
    double width;          /* at which `point` starts to fail; INFINITY while none does */
    double *point;
} failure_hunt;

void failure_hunt_init(failure_hunt *hunt, const width_sweep *sweep);
void failure_hunt_clear(failure_hunt *hunt);

void failure_hunt_run(failure_hunt *hunt, const budget *limits);

/* Takes in a point that is known to fail at this width, and searches on from it. */
void failure_hunt_offer(failure_hunt *hunt, const double *point, double width,
                        const budget *limits);

#endif
