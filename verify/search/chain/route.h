/* The noise-free path of the update, on a sample of systems in floating point. Like all of this
 * folder, it proposes and proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_CHAIN_ROUTE_H
#define DRLQR_VERIFY_SEARCH_CHAIN_ROUTE_H

#include "verify/check/chain/frame.h"

typedef struct {
    double eta;                   /* that gets near the minimizer in the fewest steps */
    double curvature, smoothness; /* at the minimizer, in the frame */
    double distance;              /* to it from K0, likewise */
    double minimum;               /* its cost */
} route;

/* NULL, or why a short chain will not lead to within epsilon of a minimum, as a static clause. */
const char *route_plan(route *plan, const chain_frame *frame, double epsilon, const budget *limits);

/* The gain at an offset, in the user's coordinates. */
void route_gain(double *gain, const chain_frame *frame, const double *offset);

#endif
