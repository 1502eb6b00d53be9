/* From a gain that is good on average to one that is proved to stabilize all of Theta. */
#ifndef DRLQR_VERIFY_SEARCH_GAIN_SECURE_H
#define DRLQR_VERIFY_SEARCH_GAIN_SECURE_H

#include "verify/search/enclose/quantities.h"
#include "verify/search/gain/guarded.h"

typedef struct {
    guarded_objective *problem;
    double tolerance; /* of the cost, relative; or STABILITY_ALONE */
    slong prec;
    bool keeps_proof;
} gain_trial;

/* A gain, as exact doubles, and what is known of it. */
typedef struct {
    double *gain;
    bool viable;    /* no system is known on which it fails */
    bool proved;    /* to stabilize Theta */
    enclosure cost; /* the upper end is infinite unless it is proved */
    json_t *proof;  /* of both, if the trial keeps that; else NULL */
} tried_gain;

/* The zero gain, of which nothing is known. */
void tried_gain_init(tried_gain *tried, const drlqr_instance *instance);
void tried_gain_clear(tried_gain *tried);

/* Finds out all the rest from tried->gain. A system that refutes it becomes a guard. */
void try_proof(tried_gain *tried, const gain_trial *trial, const budget *limits);

/* Descends from best->gain and seeks a proof. It descends again after a refutation, and with more
 * than the initial `caution` (see guarded.h) when the gain is too near failing for a proof, or for
 * a narrow enclosure of its cost. `best` becomes the cheapest gain that was proved, or else the
 * first that was viable. It stays as it was when annealing stalls or time runs out before that. */
void secure_gain(tried_gain *best, const gain_trial *trial, double caution, const budget *limits);

#endif
