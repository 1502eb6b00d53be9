/* Sparse matrices that are known in the mean square.
 *
 * The remainder of an averaged matrix bounds the root mean square of each entry's error, under the
 * law of a box. Any sparse matrix is one. Sums, blocks, transposes and box_spectrum keep that
 * meaning. Small terms cost far less of it than of a bound at every point, since squares add.
 *
 * A NULL law stands for the weight of the Chebyshev polynomials, in floating point. The remainder
 * is then an estimate. */
#ifndef DRLQR_VERIFY_CHECK_CHAIN_AVERAGED_H
#define DRLQR_VERIFY_CHECK_CHAIN_AVERAGED_H

#include "src/problem/sparse/box.h"

/* left * right as an averaged matrix, for an averaged `right` and a `left` that is not. What is
 * left out adds about `tolerance` to the remainder's Frobenius norm. */
sparse_matrix *averaged_product(const sparse_matrix *left, const sparse_matrix *right,
                                double tolerance, box_law *law, sparse_effort *effort);

/* Estimates, under the Chebyshev weight: the mean of tr(left' right); and the matrix without its
 * remainder and its smallest terms, which have a root mean square of at most `left_out`. */
double chebyshev_dot(const sparse_matrix *left, const sparse_matrix *right);
sparse_matrix *largest_terms(const sparse_matrix *matrix, double left_out);

#endif
