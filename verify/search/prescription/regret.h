/* How far a gain is from being optimal for each system on its own. Proposes; proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_PRESCRIPTION_REGRET_H
#define DRLQR_VERIFY_SEARCH_PRESCRIPTION_REGRET_H

#include "src/problem/instance.h"

typedef struct {
    double cost; /* about the gain's */
    double
        regret; /* that less the mean of the systems' own optima, which bounds the gap to J_star */
} regret_estimate;

/* A figure is INFINITY when one of the sampled systems has no such cost. */
regret_estimate estimate_regret(const drlqr_instance *instance, const double *gain);

#endif
