/* The best gain found so far, and its proved cost. Every call is collective: all ranks keep what
 * the first one found. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_INCUMBENT_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_INCUMBENT_H

#include "src/lqr/objective.h"
#include "verify/search/global/ends.h"

typedef struct {
    const drlqr_instance *instance;
    dr_objective objective;
    double *gain;
    bool viable; /* there is a gain, perhaps unproved, that is not known to fail */
    /* The upper end is infinite while no gain is proved. It has room for the tolerance, so that
     * another build proves it too. */
    cost_bounds cost;
    json_t *proof; /* of that cost; only the first rank has it */
    double tolerance;
    double to_beat; /* a little below the lowest value of `objective` that has been tried */
} incumbent;

/* Descends from `hint`, which may be NULL, from K0 and from a few other starts. */
void incumbent_init(incumbent *best, const drlqr_instance *instance, const double *hint,
                    const budget *limits);
void incumbent_clear(incumbent *best);

/* Descends from this gain if it looks better. With `insist` its own cost is proved however it
 * looks, for the quadrature misjudges gains that are nearly unstable on a sliver of Theta. */
void incumbent_offer(incumbent *best, const double *gain, bool insist, const budget *limits);

/* Proves the cost again, if that may bring its enclosure within `width`. */
void incumbent_sharpen(incumbent *best, double width, const budget *limits);

#endif
