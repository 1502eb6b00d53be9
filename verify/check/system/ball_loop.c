#include "verify/check/system/ball_loop.h"

void ball_weights_init_zero(ball_weights *weights, int nx, int nu) {
    weights->nx = nx;
    weights->nu = nu;
    arb_mat_init(weights->cost, nx + nu, nx + nu);
    arb_mat_init(weights->noise, nx, nx);
}

void ball_weights_init(ball_weights *weights, const drlqr_instance *instance, slong prec) {
    ball_weights_init_zero(weights, instance->nx, instance->nu);
    instance_balls(weights->cost, instance, instance->cost, prec);
    instance_balls(weights->noise, instance, instance->noise, prec);
}

void ball_weights_clear(ball_weights *weights) {
    arb_mat_clear(weights->cost);
    arb_mat_clear(weights->noise);
}

static bool entries_are_semidefinite(const drlqr_instance *instance, const expr_id *entries,
                                     slong order) {
    fmpq_mat_t matrix;
    fmpq_mat_init(matrix, order, order);
    const bool proved =
        instance_rationals(matrix, instance, entries) && rational_matrix_is_semidefinite(matrix);
    fmpq_mat_clear(matrix);
    return proved;
}

bool cost_is_semidefinite(const drlqr_instance *instance) {
    return instance->cost_kind == WEIGHT_DEFINITE ||
           entries_are_semidefinite(instance, instance->cost, instance->nx + instance->nu);
}

bool noise_is_semidefinite(const drlqr_instance *instance) {
    return instance->noise_kind == WEIGHT_DEFINITE ||
           entries_are_semidefinite(instance, instance->noise, instance->nx);
}

void ball_gain_init(arb_mat_t balls, const drlqr_instance *instance, const arb_mat_struct *gain,
                    slong prec) {
    arb_mat_init(balls, instance->nu, instance->nx);
    if (gain)
        arb_mat_set(balls, gain);
    else
        instance_balls(balls, instance, instance->gain, prec);
}

void ball_feedback(arb_mat_t feedback, const arb_mat_t gain) {
    arb_mat_one(feedback);
    for (slong i = 0; i < gain->r; i++)
        _arb_vec_neg(arb_mat_entry(feedback, gain->c + i, 0), arb_mat_entry(gain, i, 0), gain->c);
}

void ball_closed_loop(arb_mat_t closed_loop, const arb_mat_t theta, const arb_mat_t gain,
                      slong prec) {
    arb_mat_t feedback;
    arb_mat_init(feedback, theta->c, theta->r);
    ball_feedback(feedback, gain);
    arb_mat_mul(closed_loop, theta, feedback, prec);
    arb_mat_clear(feedback);
}

void ball_loop_init(ball_loop *loop, const ball_weights *weights) {
    const slong nx = weights->nx, nu = weights->nu;
    loop->weights = weights;
    arb_mat_init(loop->input, nx, nu);
    arb_mat_init(loop->closed_loop, nx, nx);
    arb_mat_init(loop->stage_cost, nx, nx);
    arb_mat_init(loop->cost_to_go, nx, nx);
    arb_mat_init(loop->covariance, nx, nx);
    arb_mat_init(loop->curvature, nu, nu);
    arb_mat_init(loop->residual, nu, nx);
    arb_mat_init(loop->gradient, nu, nx);
    arb_init(loop->cost);
    ball_lyapunov_init(&loop->cost_equation, nx);
    ball_lyapunov_init(&loop->covariance_equation, nx);
}

void ball_loop_clear(ball_loop *loop) {
    arb_mat_clear(loop->input);
    arb_mat_clear(loop->closed_loop);
    arb_mat_clear(loop->stage_cost);
    arb_mat_clear(loop->cost_to_go);
    arb_mat_clear(loop->covariance);
    arb_mat_clear(loop->curvature);
    arb_mat_clear(loop->residual);
    arb_mat_clear(loop->gradient);
    arb_clear(loop->cost);
    ball_lyapunov_clear(&loop->cost_equation);
    ball_lyapunov_clear(&loop->covariance_equation);
}

/* The last rows of cost + theta' P theta are [. H], and they take [I; -K] to -E. */
static void set_curvature_and_residual(ball_loop *loop, const arb_mat_t theta,
                                       const arb_mat_t feedback, slong prec) {
    const slong nx = loop->weights->nx, nu = loop->weights->nu;
    arb_mat_t rows, weight_rows;
    arb_mat_init(rows, nu, nx + nu);
    arb_mat_init(weight_rows, nu, nx + nu);
    ball_matrix_transposed_mul(loop->residual, loop->input, loop->cost_to_go, prec);
    arb_mat_mul(rows, loop->residual, theta, prec);
    ball_matrix_get_block(weight_rows, loop->weights->cost, nx, 0);
    arb_mat_add(rows, rows, weight_rows, prec);
    ball_matrix_get_block(loop->curvature, rows, 0, nx);
    arb_mat_mul(loop->residual, rows, feedback, prec);
    arb_mat_neg(loop->residual, loop->residual);
    arb_mat_clear(rows);
    arb_mat_clear(weight_rows);
}

verdict ball_loop_solve_cost(ball_loop *loop, const arb_mat_t theta, const arb_mat_t gain,
                             slong prec) {
    const slong working = 2 * prec; /* keeps F exact when theta and the gain are doubles */
    arb_mat_t feedback;
    arb_mat_init(feedback, theta->c, theta->r);
    ball_feedback(feedback, gain);
    ball_matrix_get_block(loop->input, theta, 0, theta->r);
    arb_mat_mul(loop->closed_loop, theta, feedback, working);
    ball_matrix_congruence(loop->stage_cost, loop->weights->cost, feedback, working);
    verdict stable = VERDICT_PROVED;
    if (ball_lyapunov_prepare(&loop->cost_equation, loop->closed_loop, loop->stage_cost, prec)) {
        ball_lyapunov_solve(loop->cost_to_go, &loop->cost_equation, loop->stage_cost, prec);
        ball_matrix_dot(loop->cost, loop->cost_to_go, loop->weights->noise, prec);
        set_curvature_and_residual(loop, theta, feedback, working);
    } else {
        stable = ball_is_unstable(loop->closed_loop, prec) ? VERDICT_REFUTED : VERDICT_UNDECIDED;
        arb_indeterminate(loop->cost);
    }
    arb_mat_clear(feedback);
    return stable;
}

verdict ball_loop_solve(ball_loop *loop, const arb_mat_t theta, const arb_mat_t gain, slong prec) {
    const verdict stable = ball_loop_solve_cost(loop, theta, gain, prec);
    if (stable != VERDICT_PROVED)
        return stable;
    const arb_mat_struct *noise = loop->weights->noise;
    arb_mat_transpose(loop->covariance, loop->closed_loop);
    if (!ball_lyapunov_prepare(&loop->covariance_equation, loop->covariance, noise, prec)) {
        arb_indeterminate(loop->cost);
        return VERDICT_UNDECIDED;
    }
    ball_lyapunov_solve(loop->covariance, &loop->covariance_equation, noise, prec);
    arb_mat_mul(loop->gradient, loop->residual, loop->covariance, prec);
    arb_mat_scalar_mul_2exp_si(loop->gradient, loop->gradient, 1);
    return VERDICT_PROVED;
}

/* Replaces M by the solution for the right side M + M'. */
static void solve_symmetrized(arb_mat_t matrix, const ball_lyapunov *equation, slong prec) {
    arb_mat_t transposed;
    arb_mat_init(transposed, matrix->r, matrix->r);
    arb_mat_transpose(transposed, matrix);
    arb_mat_add(matrix, matrix, transposed, prec);
    ball_lyapunov_solve(matrix, equation, matrix, prec);
    arb_mat_clear(transposed);
}

/* Along D the gradient changes by 2 (H D - B' dP F) Sigma + 2 E dSigma, where dP solves the cost
 * equation for D' E + E' D, and dSigma the covariance equation for -(B D Sigma F' + transpose). */
void ball_loop_hessian_apply(arb_mat_t image, const ball_loop *loop, const arb_mat_t direction,
                             slong prec) {
    const slong nx = loop->weights->nx, nu = loop->weights->nu;
    arb_mat_t change, term;
    arb_mat_init(change, nx, nx);
    arb_mat_init(term, nu, nx);

    ball_matrix_transposed_mul(change, direction, loop->residual, prec);
    solve_symmetrized(change, &loop->cost_equation, prec);
    ball_matrix_transposed_mul(term, loop->input, change, prec);
    arb_mat_mul(term, term, loop->closed_loop, prec);
    arb_mat_mul(image, loop->curvature, direction, prec);
    arb_mat_sub(image, image, term, prec);
    arb_mat_mul(image, image, loop->covariance, prec);

    arb_mat_mul(term, direction, loop->covariance, prec);
    arb_mat_mul(term, term, loop->covariance_equation.closed_loop, prec);
    arb_mat_mul(change, loop->input, term, prec);
    solve_symmetrized(change, &loop->covariance_equation, prec);
    arb_mat_mul(term, loop->residual, change, prec);
    arb_mat_sub(image, image, term, prec);
    arb_mat_scalar_mul_2exp_si(image, image, 1);

    arb_mat_clear(change);
    arb_mat_clear(term);
}
