/* The ends of the bracket that come from enclosures over Theta, with no branching on gains. Each
 * sets `proof` to a new reference. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_ENDS_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_ENDS_H

#include <jansson.h>

#include "src/arith/interval.h"
#include "verify/check/global/result.h"

typedef struct {
    double lower, upper;
} cost_bounds;

/* The cost of a gain of exact doubles, aiming at this relative width. The upper end is finite only
 * if the gain is proved to stabilize Theta. */
cost_bounds prove_gain_cost(json_t **proof, const drlqr_instance *instance, const double *gain,
                            double tolerance, const budget *limits);

/* A lower bound on J_star from each system's own optimal cost, or -INFINITY. */
double prove_mean_lqr_bound(json_t **proof, const drlqr_instance *instance, const budget *limits);

#endif
