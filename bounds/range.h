/* Interval arithmetic on the ends of enclosures. Unlike balls, a wide or half-infinite interval
 * keeps its sign and its finite end. Outputs may alias inputs. */
#ifndef DRLQR_BOUNDS_RANGE_H
#define DRLQR_BOUNDS_RANGE_H

#include "src/base/enclosure.h"
#include "src/expr/expr.h"

/* Zero times infinity is zero: an infinite end stands for an unknown, finite number. */
void range_mul(enclosure *result, const enclosure *left, const enclosure *right, slong prec);
void range_div(enclosure *result, const enclosure *left, const enclosure *right, slong prec);
void range_sub(enclosure *result, const enclosure *left, const enclosure *right, slong prec);

/* Raises both ends to at least `least`. */
void range_raise(enclosure *value, slong least);

/* Encloses the values of `root` wherever it is defined. Rational operations, constant powers, sqrt,
 * log, min and max are enclosed; anything else gives (-inf, inf). */
void range_evaluate(enclosure *value, const expr_pool *pool, expr_id root,
                    const enclosure *variables, slong prec);

#endif
