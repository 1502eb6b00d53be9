/* Products of sparse matrices. Pairs of small terms are bounded, and not multiplied. */
#ifndef DRLQR_ARITH_SPARSE_PRODUCT_H
#define DRLQR_ARITH_SPARSE_PRODUCT_H

#include "src/arith/sparse/matrix.h"
#include "src/base/budget.h"

/* Work is counted in operations, weighted so that one unit takes about a nanosecond. Past either
 * limit an operation still returns a valid result, with a larger remainder. */
typedef struct {
    double most;           /* for one operation */
    const budget *limits;  /* may be NULL */
    double spent;          /* each operation adds its own */
    const sparse_law *law; /* NULL unless deviations are wanted */
} sparse_effort;

bool sparse_effort_expired(const sparse_effort *effort);

/* left * right. What is left out adds about `tolerance` to the remainder's Frobenius norm; or,
 * under a law, that to the deviation's and up to SPARSE_LEEWAY times as much to the remainder's. */
sparse_matrix *sparse_product(const sparse_matrix *left, const sparse_matrix *right,
                              double tolerance, sparse_effort *effort);

/* left' * right, and left * middle * right. */
sparse_matrix *sparse_transposed_product(const sparse_matrix *left, const sparse_matrix *right,
                                         double tolerance, sparse_effort *effort);
sparse_matrix *sparse_triple_product(const sparse_matrix *left, const sparse_matrix *middle,
                                     const sparse_matrix *right, double tolerance,
                                     sparse_effort *effort);

/* outer' * inner * outer, for a symmetric `inner`. */
sparse_matrix *sparse_congruence(const sparse_matrix *inner, const sparse_matrix *outer,
                                 double tolerance, sparse_effort *effort);

/* The scalar tr(left' right). */
sparse_matrix *sparse_dot(const sparse_matrix *left, const sparse_matrix *right, double tolerance,
                          sparse_effort *effort);

/* How much the symmetric form V grows in one step: with M = [I 0] + step, this is
 * M' V M - diag(V, 0). Errors scale with `step`, which is small when the time step is. */
sparse_matrix *sparse_growth(const sparse_matrix *form, const sparse_matrix *step, double tolerance,
                             sparse_effort *effort);

/* An upper bound on the Frobenius norm everywhere. */
double sparse_norm_up(const sparse_matrix *matrix);

#endif
