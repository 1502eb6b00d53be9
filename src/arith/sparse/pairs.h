/* Which pairs of terms of a product are multiplied, and bounds on the others. For product.c. */
#ifndef DRLQR_ARITH_SPARSE_PAIRS_H
#define DRLQR_ARITH_SPARSE_PAIRS_H

#include "src/arith/sparse/matrix.h"

typedef struct {
    const sparse_matrix *matrix;
    double *bound;       /* on the sum of the absolute coefficients, with the remainder */
    ranked_term *ranked; /* by falling size */
    double *tail;        /* tail[k] is the sum of the sizes from ranked[k] on */
    double *squares;     /* and squares[k] that of their squares */
    uint32_t *support;   /* for each term, a bit for each variable in it */
} factor;

typedef struct {
    double sum, deviation; /* that what is left out may have */
    double pairs;
} allowance;

/* The left term of rank i meets the right terms of ranks below kept[i], which never rises. */
typedef struct {
    factor left, right;
    int *kept;
    double count;
} term_pairs;

void term_pairs_init(term_pairs *pairs, const sparse_matrix *left, const sparse_matrix *right,
                     allowance allowed);
void term_pairs_clear(term_pairs *pairs);

/* Each adds a bound on the sum of the other pairs: everywhere, or in the root mean square. It is a
 * sum of nonnegative products in floating point, which the caller rounds up. */
void add_skipped_remainder(double *sum, const term_pairs *pairs);
void add_skipped_deviation(double *sum, const term_pairs *pairs, const sparse_law *law);

#endif
