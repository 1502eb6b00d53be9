/* What the files of this folder share. */
#ifndef DRLQR_EXPR_INTERNAL_H
#define DRLQR_EXPR_INTERNAL_H

#include "src/expr/expr.h"

/* Nodes made from now on carry this line. */
void pool_set_line(expr_pool *pool, int line);

/* The node as given, with no folding. */
expr_id pool_operation(expr_pool *pool, expr_op op, expr_id left, expr_id right);

/* One operation, exactly. False when the result is undefined, is not known to be rational, or
 * would pass about `max_bits` bits. `right` is ignored for a unary operation. */
bool rational_apply(fmpq_t value, expr_op op, const fmpq_t left, const fmpq_t right,
                    ulong max_bits);

/* The value of a decimal that decimal_length measured. Fails past the limits on digits and
 * exponent. */
bool decimal_value(fmpq_t value, const char *source, size_t length, drlqr_error *error);

/* "sin", "min" and so on; NULL for an operator or a leaf. */
const char *function_name(expr_op op);

#endif
