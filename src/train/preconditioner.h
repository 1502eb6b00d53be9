/* The two fixed matrices of the update K <- K - eta left g right. They are the inverses of the
 * means, at K0, of R + B' P B and of 2 Sigma, so that on one system eta = 1 is a step of policy
 * iteration. A guarantee holds for any such pair, so their accuracy bears on speed alone. */
#ifndef DRLQR_TRAIN_PRECONDITIONER_H
#define DRLQR_TRAIN_PRECONDITIONER_H

#include "src/base/decimal.h"
#include "src/problem/instance.h"

/* Both matrices are exactly symmetric, and positive definite as far as doubles can tell. Each entry
 * stands for the decimal that preconditioner_digits gives, and is the double nearest to it. */
typedef struct {
    int nx, nu;
    double *left;  /* nu by nu */
    double *right; /* nx by nx */
} preconditioner;

/* Depends on the instance and its K0 alone: not on a seed, the threads or the clock. NULL when
 * there is no K0, or when K0 leaves one of the systems in the means unstable. */
preconditioner *preconditioner_new(const drlqr_instance *instance);

/* The same, at another gain. */
preconditioner *preconditioner_at(const drlqr_instance *instance, const double *gain);

/* Both take NULL, which everywhere stands for the plain update. */
preconditioner *preconditioner_clone(const preconditioner *source);
void preconditioner_free(preconditioner *scaling);

/* The decimal that an entry stands for, of at most PRECONDITIONER_DIGITS significant digits. */
enum { PRECONDITIONER_DIGITS = 15 };
decimal preconditioner_digits(double entry);

/* Those decimals exactly, in matrices that the caller has initialized to their shapes. */
void preconditioner_rationals(fmpq_mat_t left, fmpq_mat_t right, const preconditioner *scaling);

/* Replaces a gradient g by left g right. `work` is as large as a gain. */
void preconditioner_apply(double *gradient, double *work, const preconditioner *scaling);

#endif
