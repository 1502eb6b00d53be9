/* The Chebyshev points, at which series are sampled. */
#ifndef DRLQR_ARITH_SPARSE_COSINE_H
#define DRLQR_ARITH_SPARSE_COSINE_H

enum { COSINE_PIECES = 256 };

/* cos(pi k / pieces), which is T_a at point b for k = a b. It is within DBL_EPSILON of the truth
 * and at most 1 in size. k >= 0, and `pieces` is a power of two up to COSINE_PIECES. */
double cosine_of(int k, int pieces);

#endif
