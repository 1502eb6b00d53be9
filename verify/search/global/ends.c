#include "verify/search/global/ends.h"

#include <stdlib.h>

#include "verify/check/system/ball_loop.h"
#include "verify/search/enclose/quantities.h"

static const double MEAN_LQR_TOLERANCE = 1e-4;

cost_bounds prove_gain_cost(json_t **proof, const drlqr_instance *instance, const double *gain,
                            double tolerance, const budget *limits) {
    enclosure cost;
    stability status;
    enclosure_init(&cost);
    *proof = enclose_cost_of_doubles(&cost, &status, instance, gain, tolerance, limits,
                                     tolerance < 1e-10 ? FINE_PRECISION : DEFAULT_PRECISION);
    const cost_bounds bounds = {enclosure_lower(&cost), status.stable == VERDICT_PROVED
                                                            ? enclosure_upper(&cost)
                                                            : INFINITY};
    free(status.witness);
    enclosure_clear(&cost);
    return bounds;
}

double prove_mean_lqr_bound(json_t **proof, const drlqr_instance *instance, const budget *limits) {
    double bound = -INFINITY;
    *proof = noise_is_semidefinite(instance)
                 ? prove_optimal_floor(&bound, instance, MEAN_LQR_TOLERANCE, limits)
                 : json_array();
    return bound;
}
