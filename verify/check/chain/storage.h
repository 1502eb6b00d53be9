/* Stability on a cell, and how much its closed loops amplify, from one storage function: a series
 * X with X - F' X F near I. docs/proofs/chain.md derives the bounds. */
#ifndef DRLQR_VERIFY_CHECK_CHAIN_STORAGE_H
#define DRLQR_VERIFY_CHECK_CHAIN_STORAGE_H

#include "verify/check/chain/frame.h"

/* Upper bounds, for every system of the cell. */
typedef struct {
    double loop_gain;     /* on the H-infinity norm of (zI - F)^-1 B */
    double energy;        /* on the root of the norm of the sum of F'^k F^k */
    double amplification; /* on the sum of F^k D F'^k over D, both in the Frobenius norm */
} storage_bounds;

/* True when the gain is proved to stabilize the whole cell, and the bounds are then finite. */
bool storage_prove(storage_bounds *bounds, const chain_frame *frame, const chain_cell *cell,
                   const double *offset, const budget *limits);

/* What one product may take, and what one bound on an eigenvalue of a matrix of this order may. */
sparse_effort product_effort(const budget *limits);
sparse_effort eigenvalue_effort(int order, const budget *limits);

/* The tolerance of a closed loop that serves for a first look. */
#define ROUGH_MODEL 1e-4

#endif
