/* The operations of an expression, on scalar sparse matrices. */
#ifndef DRLQR_ARITH_SPARSE_FUNCTION_H
#define DRLQR_ARITH_SPARSE_FUNCTION_H

#include "src/arith/sparse/product.h"
#include "src/base/enclosure.h"
#include "src/expr/expr.h"

/* One function, known in two ways. A plain interval knows, as a series may not, that a square is
 * not negative. */
typedef struct {
    sparse_matrix *series; /* 1 by 1 */
    enclosure range;
} sparse_scalar;

/* The constant ball, or middle + half * (variable), whose range is `range`. */
void sparse_scalar_init_ball(sparse_scalar *scalar, const arb_t value);
void sparse_scalar_init_variable(sparse_scalar *scalar, int variable, const arb_t middle,
                                 const arb_t half, const enclosure *range);

/* Initializes `result`, whose range is finite only if the operation is proved defined everywhere.
 * `right` is NULL for a unary operation. The remainder aims at `tolerance` times the amount by
 * which the result varies. The ranges of the operands may be narrowed. */
void sparse_scalar_init_applied(sparse_scalar *result, expr_op op, sparse_scalar *left,
                                sparse_scalar *right, double tolerance, sparse_effort *effort);

void sparse_scalar_clear(sparse_scalar *scalar);

#endif
