/* The number of steps and the batch size that a chain makes cheapest. */
#ifndef DRLQR_VERIFY_SEARCH_CHAIN_SCHEDULE_H
#define DRLQR_VERIFY_SEARCH_CHAIN_SCHEDULE_H

#include "bounds/certified/chain.h"

typedef struct {
    double steps, batch;
    double gradients; /* their product; INFINITY when there are none */
} chain_schedule;

/* Values for which chain_gap is at most epsilon. */
chain_schedule cheapest_schedule(const anchor_chain *chain, double epsilon, double delta);

#endif
