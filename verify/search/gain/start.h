/* A starting gain for an instance that has none. */
#ifndef DRLQR_VERIFY_SEARCH_GAIN_START_H
#define DRLQR_VERIFY_SEARCH_GAIN_START_H

#include "src/base/budget.h"
#include "src/problem/instance.h"

/* Keeps a given K0, stable or not. Otherwise tries the mean system's LQR gain, then discount
 * annealing, and sets the first that stabilizes every system tried; that proves nothing of the
 * rest.
 *
 * False when none was found in time: the gain stays GAIN_ABSENT, and the last of instance->notes
 * says why. That is a finding to report, and only that note can say that no stabilizing gain
 * exists. */
bool ensure_starting_gain(drlqr_instance *instance, const budget *limits);

#endif
