/* J_DR and its gradient noise near the local minimizer that descent from K0 reaches. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_LANDSCAPE_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_LANDSCAPE_H

#include "src/train/descent.h"

typedef struct {
    int size;
    double *start, *optimum;
    observed_cost start_cost, optimum_cost;
    /* The most by which J_DR at `optimum` may exceed the true local minimum: the Newton decrement
     * of what is left of the gradient there, and of that gradient's error. */
    double optimum_error;
    double *start_hessian, *hessian;
    double *covariance; /* of one gradient, at the minimizer */
} landscape;

typedef enum {
    LANDSCAPE_MEASURED,
    LANDSCAPE_UNSTABLE_START,
    LANDSCAPE_ILL_CONDITIONED, /* beyond double precision */
    LANDSCAPE_DEGENERATE,      /* the Hessian is not finite */
    LANDSCAPE_SADDLE, /* descent from K0 ends at one, and `optimum` is a minimizer below it */
    LANDSCAPE_OUT_OF_TIME,
} landscape_outcome;

/* Enlarges the trainer's rule until it resolves a gap of epsilon, or may grow no more. Clear the
 * landscape whatever the outcome. */
landscape_outcome landscape_measure(landscape *land, trainer *setup, double epsilon,
                                    const budget *limits);
void landscape_clear(landscape *land);

/* Whether K0 costs at most `gap` more than the minimizer, error included. */
bool landscape_starts_within(const landscape *land, double gap);

#endif
