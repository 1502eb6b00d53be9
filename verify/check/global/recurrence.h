/* Fixed recurrences that produce the witnesses of the global proof, so that a certificate need not
 * store them. Only their shapes are trusted: verify/check/global/ checks their values. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_RECURRENCE_H
#define DRLQR_VERIFY_CHECK_GLOBAL_RECURRENCE_H

#include "src/arith/poly.h"
#include "src/arith/squarings.h"

enum { STEIN_MAX_SQUARINGS = 40 };

/* Sums the series S = N + discount F S F' by repeated squaring. It lives in a pool. */
typedef struct {
    squaring_series powers;
    double discount;
    double *scratch;
} stein_series;

/* For the constant term of F. False when the series does not converge. */
bool stein_prepare(stein_series *series, poly_pool *pool, const poly *loop, double discount);

/* Replaces a constant N by S. */
void stein_sum(double *matrix, const stein_series *series, poly_pool *pool);

/* The Taylor polynomial of S, where N is `scale` times `source`. */
const poly *stein_expand(poly_pool *pool, const stein_series *series, const poly *loop,
                         double scale, const poly *source, int degree);

/* T with T T' near a symmetric matrix, and a matrix near its inverse. */
typedef struct {
    const poly *factor, *inverse;
} whitening;

/* False when the matrix does not appear positive definite. */
bool whitening_of(whitening *result, poly_pool *pool, const double *matrix, int n);

/* Polynomials near the Riccati solution X, the optimal gain G and H = R + B' X B. */
typedef struct {
    const poly *cost_to_go, *gain, *curvature;
} riccati_witness;

/* Policy iteration from a stabilizing gain. False when it breaks down. */
bool riccati_expand(riccati_witness *result, poly_pool *pool, const poly *theta, const poly *cost,
                    const poly *gain);

#endif
