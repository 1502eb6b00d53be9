/* Proposes the witness of a system's own optimal cost. */
#ifndef DRLQR_VERIFY_SEARCH_SYSTEM_RICCATI_H
#define DRLQR_VERIFY_SEARCH_SYSTEM_RICCATI_H

#include "verify/check/system/riccati.h"

/* A gain near the optimal one for the midpoint of theta, in doubles. False when none was found. */
bool riccati_propose_gain(double *gain, const ball_weights *weights, const arb_mat_t theta);

/* riccati_optimal_cost, from that gain. */
bool ball_optimal_cost(enclosure *cost, const ball_weights *weights, const arb_mat_t theta,
                       slong prec);

#endif
