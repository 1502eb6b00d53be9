/* A landscape in the coordinates in which an update is plain SGD and the Hessian at the minimizer
 * is diagonal. With left = A A' and right = B B', the preconditioned update of K = A Z B' is the
 * plain update of Z. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_MODES_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_MODES_H

#include "verify/empirical/validated/landscape.h"

typedef struct {
    int size;
    double *directions;     /* row i is the change of gain for a unit of mode i */
    double *curvatures;     /* ascending, and raised to 0 */
    double least_curvature; /* not raised */
    double smoothness;      /* the largest curvature, at the minimizer or at K0 */
    double *offsets;        /* K0 less the minimizer */
    double *covariance;     /* of one gradient */
    double variance;        /* its trace */
} modes;

/* `scaling` is NULL for the plain update. False when something is not finite. Clear the modes
 * whatever the outcome. */
bool modes_init(modes *shape, const landscape *land, const preconditioner *scaling);
void modes_clear(modes *shape);

#endif
