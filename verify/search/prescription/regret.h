/* How far a gain is from being optimal for each system on its own. Proposes; proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_PRESCRIPTION_REGRET_H
#define DRLQR_VERIFY_SEARCH_PRESCRIPTION_REGRET_H

#include "src/problem/instance.h"

/* About the mean of the gain's cost on a system less that system's own optimal cost, which bounds
 * the gap to J_star. INFINITY when one of the sampled systems has no such costs. */
double mean_regret(const drlqr_instance *instance, const double *gain);

#endif
