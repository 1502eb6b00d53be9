/* Taylor models: matrices of polynomials in a cell's local coordinates, with a remainder.
 *
 * Every coefficient is exact but the constant one, whose radius is the remainder. A model encloses
 * a function when, at each u in [-1, 1]^dimension, the function's value lies within the remainder
 * of the polynomial's. The function need not be smooth. Operations preserve enclosure, take
 * operands of one basis, and allow the output to be an operand. */
#ifndef DRLQR_ARITH_TAYLOR_MODEL_H
#define DRLQR_ARITH_TAYLOR_MODEL_H

#include "src/arith/taylor/cell.h"

typedef struct {
    const taylor_basis *basis;
    int rows, columns;
    arb_ptr coefficients; /* basis->count for each entry in turn, row-major */
} taylor_model;

static inline arb_ptr taylor_entry(const taylor_model *model, int row, int column) {
    return model->coefficients + (slong)(row * model->columns + column) * model->basis->count;
}

/* Starts as zero. */
void taylor_init(taylor_model *model, const taylor_basis *basis, int rows, int columns);
void taylor_clear(taylor_model *model);

void taylor_set(taylor_model *model, const taylor_model *source);
void taylor_set_constant(taylor_model *model, const arb_mat_t constant);
bool taylor_is_finite(const taylor_model *model);

/* The matrix of coefficients of one term. After setting inexact ones, call taylor_sweep. */
void taylor_get_term(arb_mat_t matrix, const taylor_model *model, int term);
void taylor_set_term(taylor_model *model, int term, const arb_mat_t matrix);

/* Moves the radii of all coefficients into the remainder. */
void taylor_sweep(taylor_model *model);

/* Keeps the polynomial alone, which then encloses nothing but itself. */
void taylor_drop_remainder(taylor_model *model);

/* Changes to a basis of another degree. Terms that it lacks go into the remainder. */
void taylor_change_degree(taylor_model *model, const taylor_model *source);

/* Copies the block of `source` at (row, column) that has the shape of `block`, or the reverse. */
void taylor_get_block(taylor_model *block, const taylor_model *source, int row, int column);
void taylor_set_block(taylor_model *target, const taylor_model *block, int row, int column);

/* Here the output is not the operand. */
void taylor_transpose(taylor_model *transposed, const taylor_model *model);

void taylor_add(taylor_model *sum, const taylor_model *left, const taylor_model *right, slong prec);
void taylor_sub(taylor_model *difference, const taylor_model *left, const taylor_model *right,
                slong prec);
void taylor_scale(taylor_model *scaled, const taylor_model *model, const arb_t factor, slong prec);
void taylor_add_identity(taylor_model *model, slong prec);

/* left right, and left' right. Zero coefficients cost little, so constants need no special call. */
void taylor_mul(taylor_model *product, const taylor_model *left, const taylor_model *right,
                slong prec);
void taylor_transposed_mul(taylor_model *product, const taylor_model *left,
                           const taylor_model *right, slong prec);

/* outer' inner outer, for an `inner` that encloses a symmetric function. */
void taylor_congruence(taylor_model *product, const taylor_model *inner, const taylor_model *outer,
                       slong prec);

/* The 1 by 1 model of tr(model' weight). */
void taylor_dot(taylor_model *dot, const taylor_model *model, const arb_mat_t weight, slong prec);

/* Balls that contain the function on the whole cell, and at local coordinates in [-1, 1]. */
void taylor_range(arb_mat_t range, const taylor_model *model, slong prec);
void taylor_evaluate(arb_mat_t value, const taylor_model *model, const double *local, slong prec);

/* The integral over the cell, given its cell_moments. */
void taylor_integrate(arb_mat_t integral, const taylor_model *model, arb_srcptr moments,
                      slong prec);

/* The same function on cell_half(axis, side). The remainder does not shrink. */
void taylor_restrict(taylor_model *half, const taylor_model *model, int axis, int side, slong prec);

/* Adds to scores[i] the share of axis i in the terms of degree `from` and above, times `weight`:
 * a guide to which axis to split. */
void taylor_score_axes(double *scores, const taylor_model *model, int from, double weight);

#endif
