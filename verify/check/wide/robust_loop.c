#include "verify/check/wide/robust_loop.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "verify/check/wide/deviation.h"

static const double RIDGE = 1e-6;

/* The nominal loop, and how far Sigma and P move from it. */
typedef struct {
    ball_loop nominal;
    arb_mat_t feedback;  /* [I; -K] */
    perturbation spread; /* of F */
    arb_mat_t covariance_bound, value_bound;
    arb_mat_t covariance_forcing, value_forcing;
    mag_t curvature; /* bounds |tr(Sigma0 D' P0 D)| */
    bool has_covariance, has_value;
} analysis;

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

static void make_definite(double *matrix, int n) {
    double largest = 0;
    for (int i = 0; i < n; i++)
        largest = fmax(largest, matrix[i * n + i]);
    for (int i = 0; i < n; i++) {
        double *entry = &matrix[i * n + i];
        *entry = *entry > 0 ? *entry * (1 + RIDGE) : largest > 0 ? RIDGE * largest : 1;
    }
}

static void bound_deviations(analysis *state, const lqr_loop *guide, const budget *limits,
                             slong prec) {
    const int n = guide->weights->nx;
    make_definite(guide->covariance, n);
    make_definite(guide->cost_to_go, n);
    const perturbation transposed_spread = perturbation_transposed(&state->spread);
    arb_mat_t transposed;
    mag_t curvature;
    arb_mat_init(transposed, n, n);
    mag_init(curvature);
    arb_mat_transpose(transposed, state->nominal.closed_loop);
    const deviation_problem covariance = {&state->spread,
                                          state->nominal.closed_loop,
                                          state->nominal.covariance,
                                          guide,
                                          lqr_loop_lyapunov_covariance,
                                          guide->covariance,
                                          guide->cost_to_go};
    const deviation_problem value = {
        &transposed_spread,     transposed,        state->nominal.cost_to_go, guide,
        lqr_loop_lyapunov_cost, guide->cost_to_go, guide->covariance};
    deviation_forcing(state->covariance_forcing, state->curvature, &covariance, value.solution,
                      prec);
    if (!budget_spent(limits)) {
        deviation_forcing(state->value_forcing, curvature, &value, covariance.solution, prec);
        mag_min(state->curvature, state->curvature, curvature);
        state->has_covariance = deviation_bound(state->covariance_bound, &covariance,
                                                state->covariance_forcing, limits, prec);
        state->has_value =
            deviation_bound(state->value_bound, &value, state->value_forcing, limits, prec);
    }
    arb_mat_clear(transposed);
    mag_clear(curvature);
}

static void find_deviations(analysis *state, const wide_model *model, const ball_weights *weights,
                            const arb_mat_t gain, const budget *limits, slong prec) {
    const int nx = weights->nx, nu = weights->nu, order = nx + nu;
    lqr_weights near = {nx, nu, doubles_new(order * order), doubles_new(nx * nx)};
    double *theta = doubles_new(nx * order), *near_gain = doubles_new(nu * nx);
    ball_matrix_get_doubles(near.cost, weights->cost);
    ball_matrix_get_doubles(near.noise, weights->noise);
    ball_matrix_get_doubles(theta, model->nominal);
    ball_matrix_get_doubles(near_gain, gain);
    lqr_loop guide;
    lqr_loop_init(&guide, &near);
    if (lqr_loop_solve(&guide, theta, near_gain))
        bound_deviations(state, &guide, limits, prec);
    lqr_loop_clear(&guide);
    lqr_weights_clear(&near);
    free(theta);
    free(near_gain);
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
static void enclose_costs(robust_loop *result, const analysis *state, const wide_model *model,
                          slong prec) {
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
    if (state->has_covariance)
        lower_to_trace(rest, state->covariance_bound, state->value_forcing, prec);
    if (state->has_value)
        lower_to_trace(rest, state->value_bound, state->covariance_forcing, prec);
    mag_add(rest, rest, state->curvature);

    perturbation_dot_bound(reach, &state->spread, slope, prec);
    mag_add(reach, reach, rest);
    if (state->has_value && ball_matrix_is_positive_definite(nominal->weights->noise, prec))
        lower_to_trace(reach, state->value_bound, nominal->weights->noise, prec);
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
static void enclose_gradient_range(robust_loop *result, const analysis *state,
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
    lyapunov_add_error(moved, one, state->value_bound);

    arb_mat_mul(moved, moved, closed_loop, prec);
    ball_matrix_transposed_mul(form, theta, moved, prec);
    ball_matrix_get_block(residual, form, nx, 0);
    arb_mat_mul(form, nominal->weights->cost, state->feedback, prec);
    ball_matrix_get_block(result->gradient, form, nx, 0);
    arb_mat_add(residual, residual, result->gradient, prec);
    arb_mat_neg(residual, residual);

    arb_mat_set(moved, nominal->covariance);
    lyapunov_add_error(moved, one, state->covariance_bound);
    arb_mat_mul(result->gradient, residual, moved, prec);
    arb_mat_scalar_mul_2exp_si(result->gradient, result->gradient, 1);
    arb_mat_clear(theta);
    arb_mat_clear(moved);
    arb_mat_clear(closed_loop);
    arb_mat_clear(form);
    arb_mat_clear(residual);
    mag_clear(one);
}

bool robust_loop_solve(robust_loop *result, const wide_model *model, const ball_weights *weights,
                       const arb_mat_t gain, const budget *limits, slong prec) {
    const int nx = weights->nx;
    analysis state = {0};
    arb_mat_struct *const squares[] = {state.covariance_bound, state.value_bound,
                                       state.covariance_forcing, state.value_forcing};
    for (int i = 0; i < COUNT_OF(squares); i++)
        arb_mat_init(squares[i], nx, nx);
    ball_loop_init(&state.nominal, weights);
    arb_mat_init(state.feedback, nx + weights->nu, nx);
    mag_init(state.curvature);
    ball_feedback(state.feedback, gain);
    perturbation_init_product(&state.spread, NULL, &model->spread, state.feedback, prec);

    if (!budget_spent(limits) &&
        ball_loop_solve(&state.nominal, model->nominal, gain, prec) == VERDICT_PROVED &&
        !budget_spent(limits))
        find_deviations(&state, model, weights, gain, limits, prec);
    const bool stable = state.has_covariance || state.has_value;
    if (stable)
        enclose_costs(result, &state, model, prec);
    if (state.has_covariance && state.has_value)
        enclose_gradient_range(result, &state, model, prec);

    for (int i = 0; i < COUNT_OF(squares); i++)
        arb_mat_clear(squares[i]);
    ball_loop_clear(&state.nominal);
    arb_mat_clear(state.feedback);
    mag_clear(state.curvature);
    perturbation_clear(&state.spread);
    return stable;
}
