/* The operations of expressions on 1 by 1 Taylor models. */
#ifndef DRLQR_ARITH_TAYLOR_FUNCTION_H
#define DRLQR_ARITH_TAYLOR_FUNCTION_H

#include "src/arith/taylor/model.h"
#include "src/base/enclosure.h"
#include "src/expr/expr.h"

/* A model and an interval that enclose the same function. */
typedef struct {
    taylor_model model;
    enclosure range;
} taylor_value;

void taylor_value_init(taylor_value *value, const taylor_basis *basis);
void taylor_value_clear(taylor_value *value);

/* Narrows the interval by the model. Where the model is the wider of the two, replaces it by the
 * interval and returns false. */
bool taylor_value_reconcile(taylor_value *value, slong prec);

/* Sets model and interval, without reconciling them. `right` is NULL for a unary operation.
 * `result` is not an operand. */
void taylor_value_apply(taylor_value *result, expr_op op, const taylor_value *left,
                        const taylor_value *right, slong prec);

#endif
