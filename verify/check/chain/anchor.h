/* The constants of the theorem at one gain, summed over a partition of Theta. */
#ifndef DRLQR_VERIFY_CHECK_CHAIN_ANCHOR_H
#define DRLQR_VERIFY_CHECK_CHAIN_ANCHOR_H

#include "bounds/certified/chain.h"
#include "verify/check/chain/cell.h"

/* Nothing in it is trusted. */
typedef struct {
    double *offset; /* of the gain from K0, in the frame */
    int *tree;      /* the partition, as in src/problem/sparse/box.h */
    int tree_length;
    anchor_tolerance tolerance;
} anchor_witness;

void anchor_witness_clear(anchor_witness *witness);

/* Sets all of `anchor` but its miss, and `gradient` to within *error of the gradient of J_DR. False
 * unless the gain is proved to stabilize all of Theta, with finite constants and in time. */
bool anchor_enclose(chain_anchor *anchor, double *gradient, double *error,
                    const anchor_witness *witness, const chain_frame *frame, const budget *limits);

#endif
