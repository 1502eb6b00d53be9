/* Lays a chain of anchors along the noise-free path from K0. Each is handed to the checker, whose
 * enclosure of the gradient places the next. Only the checker concludes. */
#ifndef DRLQR_VERIFY_SEARCH_CHAIN_FOLLOW_H
#define DRLQR_VERIFY_SEARCH_CHAIN_FOLLOW_H

#include "src/base/decimal.h"
#include "verify/check/chain/chain.h"

typedef struct {
    double epsilon, delta;
    bool tight_costs; /* they are to be compared with a bracket of J_star */
} chain_request;

typedef struct {
    const char *obstacle; /* NULL, or why the chain does not reach epsilon, as a static clause */
    decimal eta;
    anchor_chain proved;
    json_t *witness;
    double *last_gain; /* near the minimizer, in the user's coordinates */
} chain_proof;

/* Always clear the proof. */
void chain_prove(chain_proof *proof, const chain_frame *frame, const chain_request *request,
                 const budget *limits);
void chain_proof_clear(chain_proof *proof);

#endif
