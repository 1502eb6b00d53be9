/* Interval arithmetic on end points. A ball cannot hold [0, 1e14] without going below zero, and a
 * narrow spike such as exp(-(x / 1e-7)^2) needs just that.
 *
 * The result is (-inf, inf) where the operation may be undefined. It is not an operand. */
#ifndef DRLQR_ARITH_TAYLOR_RANGE_H
#define DRLQR_ARITH_TAYLOR_RANGE_H

#include "src/base/enclosure.h"
#include "src/expr/expr.h"

/* `right` is NULL for a unary operation. */
void range_apply(enclosure *result, expr_op op, const enclosure *left, const enclosure *right,
                 slong prec);

/* Whether the interval is one integer of modest size, and which. */
bool range_is_integer(slong *value, const enclosure *range);

#endif
