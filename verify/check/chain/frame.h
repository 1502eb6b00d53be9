/* The problem in coordinates where the update K <- K - eta left g right is a plain gradient step.
 *
 * With left = S S' and right = (T T')^-1, the state is T z, the input is S v, and a gain K becomes
 * S^-1 K T. A gain is named by its offset from K0 there, in exact doubles. */
#ifndef DRLQR_VERIFY_CHECK_CHAIN_FRAME_H
#define DRLQR_VERIFY_CHECK_CHAIN_FRAME_H

#include "src/problem/sparse/model.h"

/* Read-only once made. */
typedef struct {
    const drlqr_instance *instance;
    int nx, nu;
    coordinates maps;
    sparse_matrix *cost, *noise, *start; /* [Q S; S' R], Sigma_w and K0 */
} chain_frame;

/* NULL when a chain can be tried for this instance; otherwise why not, as a static clause. All else
 * in this folder needs that. */
const char *chain_obstacle(const drlqr_instance *instance);

/* NULL stands for the identity. The frame serves all symmetric matrices that round to these, such
 * as the decimals that they are printed as. False unless both are symmetric and all those are
 * proved positive definite. Clear the frame either way. */
bool chain_frame_init(chain_frame *frame, const drlqr_instance *instance, const double *left,
                      const double *right);
void chain_frame_clear(chain_frame *frame);

/* A part of Theta: a box of parameters, or one system of a set. */
typedef struct {
    sparse_box box; /* of dimension 0 in a set */
    int system;
} chain_cell;

/* A new list of the cells of a partition (box.h), or NULL if it is none. A set has one cell for
 * each system, whatever the tree. */
chain_cell *chain_cells(int *count, const drlqr_instance *instance, const int *tree, int length);
interval chain_cell_mass(const chain_cell *cell, const drlqr_instance *instance);

/* The systems of a cell under one gain, with F = A - B K. */
typedef struct {
    sparse_matrix *closing; /* [I; -K] */
    sparse_matrix *step;    /* F - I */
    sparse_matrix *input;   /* B */
} closed_loop;

/* The remainders aim at `tolerance` times the size of [A - I, B]. */
void closed_loop_init(closed_loop *loop, const chain_frame *frame, const chain_cell *cell,
                      const double *offset, double tolerance, sparse_effort *effort);
void closed_loop_clear(closed_loop *loop);

#endif
