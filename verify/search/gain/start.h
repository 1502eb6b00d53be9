/* A starting gain for an instance that has none. */
#ifndef DRLQR_VERIFY_SEARCH_GAIN_START_H
#define DRLQR_VERIFY_SEARCH_GAIN_START_H

#include "src/base/budget.h"
#include "src/problem/instance.h"

/* A copy of the instance, for the caller to free. It keeps a given K0, stable or not. Otherwise it
 * takes the mean system's LQR gain, unless a system is found on which that fails; then it anneals,
 * with each such system as a guard. The caller is told of no proof. Collective over MPI ranks.
 *
 * When none is found in time, the copy has no gain, and the last of its notes says why. That is a
 * finding to report, and only that note can say that no stabilizing gain exists. */
drlqr_instance *with_starting_gain(const drlqr_instance *instance, const budget *limits);

/* A new sentence, if some system of Theta is proved to have no stabilizing gain; else NULL. */
char *note_if_hopeless(const drlqr_instance *instance);

#endif
