#include "verify/search/global/ends.h"

#include <stdlib.h>

#include "src/arith/ball_matrix.h"
#include "verify/check/system/ball_loop.h"
#include "verify/search/enclose/quantities.h"

static const double MEAN_LQR_TOLERANCE = 1e-4;

cost_bounds prove_gain_cost(json_t **proof, const drlqr_instance *instance, const double *gain,
                            double tolerance, const budget *limits) {
    arb_mat_t exact;
    enclosure cost;
    stability status;
    arb_mat_init(exact, instance->nu, instance->nx);
    enclosure_init(&cost);
    ball_matrix_set_doubles(exact, gain);
    *proof = enclose_cost_with_proof(&cost, &status, instance, exact, tolerance, limits,
                                     tolerance < 1e-10 ? 2 * DEFAULT_PRECISION : DEFAULT_PRECISION);
    const cost_bounds bounds = {enclosure_lower(&cost), status.stable == VERDICT_PROVED
                                                            ? enclosure_upper(&cost)
                                                            : INFINITY};
    free(status.witness);
    enclosure_clear(&cost);
    arb_mat_clear(exact);
    return bounds;
}

double prove_mean_lqr_bound(json_t **proof, const drlqr_instance *instance, const budget *limits) {
    double bound = -INFINITY;
    *proof = noise_is_semidefinite(instance)
                 ? prove_optimal_floor(&bound, instance, MEAN_LQR_TOLERANCE, limits)
                 : json_array();
    return bound;
}
