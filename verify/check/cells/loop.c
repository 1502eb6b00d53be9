#include "verify/check/cells/loop.h"

#include "verify/check/system/riccati.h"

/* An error of degree 4 in the optimal gain leaves one of degree 8 in its cost. */
enum { GAIN_DEGREE = 3 };

void taylor_loop_init(taylor_loop *loop, const ball_weights *weights, const taylor_basis *basis) {
    const int nx = weights->nx, nu = weights->nu;
    loop->weights = weights;
    taylor_init(&loop->theta, basis, nx, nx + nu);
    taylor_init(&loop->gain, basis, nu, nx);
    taylor_init(&loop->feedback, basis, nx + nu, nx);
    taylor_init(&loop->closed_loop, basis, nx, nx);
    taylor_init(&loop->stage_cost, basis, nx, nx);
    taylor_init(&loop->cost_to_go, basis, nx, nx);
    taylor_lyapunov_init(&loop->equation, &loop->closed_loop);
    taylor_add_identity(&loop->feedback, ARF_PREC_EXACT);
}

void taylor_loop_clear(taylor_loop *loop) {
    taylor_clear(&loop->theta);
    taylor_clear(&loop->gain);
    taylor_clear(&loop->feedback);
    taylor_clear(&loop->closed_loop);
    taylor_clear(&loop->stage_cost);
    taylor_clear(&loop->cost_to_go);
    taylor_lyapunov_clear(&loop->equation);
}

static void init_constant(taylor_model *model, const taylor_basis *basis, const arb_mat_t value) {
    taylor_init(model, basis, (int)value->r, (int)value->c);
    taylor_set_term(model, 0, value);
}

static bool close_loop(taylor_loop *loop, slong prec) {
    const taylor_model *gain = &loop->gain;
    taylor_model weight;
    init_constant(&weight, gain->basis, loop->weights->cost);
    _arb_vec_neg(taylor_entry(&loop->feedback, gain->columns, 0), gain->coefficients,
                 gain->rows * gain->columns * gain->basis->count);
    taylor_mul(&loop->closed_loop, &loop->theta, &loop->feedback, prec);
    taylor_congruence(&loop->stage_cost, &weight, &loop->feedback, prec);
    taylor_clear(&weight);
    return taylor_lyapunov_prepare(&loop->equation, &loop->stage_cost, prec);
}

bool taylor_loop_certify(taylor_loop *loop, slong prec) {
    return close_loop(loop, prec) && taylor_lyapunov_certify(&loop->equation, prec);
}

void taylor_loop_cost(taylor_model *cost, taylor_loop *loop, slong bits, slong prec) {
    taylor_lyapunov_solve(&loop->cost_to_go, &loop->equation, &loop->stage_cost, bits, prec);
    taylor_dot(cost, &loop->cost_to_go, loop->weights->noise, prec);
}

/* -E = B' P F + [S' R] [I; -K], and H = B' P B + R unless `curvature` is NULL. */
static void set_descent(taylor_model *descent, taylor_model *curvature, const taylor_loop *loop,
                        slong prec) {
    const taylor_basis *basis = descent->basis;
    const int nx = loop->weights->nx, nu = loop->weights->nu;
    taylor_model input, weighted, weight, rows;
    taylor_init(&input, basis, nx, nu);
    taylor_init(&weighted, basis, nu, nx);
    taylor_init(&rows, basis, nu, nx + nu);
    init_constant(&weight, basis, loop->weights->cost);
    taylor_get_block(&input, &loop->theta, 0, nx);
    taylor_transposed_mul(&weighted, &input, &loop->cost_to_go, prec);
    if (curvature) {
        taylor_model own;
        taylor_init(&own, basis, nu, nu);
        taylor_get_block(&own, &weight, nx, nx);
        taylor_mul(curvature, &weighted, &input, prec);
        taylor_add(curvature, curvature, &own, prec);
        taylor_clear(&own);
    }
    taylor_get_block(&rows, &weight, nx, 0);
    taylor_mul(descent, &rows, &loop->feedback, prec);
    taylor_mul(&weighted, &weighted, &loop->closed_loop, prec);
    taylor_add(descent, descent, &weighted, prec);
    taylor_clear(&input);
    taylor_clear(&weighted);
    taylor_clear(&weight);
    taylor_clear(&rows);
}

bool taylor_loop_gradient(taylor_model *gradient, const taylor_loop *loop, slong bits, slong prec) {
    const int nx = loop->weights->nx;
    taylor_model transposed, noise, covariance;
    taylor_lyapunov equation;
    arb_t factor;
    taylor_init(&transposed, gradient->basis, nx, nx);
    taylor_init(&covariance, gradient->basis, nx, nx);
    init_constant(&noise, gradient->basis, loop->weights->noise);
    taylor_lyapunov_init(&equation, &transposed);
    arb_init(factor);
    taylor_transpose(&transposed, &loop->closed_loop);
    const bool certified = taylor_lyapunov_prepare(&equation, &noise, prec) &&
                           taylor_lyapunov_certify(&equation, prec);
    if (certified) {
        taylor_lyapunov_solve(&covariance, &equation, &noise, bits, prec);
        set_descent(gradient, NULL, loop, prec);
        taylor_mul(gradient, gradient, &covariance, prec);
        arb_set_si(factor, -2);
        taylor_scale(gradient, gradient, factor, prec);
    }
    taylor_clear(&transposed);
    taylor_clear(&noise);
    taylor_clear(&covariance);
    taylor_lyapunov_clear(&equation);
    arb_clear(factor);
    return certified;
}

/* K - H^-1 E as a series, which doubles the number of correct terms. */
static bool newton_step(taylor_loop *loop, slong prec) {
    if (!close_loop(loop, prec))
        return false;
    const taylor_basis *basis = loop->gain.basis;
    const int nx = loop->weights->nx, nu = loop->weights->nu;
    taylor_model descent, curvature, inverse, step;
    arb_mat_t centre, centre_inverse;
    taylor_init(&descent, basis, nu, nx);
    taylor_init(&step, basis, nu, nx);
    taylor_init(&curvature, basis, nu, nu);
    arb_mat_init(centre, nu, nu);
    arb_mat_init(centre_inverse, nu, nu);
    taylor_set(&loop->cost_to_go, &loop->stage_cost);
    taylor_lyapunov_approximate(&loop->cost_to_go, &loop->equation, prec);
    set_descent(&descent, &curvature, loop, prec);
    taylor_get_term(centre, &curvature, 0);
    const bool solved = arb_mat_approx_inv(centre_inverse, centre, prec);
    init_constant(&inverse, basis, centre_inverse);
    for (int degree = 0; solved && degree <= basis->degree; degree++) {
        taylor_mul(&step, &inverse, &descent, prec);
        taylor_add(&loop->gain, &loop->gain, &step, prec);
        taylor_mul(&step, &curvature, &step, prec);
        taylor_sub(&descent, &descent, &step, prec);
    }
    taylor_drop_remainder(&loop->gain);
    taylor_clear(&descent);
    taylor_clear(&curvature);
    taylor_clear(&inverse);
    taylor_clear(&step);
    arb_mat_clear(centre);
    arb_mat_clear(centre_inverse);
    return solved;
}

static bool expand_gain(taylor_loop *loop, const double *centre_gain, slong prec) {
    const int nx = loop->weights->nx, nu = loop->weights->nu;
    const taylor_basis *basis = loop->gain.basis;
    const taylor_basis newton = taylor_basis_prefix(basis, FLINT_MIN(basis->degree, GAIN_DEGREE));
    taylor_loop rough;
    arb_mat_t gain;
    taylor_loop_init(&rough, loop->weights, &newton);
    arb_mat_init(gain, nu, nx);
    taylor_change_degree(&rough.theta, &loop->theta);
    taylor_drop_remainder(&rough.theta);
    ball_matrix_set_doubles(gain, centre_gain);
    bool found = arb_mat_is_finite(gain);
    taylor_set_constant(&rough.gain, gain);
    for (int terms = 1; found && terms <= newton.degree; terms *= 2)
        found = newton_step(&rough, prec);
    taylor_change_degree(&loop->gain, &rough.gain);
    taylor_loop_clear(&rough);
    arb_mat_clear(gain);
    return found;
}

/* The s of riccati.h, for the whole cell. */
static bool optimality_gap(mag_t gap, const taylor_loop *loop, slong prec) {
    const int nx = loop->weights->nx, nu = loop->weights->nu;
    taylor_model descent, curvature;
    riccati_terms terms;
    arb_mat_t theta, input, closed_loop;
    taylor_init(&descent, loop->gain.basis, nu, nx);
    taylor_init(&curvature, loop->gain.basis, nu, nu);
    riccati_terms_init(&terms, nx, nu, loop->equation.centre.units);
    arb_mat_init(theta, nx, nx + nu);
    arb_mat_init(input, nx, nu);
    arb_mat_init(closed_loop, nx, nx);
    set_descent(&descent, &curvature, loop, prec);
    taylor_range(terms.residual, &descent, prec);
    arb_mat_neg(terms.residual, terms.residual);
    taylor_range(terms.curvature, &curvature, prec);
    taylor_range(theta, &loop->theta, prec);
    taylor_range(closed_loop, &loop->closed_loop, prec);
    ball_matrix_get_block(input, theta, 0, nx);
    riccati_terms_couple(&terms, input, loop->equation.certificate_range, closed_loop, prec);
    const bool found = riccati_gap(gap, &terms, prec);
    taylor_clear(&descent);
    taylor_clear(&curvature);
    riccati_terms_clear(&terms);
    arb_mat_clear(theta);
    arb_mat_clear(input);
    arb_mat_clear(closed_loop);
    return found;
}

optimum_outcome taylor_loop_optimal_cost(taylor_model *cost, taylor_loop *loop,
                                         const double *centre_gain, slong bits, slong prec) {
    if (!expand_gain(loop, centre_gain, prec))
        return OPTIMUM_NOT_FOUND;
    if (!taylor_loop_certify(loop, prec))
        return OPTIMUM_UNVERIFIED;
    mag_t gap;
    mag_init(gap);
    taylor_lyapunov_solve(&loop->cost_to_go, &loop->equation, &loop->stage_cost, bits, prec);
    const bool verified = optimality_gap(gap, loop, prec);
    taylor_lyapunov_widen(&loop->cost_to_go, &loop->equation, gap);
    taylor_dot(cost, &loop->cost_to_go, loop->weights->noise, prec);
    mag_clear(gap);
    return verified ? OPTIMUM_ENCLOSED : OPTIMUM_UNVERIFIED;
}
