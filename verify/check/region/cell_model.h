/* One cell of Theta in a patch's coordinates: theta = [F B] as a polynomial in the cell's local
 * coordinates u, so that the closed loop at w is F - B w. */
#ifndef DRLQR_VERIFY_CHECK_REGION_CELL_MODEL_H
#define DRLQR_VERIFY_CHECK_REGION_CELL_MODEL_H

#include "verify/check/region/frame.h"

/* Cells in order tile [0, 2^MAX_CELL_DEPTH): one of depth k starts at a multiple of its length,
 * 2^(MAX_CELL_DEPTH - k), whose leading bits say which halves it lies in. In a set, `place` is
 * the index of the system. */
typedef struct {
    int depth;
    int64_t place;
} cell_address;

/* False unless the cells are exactly a partition of Theta. */
bool cell_addresses(cell_address *addresses, const patch_witness *patch,
                    const drlqr_instance *instance);

typedef struct {
    int count;             /* terms of the frame's cell_basis */
    arb_mat_struct *balls; /* one for each; the first holds the remainder */
    double *theta;         /* their midpoints */
    /* The norm of theta [I; -w] for the terms of each degree in u. What the doubles leave out
     * counts as one degree past the last. */
    majorant size[MAX_CELL_DEGREE + 2];
    interval *moments; /* of each term; the first is the cell's probability */
} cell_model;

/* False when theta is not enclosed on the cell. Clear the model either way. */
bool cell_model_init(cell_model *model, const patch_frame *frame, cell_address address);
void cell_model_clear(cell_model *model);

/* Checks that X > 0 and theta' X theta < diag(X - I, g^2 I) on the whole cell, with 0 < g < 1.
 * Then F - B w is stable for |w| <= 1, and `covariance` bounds the nuclear norm of its Sigma.
 * False implies nothing. */
bool cell_small_gain(majorant *covariance, const cell_model *model, const patch_frame *frame,
                     const cell_witness *witness);

#endif
