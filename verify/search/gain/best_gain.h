/* The upper end of J_star: floating point finds a good gain, and its cost is then proved. */
#ifndef DRLQR_VERIFY_SEARCH_GAIN_BEST_GAIN_H
#define DRLQR_VERIFY_SEARCH_GAIN_BEST_GAIN_H

#include "verify/search/gain/secure.h"

/* Descends from K0, if there is one, and from a few other starts. Initializes `best`, with its
 * proof. */
void seek_best_gain(tried_gain *best, const drlqr_instance *instance, const budget *limits);

/* The same search. Returns a gain that is proved to stabilize Theta, which the caller frees, and
 * encloses its cost; or NULL, claiming nothing. */
double *enclose_best_gain(enclosure *cost, const drlqr_instance *instance, const budget *limits,
                          slong prec);

/* The relative width that it aims at in the cost. */
double best_gain_tolerance(const drlqr_instance *instance);

#endif
