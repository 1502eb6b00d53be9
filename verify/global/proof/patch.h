/* Pieces of Theta, each with what holds there for every gain. A patch is a cell of the parameters,
 * or one system of a set. On a usable patch, every stabilizing K has
 *
 *     J(K, theta) >= tr(X Sigma_w) + tr(H (K - G) Sigma_K (K - G)'),   H >= curvature_floor I > 0,
 *
 * for polynomials X, G and H near the Riccati solution, the LQR gain and R + B' X B. */
#ifndef DRLQR_VERIFY_GLOBAL_PROOF_PATCH_H
#define DRLQR_VERIFY_GLOBAL_PROOF_PATCH_H

#include <stdatomic.h>

#include "verify/global/proof/frame.h"

typedef struct patch {
    cell box;
    const struct patch *parent;
    int parent_axis, side;
    _Atomic(struct patch *) halves[CELL_MAX_DIMENSION][2];

    interval *moments; /* the first is its probability */
    bool usable;
    poly *dynamics, *input; /* A and B */
    poly *gain, *curvature; /* G and H */
    double curvature_floor;
    interval baseline; /* the integral of tr(X Sigma_w) */

    /* Guides for the search. */
    double baseline_loss; /* about how far the baseline is below the LQR cost */
    int best_axis;        /* to halve, or -1 */
} patch;

/* The patches made so far. Each is made when first asked for, by any thread. */
typedef struct {
    const working_frame *frame;
    int root_count;
    _Atomic(patch *) *roots;
    atomic_long bytes; /* roughly, in patches other than the roots */
} patch_atlas;

void atlas_init(patch_atlas *atlas, const working_frame *frame);
void atlas_clear(patch_atlas *atlas);

/* The roots partition Theta. */
const patch *atlas_root(patch_atlas *atlas, int index);

/* NULL when the patch cannot be halved along that axis. */
const patch *atlas_half(patch_atlas *atlas, const patch *whole, int axis, int side);

/* Forgets all but the roots, if they take much memory. No patch may be in use. */
void atlas_trim(patch_atlas *atlas);

#endif
