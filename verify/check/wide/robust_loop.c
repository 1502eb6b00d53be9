#include "verify/check/wide/robust_loop.h"

#include "src/arith/ball_matrix.h"

void robust_loop_init(robust_loop *result, int nx, int nu) {
    enclosure_init(&result->cost_mean);
    enclosure_init(&result->cost_range);
    arb_mat_init(result->gradient, nu, nx);
    arb_mat_indeterminate(result->gradient);
}

void robust_loop_clear(robust_loop *result) {
    enclosure_clear(&result->cost_mean);
    enclosure_clear(&result->cost_range);
    arb_mat_clear(result->gradient);
}

void robust_analysis_init(robust_analysis *state, const wide_model *model,
                          const ball_weights *weights, const arb_mat_t gain, slong prec) {
    const int nx = weights->nx;
    ball_loop *nominal = &state->nominal;
    *state = (robust_analysis){.model = model, .prec = prec};
    ball_loop_init(nominal, weights);
    state->solved = ball_loop_solve(nominal, model->nominal, gain, prec) == VERDICT_PROVED;
    arb_mat_init(state->feedback, nx + weights->nu, nx);
    ball_feedback(state->feedback, gain);
    arb_mat_init(state->transposed, nx, nx);
    arb_mat_transpose(state->transposed, nominal->closed_loop);
    perturbation_init_product(&state->spread, NULL, &model->spread, state->feedback, prec);
    state->transposed_spread = perturbation_transposed(&state->spread);
    state->problems[SIDE_COVARIANCE] =
        (deviation_problem){&state->spread, nominal->closed_loop, nominal->covariance};
    state->problems[SIDE_VALUE] =
        (deviation_problem){&state->transposed_spread, state->transposed, nominal->cost_to_go};
    for (robust_side side = 0; side < SIDE_COUNT; side++) {
        arb_mat_init(state->forcing[side], nx, nx);
        arb_mat_init(state->bound[side], nx, nx);
        arb_mat_indeterminate(state->forcing[side]);
        arb_mat_indeterminate(state->bound[side]);
    }
    mag_init(state->curvature);
    mag_inf(state->curvature);
}

void robust_analysis_clear(robust_analysis *state) {
    for (robust_side side = 0; side < SIDE_COUNT; side++) {
        arb_mat_clear(state->forcing[side]);
        arb_mat_clear(state->bound[side]);
    }
    ball_loop_clear(&state->nominal);
    arb_mat_clear(state->feedback);
    arb_mat_clear(state->transposed);
    perturbation_clear(&state->spread);
    mag_clear(state->curvature);
}

void robust_set_forcing(robust_analysis *state, robust_side side, const double *scales) {
    const robust_side other = side == SIDE_VALUE ? SIDE_COVARIANCE : SIDE_VALUE;
    mag_t curvature;
    mag_init(curvature);
    deviation_forcing(state->forcing[side], curvature, &state->problems[side], scales,
                      state->problems[other].solution, state->prec);
    mag_min(state->curvature, state->curvature, curvature);
    mag_clear(curvature);
}

bool robust_check_bound(robust_analysis *state, robust_side side, const double *bound,
                        const double *scales) {
    ball_matrix_set_symmetric(state->bound[side], bound);
    state->bounded[side] =
        state->solved && deviation_check(state->bound[side], scales, &state->problems[side],
                                         state->forcing[side], state->prec);
    return state->bounded[side];
}

static void lower_to_trace(mag_t bound, const arb_mat_t left, const arb_mat_t right, slong prec) {
    arb_t trace;
    mag_t size;
    arb_init(trace);
    mag_init(size);
    ball_matrix_dot(trace, left, right, prec);
    arb_get_mag(size, trace);
    mag_min(bound, bound, size);
    arb_clear(trace);
    mag_clear(size);
}

/* J - J0 = 2 tr(Sigma0 F0' P0 D) + tr(Sigma0 D' P0 D) + tr((Sigma - Sigma0) (the forcing of P)),
 * and the same with the parts of Sigma and P exchanged. */
static void enclose_costs(robust_loop *result, const robust_analysis *state,
                          const wide_model *model, slong prec) {
    const ball_loop *nominal = &state->nominal;
    const slong nx = nominal->weights->nx;
    arb_mat_t slope, drift;
    arb_t cost;
    mag_t rest, reach;
    arb_mat_init(slope, nx, nx);
    arb_mat_init(drift, nx, nx);
    arb_init(cost);
    mag_init(rest);
    mag_init(reach);
    arb_mat_mul(slope, nominal->cost_to_go, nominal->closed_loop, prec);
    arb_mat_mul(slope, slope, nominal->covariance, prec);
    arb_mat_scalar_mul_2exp_si(slope, slope, 1);
    mag_inf(rest);
    if (state->bounded[SIDE_COVARIANCE])
        lower_to_trace(rest, state->bound[SIDE_COVARIANCE], state->forcing[SIDE_VALUE], prec);
    if (state->bounded[SIDE_VALUE])
        lower_to_trace(rest, state->bound[SIDE_VALUE], state->forcing[SIDE_COVARIANCE], prec);
    mag_add(rest, rest, state->curvature);

    perturbation_dot_bound(reach, &state->spread, slope, prec);
    mag_add(reach, reach, rest);
    if (state->bounded[SIDE_VALUE] &&
        ball_matrix_is_positive_definite(nominal->weights->noise, prec))
        lower_to_trace(reach, state->bound[SIDE_VALUE], nominal->weights->noise, prec);
    arb_set(cost, nominal->cost);
    arb_add_error_mag(cost, reach);
    enclosure_set_ball(&result->cost_range, cost, prec);

    arb_mat_mul(drift, model->drift, state->feedback, prec);
    ball_matrix_dot(cost, slope, drift, prec);
    arb_add(cost, cost, nominal->cost, prec);
    arb_add_error_mag(cost, rest);
    enclosure_set_ball(&result->cost_mean, cost, prec);
    enclosure_intersect(&result->cost_mean, &result->cost_range);
    arb_mat_clear(slope);
    arb_mat_clear(drift);
    arb_clear(cost);
    mag_clear(rest);
    mag_clear(reach);
}

/* E = -[0 I] (cost + theta' P theta) [I; -K], and the gradient is 2 E Sigma. */
static void enclose_gradient_range(robust_loop *result, const robust_analysis *state,
                                   const wide_model *model, slong prec) {
    const ball_loop *nominal = &state->nominal;
    const slong nx = nominal->weights->nx, nu = nominal->weights->nu;
    arb_mat_t theta, moved, closed_loop, form, residual;
    mag_t one;
    arb_mat_init(theta, nx, nx + nu);
    arb_mat_init(moved, nx, nx);
    arb_mat_init(closed_loop, nx, nx);
    arb_mat_init(form, nx + nu, nx);
    arb_mat_init(residual, nu, nx);
    mag_init(one);
    mag_one(one);
    arb_mat_set(theta, model->nominal);
    perturbation_widen(theta, &model->spread);
    arb_mat_set(closed_loop, nominal->closed_loop);
    perturbation_widen(closed_loop, &state->spread);
    arb_mat_set(moved, nominal->cost_to_go);
    lyapunov_add_error(moved, one, state->bound[SIDE_VALUE]);

    arb_mat_mul(moved, moved, closed_loop, prec);
    ball_matrix_transposed_mul(form, theta, moved, prec);
    ball_matrix_get_block(residual, form, nx, 0);
    arb_mat_mul(form, nominal->weights->cost, state->feedback, prec);
    ball_matrix_get_block(result->gradient, form, nx, 0);
    arb_mat_add(residual, residual, result->gradient, prec);
    arb_mat_neg(residual, residual);

    arb_mat_set(moved, nominal->covariance);
    lyapunov_add_error(moved, one, state->bound[SIDE_COVARIANCE]);
    arb_mat_mul(result->gradient, residual, moved, prec);
    arb_mat_scalar_mul_2exp_si(result->gradient, result->gradient, 1);
    arb_mat_clear(theta);
    arb_mat_clear(moved);
    arb_mat_clear(closed_loop);
    arb_mat_clear(form);
    arb_mat_clear(residual);
    mag_clear(one);
}

bool robust_conclude(robust_loop *result, const robust_analysis *state) {
    const bool *bounded = state->bounded, stable = bounded[SIDE_COVARIANCE] || bounded[SIDE_VALUE];
    if (stable)
        enclose_costs(result, state, state->model, state->prec);
    if (bounded[SIDE_COVARIANCE] && bounded[SIDE_VALUE])
        enclose_gradient_range(result, state, state->model, state->prec);
    return stable;
}

void robust_loop_narrow(gain_findings *findings, const robust_loop *result) {
    findings->status.stable = VERDICT_PROVED;
    enclosure_intersect(&findings->cost, &result->cost_mean);
    enclosure_intersect(&findings->cost_max, &result->cost_range);
    narrow_gradient(findings, result->gradient);
}
