/* The cheapest values that a basis supports, handed to the checker. */
#ifndef DRLQR_VERIFY_SEARCH_PRESCRIPTION_ANSWER_H
#define DRLQR_VERIFY_SEARCH_PRESCRIPTION_ANSWER_H

#include "verify/check/prescription/promise.h"

typedef struct {
    prescription values;      /* GUARANTEE_PROVED, or no values */
    bool global;              /* the gap is measured from J_star, else from the basis's minimum */
    double failure_bound;     /* the proved probability of failure, at most delta */
    prescription_basis basis; /* its run has the stages that are used, their gammas and steps */
} certified_answer;

/* The share of epsilon that may go to the height of the local minimum above J_star's lower end. */
#define BRACKET_SHARE 0.1

/* Measures the gap from J_star where that costs little. `eta` is the step size of the basis's
 * chain, if it has one. */
certified_answer answer_from(const prescription_basis *basis, const decimal *eta, double epsilon,
                             double delta);

/* Whether `answer` is the better of the two: global where the other is not, or else cheaper. */
bool answer_is_better(const certified_answer *answer, const certified_answer *other);

#endif
