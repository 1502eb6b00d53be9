/* A proof that a sparse matrix lies above a level, when that is known to be so with room to spare.
 *
 * A polynomial in one variable lies in the convex hull of its coefficients in Bernstein's basis. So
 * a variable of degree m can be eliminated by looking at m + 1 matrices, with no allowance for the
 * curvature. That is much less work than sparse_least does, but the level is not sharp. */
#ifndef DRLQR_ARITH_SPARSE_HULL_H
#define DRLQR_ARITH_SPARSE_HULL_H

#include "src/arith/sparse/product.h"

/* Either -INFINITY, which implies nothing; or a level, at least `trial`, that the least eigenvalue
 * of the symmetric part of a square matrix is at least, at every point. Terms that come to a few
 * times `tolerance` are only bounded. */
double sparse_hull_level(const sparse_matrix *matrix, double trial, double tolerance,
                         sparse_effort *effort);

#endif
