/* A starting gain for an instance that has none. */
#ifndef DRLQR_VERIFY_SEARCH_GAIN_START_H
#define DRLQR_VERIFY_SEARCH_GAIN_START_H

#include "src/base/budget.h"
#include "src/problem/instance.h"

/* Keeps a given K0, stable or not. Otherwise takes the mean system's LQR gain, unless a system is
 * found on which that fails; then it anneals, with each such system as a guard. The caller is told
 * of no proof. Collective over MPI ranks.
 *
 * False when none was found in time: the gain stays GAIN_ABSENT, and the last of instance->notes
 * says why. That is a finding to report, and only that note can say that no stabilizing gain
 * exists. */
bool ensure_starting_gain(drlqr_instance *instance, const budget *limits);

#endif
