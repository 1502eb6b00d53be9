/* Whether a prescription keeps its promise, given what is proved of the instance. Live answers and
 * saved ones both end here. */
#ifndef DRLQR_VERIFY_CHECK_PRESCRIPTION_PROMISE_H
#define DRLQR_VERIFY_CHECK_PRESCRIPTION_PROMISE_H

#include "bounds/certified/chain.h"
#include "bounds/certified/guarantee.h"

/* What a prescription rests on: a run in stages, a chain of anchors, or neither if N = 0. */
typedef struct {
    certified_run run;
    anchor_chain chain;
    double start_cost;      /* K0 stabilizes all of Theta at no more than this; or INFINITY */
    double lowest, highest; /* bounds on the local minimum that the run or the chain leads to */
    double optimum;         /* at most J_star */
} prescription_basis;

/* Proves nothing. */
prescription_basis basis_empty(void);

/* Adds a chain and what it shows of the costs. False, with no change, if it has no minimizer. */
bool basis_take_chain(prescription_basis *basis, const anchor_chain *chain);

/* Except with probability delta, the last gain costs at most epsilon more than the local minimum,
 * or than J_star if `global`. */
typedef struct {
    double epsilon, delta;
    bool global;
} promise;

/* How much of epsilon is left for the gap to the local minimum. */
double promise_allowance(const promise *claim, const prescription_basis *basis);

/* A proved bound on the probability that these values break the promise; 0 if it needs no step.
 * INFINITY when nothing is proved. */
double promise_failure_bound(const promise *claim, const prescription *values,
                             const prescription_basis *basis);

/* Encloses a decimal; unknown if it is none. */
interval interval_of_decimal(const char *digits);

#endif
