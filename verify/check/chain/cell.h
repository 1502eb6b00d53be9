/* The cost and its derivatives at one gain, over one cell of Theta. Means are under the law given
 * the cell, and norms are the frame's. docs/proofs/chain.md derives the bounds. */
#ifndef DRLQR_VERIFY_CHECK_CHAIN_CELL_H
#define DRLQR_VERIFY_CHECK_CHAIN_CELL_H

#include "verify/check/chain/storage.h"

/* Upper bounds on a nonnegative function of the system. */
typedef struct {
    double mean, root_mean_square, most;
} size_bounds;

/* The errors to aim at. With 0 for the Hessian, it is not enclosed. */
typedef struct {
    double cost, gradient, hessian;
} anchor_tolerance;

typedef struct {
    double loop_gain;
    size_bounds second, third; /* the derivatives at 0 of the cost's majorant */
    interval cost;             /* the mean */
    double *gradient;          /* near the mean gradient, */
    double gradient_error;     /* and within this of it */
    size_bounds scatter;       /* the distance of a system's gradient from `gradient` */
    sparse_matrix *hessian;    /* NULL, or a constant whose quadratic form is within */
    double hessian_error;      /* this of the mean Hessian's on unit vectors */
} cell_findings;

/* False unless the gain is proved to stabilize the cell. Clear the findings either way. */
bool cell_enclose(cell_findings *found, const chain_frame *frame, const chain_cell *cell,
                  const double *offset, anchor_tolerance tolerance, const budget *limits);
void cell_findings_clear(cell_findings *found);

#endif
