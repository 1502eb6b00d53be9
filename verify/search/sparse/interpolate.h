/* A sparse series close to a matrix function that can only be evaluated. Proposes; proves nothing.
 *
 * This is Newton's interpolation at Leja points, on a set of degrees that grows where the last
 * corrections were largest. Each term
 * costs one evaluation, and parameters that hardly matter get few terms. */
#ifndef DRLQR_VERIFY_SEARCH_SPARSE_INTERPOLATE_H
#define DRLQR_VERIFY_SEARCH_SPARSE_INTERPOLATE_H

#include "src/arith/sparse/matrix.h"
#include "src/base/budget.h"

/* How much a coefficient matters: some norm of it. */
typedef double term_measure(const double *coefficient, void *context);

/* Over the box: the root mean square of a measure, or its supremum. */
typedef enum { IN_MEAN_SQUARE, EVERYWHERE } error_norm;

typedef struct {
    int dimension, rows, columns;
    /* At x in [-1, 1]^dimension. On entry `value` is what the series so far predicts there. */
    bool (*evaluate)(double *value, const double *x, void *context);
    term_measure *measure; /* NULL for the Frobenius norm */
    void *context;
    error_norm norm;
} black_box;

typedef struct {
    sparse_matrix
        *series;  /* owned, with no remainder; NULL if an evaluation failed or time ran out */
    double error; /* a guess, in the function's norm */
    double gains[SPARSE_VARIABLES]; /* of halving each variable's range, in proportion */
} interpolant;

/* Stops once `error` is at most the tolerance, or after about `most` evaluations. */
interpolant interpolate(const black_box *function, double tolerance, int most,
                        const budget *limits);

/* A new series without the smallest terms, whose measures come to at most `tolerance` in
 * that norm. They are forgotten, and not moved to the remainder. */
sparse_matrix *thinned_series(const sparse_matrix *series, term_measure *measure, void *context,
                              error_norm norm, double tolerance);

#endif
