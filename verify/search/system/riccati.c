#include "verify/search/system/riccati.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/lqr/loop.h"

bool riccati_propose_gain(double *gain, const ball_weights *weights, const arb_mat_t theta) {
    const int nx = weights->nx, order = nx + weights->nu;
    double *cost = doubles_new(order * order), *noise = doubles_new(nx * nx);
    double *system = doubles_new(nx * order);
    ball_matrix_get_doubles(cost, weights->cost);
    ball_matrix_get_doubles(noise, weights->noise);
    ball_matrix_get_doubles(system, theta);
    const lqr_weights rounded = {.nx = nx, .nu = weights->nu, .cost = cost, .noise = noise};
    const bool found = arb_mat_is_finite(theta) && lqr_optimal(gain, NULL, &rounded, system);
    free(cost);
    free(noise);
    free(system);
    return found;
}

bool ball_optimal_cost(enclosure *cost, const ball_weights *weights, const arb_mat_t theta,
                       slong prec) {
    double *gain = doubles_new(weights->nu * weights->nx);
    enclosure_set_doubles(cost, -INFINITY, INFINITY);
    const bool enclosed = riccati_propose_gain(gain, weights, theta) &&
                          riccati_optimal_cost(cost, weights, theta, gain, prec);
    free(gain);
    return enclosed;
}
