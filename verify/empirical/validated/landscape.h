/* J_DR and its gradient noise near the local minimizer that descent from K0 reaches. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_LANDSCAPE_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_LANDSCAPE_H

#include "src/train/trainer.h"

typedef struct {
    int size;
    double *start;
    double start_cost, optimum_cost;
    double smoothness; /* the largest curvature, at the minimizer or at K0 */
    double variance;   /* of one gradient, at the minimizer */
    /* In the Hessian's eigenvectors: its eigenvalues, ascending and raised to 0, K0 less the
     * minimizer, and the covariance of one gradient. */
    double *curvatures, *offsets, *covariance;
    /* The error of the rule, by a second, coarser one: how far that can descend from the minimizer,
     * and how much the two costs differ there. */
    double rule_gap, rule_shift;
} landscape;

typedef enum {
    LANDSCAPE_MEASURED,
    LANDSCAPE_UNSTABLE_START,
    LANDSCAPE_DEGENERATE, /* the Hessian is not finite */
    LANDSCAPE_OUT_OF_TIME,
} landscape_outcome;

/* Enlarges the trainer's rule until it resolves a gap of epsilon, or may grow no more. Clear the
 * landscape whatever the outcome. */
landscape_outcome landscape_measure(landscape *land, trainer *setup, double epsilon,
                                    const budget *limits);
void landscape_clear(landscape *land);

#endif
