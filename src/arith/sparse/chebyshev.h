/* Polynomials close to an elementary function on an interval, with a proved error. */
#ifndef DRLQR_ARITH_SPARSE_CHEBYSHEV_H
#define DRLQR_ARITH_SPARSE_CHEBYSHEV_H

#include "src/expr/expr.h"

enum { CHEBYSHEV_DEGREE = 128 };

/* A unary operation other than negation; or EXPR_POW with its exponent, where the exponent -1 makes
 * the reciprocal of a number of either sign. */
typedef struct {
    expr_op op;
    arb_srcptr exponent;
} elementary_function;

/* |f(centre + half y) - sum of coefficients[k] T_k(y)| <= error for all y in [-1, 1]. */
typedef struct {
    int degree;
    double coefficients[CHEBYSHEV_DEGREE + 1], error;
} chebyshev_series;

/* Aims at `tolerance` times the amount by which f varies. False, with no claim, unless f is proved
 * analytic on the interval. */
bool chebyshev_approximate(chebyshev_series *series, elementary_function f, double centre,
                           double half, double tolerance);

#endif
