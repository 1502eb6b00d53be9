/* Looks for a system that a trial's gain leaves unstable. With many parameters, or on a ball, such
 * systems are too rare for draws or a fixed list of corners to meet, so it climbs to them. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_HUNT_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_HUNT_H

#include "verify/search/wide/climb.h"

typedef struct {
    domain_climber climber;
    double *weakest; /* the point of Theta that is worst for the minimizer; NULL on a finite set */
    bool minimizer_fails;
} instability_hunt;

/* Searches Theta thoroughly once, for the minimizer, near which trials end. */
void hunt_init(instability_hunt *hunt, const drlqr_instance *instance, const double *minimizer,
               const budget *limits);
void hunt_clear(instability_hunt *hunt);

/* False proves nothing, and says nothing once the budget is spent. Any thread may ask. */
bool hunt_finds_instability(const instability_hunt *hunt, const double *gain, const budget *limits);

#endif
