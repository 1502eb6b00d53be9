#include "verify/jobs/theorem/inputs.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/system/ball_loop.h"

enum { SCALE_DIGITS = 9, MOST_DOUBLINGS = 4 };

typedef void matrix_measure(arb_t value, const arb_mat_t matrix, slong prec);

/* Measures the square block of this order that starts at (first, first). */
static void measure_block(enclosure *value, matrix_measure *measure, const arb_mat_t matrix,
                          int first, int order, slong prec) {
    arb_mat_t block;
    arb_mat_init(block, order, order);
    arb_t ball;
    arb_init(ball);
    ball_matrix_get_block(block, matrix, first, first);
    measure(ball, block, prec);
    enclosure_set_ball(value, ball, prec);
    arb_clear(ball);
    arb_mat_clear(block);
}

static void measure_whole(enclosure *value, matrix_measure *measure, const arb_mat_t matrix,
                          slong prec) {
    arb_t ball;
    arb_init(ball);
    measure(ball, matrix, prec);
    enclosure_set_ball(value, ball, prec);
    arb_clear(ball);
}

static void set_rational(enclosure *value, const fmpq_t exact, slong prec) {
    arf_set_fmpq(value->lower, exact, prec, ARF_RND_FLOOR);
    arf_set_fmpq(value->upper, exact, prec, ARF_RND_CEIL);
}

bool proves_definite(const enclosure *least_eigenvalue) {
    return enclosure_is_finite(least_eigenvalue) && arf_sgn(least_eigenvalue->lower) > 0;
}

/* Exactly whether scale * matrix >= I; false also when the entries are not rational. */
static bool dominates_exactly(const drlqr_instance *instance, const expr_id *entries, int order,
                              const fmpq_t scale) {
    fmpq_mat_t excess;
    fmpq_mat_init(excess, order, order);
    const bool rational = instance_rationals(excess, instance, entries);
    fmpq_mat_scalar_mul_fmpq(excess, excess, scale);
    for (int i = 0; i < order; i++)
        fmpq_sub_si(fmpq_mat_entry(excess, i, i), fmpq_mat_entry(excess, i, i), 1);
    const bool dominates = rational && rational_matrix_is_semidefinite(excess);
    fmpq_mat_clear(excess);
    return dominates;
}

/* Raises the precision until the ends agree to more digits than a scale has. */
static void enclose_least_eigenvalue(enclosure *least, const drlqr_instance *instance,
                                     const expr_id *entries, int order, weight_kind kind,
                                     slong prec) {
    arb_mat_t matrix;
    arb_mat_init(matrix, order, order);
    arb_t ball;
    arb_init(ball);
    for (int doublings = 0; doublings <= MOST_DOUBLINGS; doublings++, prec *= 2) {
        instance_balls(matrix, instance, entries, prec);
        ball_matrix_smallest_eigenvalue(ball, matrix, prec);
        enclosure_set_ball(least, ball, prec);
        if (kind != WEIGHT_DEFINITE || arb_rel_accuracy_bits(ball) > 4 * SCALE_DIGITS)
            break;
    }
    arb_clear(ball);
    arb_mat_clear(matrix);
}

static void short_reciprocal(fmpq_t reciprocal, const arf_t value, rounding direction, slong prec) {
    arf_t above;
    arf_init(above);
    arf_ui_div(above, 1, value, prec, ARF_RND_CEIL);
    if (!expr_parse_decimal(reciprocal, decimal_of(above, SCALE_DIGITS, direction).digits, NULL))
        arf_get_fmpq(reciprocal, above);
    arf_clear(above);
}

/* Balls cannot decide a tie such as an eigenvalue of exactly 1, so the round scales are tried in
 * exact arithmetic. Failing those, the scale is rounded up from the proved lower end. */
static void choose_scale(enclosure *scale, enclosure *least, const drlqr_instance *instance,
                         const expr_id *entries, int order, slong prec) {
    if (!proves_definite(least) || arf_cmp_si(least->lower, 1) >= 0)
        return;
    fmpq_t factor;
    fmpq_init(factor);
    fmpq_one(factor);
    if (arf_cmp_si(least->upper, 1) >= 0 && dominates_exactly(instance, entries, order, factor)) {
        arf_one(least->lower);
    } else {
        short_reciprocal(factor, least->lower, ROUND_NEAREST, prec);
        if (!dominates_exactly(instance, entries, order, factor))
            short_reciprocal(factor, least->lower, ROUND_UP, prec);
    }
    set_rational(scale, factor, prec);
    fmpq_clear(factor);
}

static void gather_weights(bound_inputs *inputs, const drlqr_instance *instance,
                           const ball_weights *weights, slong prec) {
    const int nx = instance->nx, nu = instance->nu;
    enclose_least_eigenvalue(&inputs->q, instance, instance->cost, nx + nu, instance->cost_kind,
                             prec);
    enclose_least_eigenvalue(&inputs->w, instance, instance->noise, nx, instance->noise_kind, prec);
    /* A matrix that is singular but for rounding is not scaled by the reciprocal of that error. */
    if (instance->cost_kind != WEIGHT_DEFINITE && arf_sgn(inputs->q.lower) > 0)
        arf_zero(inputs->q.lower);
    if (instance->noise_kind != WEIGHT_DEFINITE && arf_sgn(inputs->w.lower) > 0)
        arf_zero(inputs->w.lower);
    choose_scale(&inputs->cost_scale, &inputs->q, instance, instance->cost, nx + nu, prec);
    choose_scale(&inputs->noise_scale, &inputs->w, instance, instance->noise, nx, prec);
    measure_whole(&inputs->q_bar, ball_matrix_largest_eigenvalue, weights->cost, prec);
    measure_whole(&inputs->w_trace, arb_mat_trace, weights->noise, prec);
    measure_block(&inputs->R_norm, ball_matrix_largest_eigenvalue, weights->cost, nx, nu, prec);
    measure_block(&inputs->q_state, ball_matrix_smallest_eigenvalue, weights->cost, 0, nx, prec);
    arf_max(inputs->q_state.lower, inputs->q_state.lower, inputs->q.lower);
}

/* The norm of K0, and the loop that it closes on the central system. */
static void gather_gain(bound_inputs *inputs, const drlqr_instance *instance,
                        const ball_weights *weights, slong prec) {
    arb_mat_t gain, theta;
    arb_mat_init(gain, instance->nu, instance->nx);
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    ball_loop loop;
    ball_loop_init(&loop, weights);
    double *centre = doubles_new(domain_dimension(instance));
    instance_balls(gain, instance, instance->gain, prec);
    measure_whole(&inputs->K_norm, ball_matrix_spectral_norm, gain, prec);
    domain_centre(centre, instance);
    if (domain_system_ball(theta, instance, centre, prec) &&
        ball_loop_solve_cost(&loop, theta, gain, prec) == VERDICT_PROVED) {
        enclosure_set_ball(&inputs->probe_J, loop.cost, prec);
        measure_whole(&inputs->probe_B, ball_matrix_spectral_norm, loop.input, prec);
        measure_whole(&inputs->probe_F, ball_matrix_spectral_norm, loop.closed_loop, prec);
    }
    free(centre);
    ball_loop_clear(&loop);
    arb_mat_clear(theta);
    arb_mat_clear(gain);
}

/* With x = gamma theta_bar^2 and s the scale, J_DR(0, gamma) <= s tr(Q Sigma_w) + s q_bar
 * tr(Sigma_w) x / (1 - x), whether gamma or its root scales theta. That is at most 8 nx up to
 * x = room / (room + q_bar tr(Sigma_w)), where room = 8 nx / s - tr(Q Sigma_w). */
static void gather_first_discount(bound_inputs *inputs, const ball_weights *weights, slong prec) {
    arb_mat_t state_cost;
    arb_mat_init(state_cost, weights->nx, weights->nx);
    arb_t room, term;
    arb_init(room);
    arb_init(term);
    arb_set_si(room, 8 * weights->nx);
    arb_div_arf(room, room, inputs->cost_scale.upper, prec);
    arb_div_arf(room, room, inputs->noise_scale.upper, prec);
    ball_matrix_get_block(state_cost, weights->cost, 0, 0);
    ball_matrix_dot(term, state_cost, weights->noise, prec);
    arb_sub(room, room, term, prec);
    arb_set_arf(term, inputs->q_bar.upper);
    arb_mul_arf(term, term, inputs->w_trace.upper, prec);
    arb_add(term, term, room, prec);
    arb_mul_arf(term, term, inputs->theta_bar.upper, prec);
    arb_mul_arf(term, term, inputs->theta_bar.upper, prec);
    arb_div(term, room, term, prec);
    if (arb_is_positive(room) && arb_is_finite(term) && arb_is_positive(term)) {
        enclosure_set_ball(&inputs->gamma0, term, prec);
        arf_one(inputs->gamma0.upper);
        arf_min(inputs->gamma0.lower, inputs->gamma0.lower, inputs->gamma0.upper);
    }
    arb_clear(room);
    arb_clear(term);
    arb_mat_clear(state_cost);
}

bool gather_bound_inputs(bound_inputs *inputs, const drlqr_instance *instance,
                         const quantities *proved, slong prec) {
    inputs->nx = instance->nx;
    inputs->nu = instance->nu;
    enclosure_set(&inputs->J0, &proved->values[QUANTITY_J0]);
    enclosure_set(&inputs->J0_max, &proved->values[QUANTITY_J0_MAX]);
    enclosure_set(&inputs->J_star, &proved->values[QUANTITY_J_STAR]);
    enclosure_set(&inputs->J_lqr_max, &proved->values[QUANTITY_J_LQR_MAX]);
    enclosure_set(&inputs->theta_bar, &proved->values[QUANTITY_THETA_BAR]);
    enclosure_set(&inputs->B_bar, &proved->values[QUANTITY_B_BAR]);
    enclosure_set(&inputs->diam, &proved->values[QUANTITY_DIAM]);

    ball_weights weights;
    ball_weights_init(&weights, instance, prec);
    gather_weights(inputs, instance, &weights, prec);
    if (instance->gain)
        gather_gain(inputs, instance, &weights, prec);
    const bool definite = proves_definite(&inputs->q) && proves_definite(&inputs->w);
    if (definite)
        gather_first_discount(inputs, &weights, prec);
    ball_weights_clear(&weights);
    return definite;
}

void set_bound_target(bound_inputs *inputs, const target *goal, slong prec) {
    if (target_has_epsilon(goal))
        set_rational(&inputs->eps, goal->epsilon, prec);
    else
        enclosure_set_doubles(&inputs->eps, 0, INFINITY);
    set_rational(&inputs->delta, goal->delta, prec);
}
