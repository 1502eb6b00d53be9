/* Bounds on the eigenvalues of a sparse matrix over the whole box.
 *
 * A matrix that is affine in one variable lies between its values at that variable's ends, and the
 * least eigenvalue is concave. So a variable can be eliminated by looking at its two ends, or, if
 * it has higher degrees, at more points and with an allowance for the curvature. The variables go
 * one at a time, the weightiest first, until the absolute sum of the remaining terms does no
 * harm. */
#ifndef DRLQR_ARITH_SPARSE_LEAST_H
#define DRLQR_ARITH_SPARSE_LEAST_H

#include "src/arith/sparse/product.h"

/* A bound is good enough within absolute + relative * |v| of a value v that the matrix seems to
 * reach. With `must_be_positive`, no work goes to a bound once such a v is at most 0. */
typedef struct {
    double absolute, relative;
    bool must_be_positive;
} sparse_aim;

/* At most the least eigenvalue of the symmetric part of a square matrix, at every point. It is
 * -INFINITY when nothing is known, and never NaN. Short of effort it is lower than was aimed at. */
double sparse_least(const sparse_matrix *matrix, sparse_aim aim, sparse_effort *effort);

/* Likewise at least the greatest eigenvalue, and at least the spectral norm of any matrix. */
double sparse_greatest(const sparse_matrix *matrix, sparse_aim aim, sparse_effort *effort);
double sparse_spectral_norm(const sparse_matrix *matrix, sparse_aim aim, sparse_effort *effort);

#endif
