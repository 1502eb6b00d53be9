/* Pieces of Theta, each with what holds there for every gain. A piece is a cell of the parameters,
 * or one system of a set. On a usable piece, every stabilizing K has
 *
 *     J(K, theta) >= tr(X Sigma_w) + tr(H (K - G) Sigma_K (K - G)'),   H >= curvature_floor I > 0,
 *
 * for polynomials X, G and H near the Riccati solution, the LQR gain and R + B' X B. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_PIECE_H
#define DRLQR_VERIFY_CHECK_GLOBAL_PIECE_H

#include <stdatomic.h>

#include "verify/check/global/frame.h"

typedef struct theta_piece {
    cell box;
    const struct theta_piece *parent;
    int parent_axis, side;
    _Atomic(struct theta_piece *) halves[CELL_MAX_DIMENSION][2];

    interval *moments; /* the first is its probability */
    bool usable;
    poly *dynamics, *input; /* A and B */
    poly *gain, *curvature; /* G and H */
    double curvature_floor;
    interval baseline; /* the integral of tr(X Sigma_w) */

    /* Guides for the search. */
    double baseline_loss; /* about how far the baseline is below the LQR cost */
    int best_axis;        /* to halve, or -1 */
} theta_piece;

/* The pieces made so far. Each is made when first asked for, by any thread. */
typedef struct {
    const working_frame *frame;
    int root_count;
    _Atomic(theta_piece *) *roots;
    atomic_long bytes; /* roughly, in pieces other than the roots */
} piece_atlas;

void atlas_init(piece_atlas *atlas, const working_frame *frame);
void atlas_clear(piece_atlas *atlas);

/* The roots partition Theta. */
const theta_piece *atlas_root(piece_atlas *atlas, int index);

/* NULL when the piece cannot be halved along that axis. */
const theta_piece *atlas_half(piece_atlas *atlas, const theta_piece *whole, int axis, int side);

/* Forgets all but the roots, if they take much memory. No piece may be in use. */
void atlas_trim(piece_atlas *atlas);

#endif
