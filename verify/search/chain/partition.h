/* Splits Theta into the cells on which an anchor's constants are proved. */
#ifndef DRLQR_VERIFY_SEARCH_CHAIN_PARTITION_H
#define DRLQR_VERIFY_SEARCH_CHAIN_PARTITION_H

#include "verify/check/chain/anchor.h"

/* With one or two, accuracy is cheap. A set has none. */
bool has_few_parameters(const drlqr_instance *instance);

/* How many cells are worth their cost for a plant of this size; at least 1. */
int affordable_cells(const chain_frame *frame);

/* Sets the witness's tree for its offset: up to `wanted` cells where the closed loop varies most,
 * and more where stability is not proved without. False when it is not proved with them either. */
bool propose_partition(anchor_witness *witness, const chain_frame *frame, int wanted,
                       const budget *limits);

#endif
