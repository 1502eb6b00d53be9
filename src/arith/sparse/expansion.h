/* Multiplies out the chosen pairs of terms, in floating point. For product.c. */
#ifndef DRLQR_ARITH_SPARSE_EXPANSION_H
#define DRLQR_ARITH_SPARSE_EXPANSION_H

#include "src/arith/sparse/pairs.h"
#include "src/arith/sparse/product.h"

/* But for rounding, the pairs add up to `terms`, and `dropped`, and a part within `omitted`. */
typedef struct {
    sparse_matrix *terms; /* with no remainder */
    dropped_terms dropped;
    double *omitted; /* the absolute values of all that found no term */
    double added;    /* how many times a coefficient, or `omitted`, was added to */
    bool late;       /* time ran out, so none of this holds */
} sparse_expansion;

/* The result does not depend on the number of threads. */
sparse_expansion sparse_expand(const term_pairs *pairs, allowance allowed,
                               const sparse_effort *effort);
void sparse_expansion_clear(sparse_expansion *sum);

#endif
