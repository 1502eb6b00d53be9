#include "verify/search/wide/robust_loop.h"

#include <math.h>

#include "src/base/memory.h"
#include "verify/check/fields.h"
#include "verify/search/wide/deviation.h"

static const double RIDGE = 1e-6;

static void make_definite(double *matrix, int n) {
    double largest = 0;
    for (int i = 0; i < n; i++)
        largest = fmax(largest, matrix[i * n + i]);
    for (int i = 0; i < n; i++) {
        double *entry = &matrix[i * n + i];
        *entry = *entry > 0 ? *entry * (1 + RIDGE) : largest > 0 ? RIDGE * largest : 1;
    }
}

static deviation_guide guide_of(const robust_analysis *state, robust_side side,
                                const lqr_loop *loop) {
    const deviation_problem *problem = &state->problems[side];
    const bool value = side == SIDE_VALUE;
    return (deviation_guide){problem->spread,
                             problem->closed_loop,
                             loop,
                             value ? lqr_loop_lyapunov_cost : lqr_loop_lyapunov_covariance,
                             value ? loop->cost_to_go : loop->covariance,
                             value ? loop->covariance : loop->cost_to_go};
}

static void bound_side(robust_analysis *state, json_t *sides, robust_side side,
                       const lqr_loop *loop, const budget *limits) {
    const int n = loop->weights->nx, groups = state->spread.groups;
    const deviation_guide guide = guide_of(state, side, loop);
    double *forcing = doubles_new(2 * (n * n + groups)), *bound = forcing + n * n;
    double *forcing_scales = bound + n * n, *scales = forcing_scales + groups;
    deviation_propose_forcing(forcing_scales, &guide);
    robust_set_forcing(state, side, forcing_scales);
    ball_matrix_get_doubles(forcing, state->forcing[side]);
    const bool bounded = deviation_propose(bound, scales, &guide, forcing, limits) &&
                         robust_check_bound(state, side, bound, scales);
    if (sides)
        json_array_append_new(
            sides, json_pack("{so so* so*}", "forcing", doubles_to_json(forcing_scales, groups),
                             "bound", bounded ? symmetric_to_json(bound, n) : NULL, "scales",
                             bounded ? doubles_to_json(scales, groups) : NULL));
    free(forcing);
}

static void bound_sides(robust_analysis *state, json_t *sides, const arb_mat_t gain,
                        const budget *limits) {
    const ball_weights *weights = state->nominal.weights;
    const int nx = weights->nx, nu = weights->nu, order = nx + nu;
    lqr_weights near = {nx, nu, doubles_new(order * order), doubles_new(nx * nx)};
    double *theta = doubles_new(nx * order), *near_gain = doubles_new(nu * nx);
    ball_matrix_get_doubles(near.cost, weights->cost);
    ball_matrix_get_doubles(near.noise, weights->noise);
    ball_matrix_get_doubles(theta, state->model->nominal);
    ball_matrix_get_doubles(near_gain, gain);
    lqr_loop loop;
    lqr_loop_init(&loop, &near);
    if (lqr_loop_solve(&loop, theta, near_gain)) {
        make_definite(loop.covariance, nx);
        make_definite(loop.cost_to_go, nx);
        for (robust_side side = 0; side < SIDE_COUNT && !budget_spent(limits); side++)
            bound_side(state, sides, side, &loop, limits);
    }
    lqr_loop_clear(&loop);
    lqr_weights_clear(&near);
    free(theta);
    free(near_gain);
}

bool robust_loop_solve(robust_loop *result, json_t *sides, const wide_model *model,
                       const ball_weights *weights, const arb_mat_t gain, const budget *limits,
                       slong prec) {
    if (budget_spent(limits))
        return false;
    robust_analysis state;
    robust_analysis_init(&state, model, weights, gain, prec);
    if (state.solved)
        bound_sides(&state, sides, gain, limits);
    const bool stable = robust_conclude(result, &state);
    robust_analysis_clear(&state);
    return stable;
}
