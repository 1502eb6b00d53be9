/* The memory of limited-memory BFGS: the last moves, and the changes that they made in the
 * gradient.
 *
 * To apply the inverse Hessian that they suggest, call secants_begin, apply a first guess at that
 * inverse, and call secants_finish. */
#ifndef DRLQR_LQR_SECANTS_H
#define DRLQR_LQR_SECANTS_H

enum { SECANT_MEMORY = 12 };

typedef struct {
    int size, count;
    double *moves, *changes; /* newest first */
    double curvatures[SECANT_MEMORY], shares[SECANT_MEMORY];
} secants;

secants secants_new(int size);
void secants_clear(secants *past);

/* A pair without positive curvature makes it forget them all. */
void secants_add(secants *past, const double *move, const double *change);

void secants_begin(double *vector, secants *past);
void secants_finish(double *vector, const secants *past);

#endif
