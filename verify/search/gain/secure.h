/* From a gain that is good on average to one that is proved to stabilize all of Theta. */
#ifndef DRLQR_VERIFY_SEARCH_GAIN_SECURE_H
#define DRLQR_VERIFY_SEARCH_GAIN_SECURE_H

#include "verify/search/enclose/quantities.h"
#include "verify/search/gain/guarded.h"

typedef struct {
    guarded_objective *problem;
    double tolerance; /* of the cost, relative; INFINITY asks for stability alone */
    slong prec;
} gain_trial;

/* Whether the gain, as exact doubles, stabilizes Theta. A system that refutes it becomes a guard.
 * The cost is infinite unless stability is proved. */
verdict try_proof(enclosure *cost, const gain_trial *trial, const double *gain,
                  const budget *limits);

typedef enum {
    SECURE_NOTHING,  /* annealing stalled, or time ran out; the gain is left as it was */
    SECURE_UNPROVED, /* no system is known on which the gain fails */
    SECURE_PROVED,
} secure_outcome;

/* Descends from the gain, in place, and seeks a proof. It descends again after a refutation, and
 * with more than the initial `caution` (see guarded.h) when the gain is too near failing for a
 * proof, or for a narrow enclosure of its cost. `cost` is set with SECURE_PROVED. */
secure_outcome secure_gain(double *gain, enclosure *cost, const gain_trial *trial, double caution,
                           const budget *limits);

#endif
