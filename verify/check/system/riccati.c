#include "verify/check/system/riccati.h"

enum { GAP_ATTEMPTS = 8, MAX_NEWTON_STEPS = 40 };

void riccati_terms_init(riccati_terms *terms, int nx, int nu, const slong *units) {
    arb_mat_init(terms->residual, nu, nx);
    arb_mat_init(terms->curvature, nu, nu);
    arb_mat_init(terms->coupling, nu, nx);
    arb_mat_init(terms->reach, nu, nu);
    terms->units = units;
}

void riccati_terms_clear(riccati_terms *terms) {
    arb_mat_clear(terms->residual);
    arb_mat_clear(terms->curvature);
    arb_mat_clear(terms->coupling);
    arb_mat_clear(terms->reach);
}

void riccati_terms_couple(riccati_terms *terms, const arb_mat_t input, const arb_mat_t certificate,
                          const arb_mat_t closed_loop, slong prec) {
    ball_matrix_transposed_mul(terms->coupling, input, certificate, prec);
    arb_mat_mul(terms->reach, terms->coupling, input, prec);
    arb_mat_mul(terms->coupling, terms->coupling, closed_loop, prec);
}

/* Only the lower triangle is read, and the sign of the off-diagonal block does not matter. */
static bool gap_holds(const mag_t gap, const riccati_terms *terms, slong prec) {
    const slong nu = terms->residual->r, nx = terms->residual->c;
    arb_mat_t form;
    arb_t s;
    arb_mat_init(form, nx + nu, nx + nu);
    arb_init(s);
    arf_set_mag(arb_midref(s), gap);
    for (slong j = 0; j < nx; j++)
        arb_mul_2exp_si(arb_mat_entry(form, j, j), s, 2 * terms->units[j]);
    for (slong i = 0; i < nu; i++) {
        arb_ptr row = arb_mat_entry(form, nx + i, 0);
        _arb_vec_set(row, arb_mat_entry(terms->residual, i, 0), nx);
        _arb_vec_scalar_addmul(row, arb_mat_entry(terms->coupling, i, 0), nx, s, prec);
        _arb_vec_set(row + nx, arb_mat_entry(terms->curvature, i, 0), nu);
        for (slong j = 0; j < nu; j++)
            arb_submul(row + nx + j, arb_mat_entry(terms->reach, i, j), s, prec);
    }
    const bool holds = ball_matrix_is_positive_definite(form, prec);
    arb_mat_clear(form);
    arb_clear(s);
    return holds;
}

/* The first guess is the sum of E_ij^2 / (H_ii W_jj), and never zero. */
static void guess_gap(mag_t gap, const riccati_terms *terms, slong prec) {
    mag_t term, curvature;
    mag_init(term);
    mag_init(curvature);
    mag_set_ui_2exp_si(gap, 1, -2 * prec);
    for (slong i = 0; i < terms->residual->r; i++)
        for (slong j = 0; j < terms->residual->c; j++) {
            arb_get_mag(term, arb_mat_entry(terms->residual, i, j));
            mag_mul_2exp_si(term, term, -terms->units[j]);
            mag_mul(term, term, term);
            arb_get_mag_lower(curvature, arb_mat_entry(terms->curvature, i, i));
            mag_div(term, term, curvature);
            mag_add(gap, gap, term);
        }
    mag_clear(term);
    mag_clear(curvature);
}

bool riccati_gap(mag_t gap, const riccati_terms *terms, slong prec) {
    guess_gap(gap, terms, prec);
    for (int attempt = 0; attempt < GAP_ATTEMPTS && mag_is_finite(gap); attempt++) {
        mag_mul_2exp_si(gap, gap, 1 + attempt);
        if (gap_holds(gap, terms, prec))
            return true;
    }
    return false;
}

static bool loop_gap(mag_t gap, const ball_loop *loop, slong prec) {
    riccati_terms terms;
    riccati_terms_init(&terms, loop->weights->nx, loop->weights->nu, loop->cost_equation.units);
    arb_mat_set(terms.residual, loop->residual);
    arb_mat_set(terms.curvature, loop->curvature);
    riccati_terms_couple(&terms, loop->input, loop->cost_equation.certificate, loop->closed_loop,
                         prec);
    const bool found = riccati_gap(gap, &terms, prec);
    riccati_terms_clear(&terms);
    return found;
}

/* K - H^-1 E. */
static bool newton_step(arb_mat_t gain, const ball_loop *loop, slong prec) {
    arb_mat_t step;
    arb_mat_init(step, gain->r, gain->c);
    const bool solved = arb_mat_approx_solve(step, loop->curvature, loop->residual, prec);
    arb_mat_sub(gain, gain, step, prec);
    arb_mat_get_mid(gain, gain);
    arb_mat_clear(step);
    return solved;
}

bool riccati_optimal_cost(enclosure *cost, const ball_weights *weights, const arb_mat_t theta,
                          const double *near_gain, slong prec) {
    ball_loop loop;
    arb_mat_t gain;
    mag_t gap, best;
    ball_loop_init(&loop, weights);
    arb_mat_init(gain, weights->nu, weights->nx);
    mag_init(gap);
    mag_init(best);
    mag_inf(best);
    arf_neg_inf(cost->lower);
    arf_pos_inf(cost->upper);

    ball_matrix_set_doubles(gain, near_gain);
    bool going = arb_mat_is_finite(gain);
    for (int step = 0; going && step < MAX_NEWTON_STEPS; step++) {
        if (ball_loop_solve_cost(&loop, theta, gain, prec) != VERDICT_PROVED)
            break;
        if (loop_gap(gap, &loop, prec)) {
            if (mag_cmp(gap, best) >= 0)
                break;
            mag_mul_2exp_si(best, gap, -1);
            lyapunov_add_error(loop.cost_to_go, gap, loop.cost_equation.certificate);
            ball_matrix_dot(loop.cost, loop.cost_to_go, weights->noise, prec);
            enclosure_set_ball(cost, loop.cost, prec);
        }
        going = mag_cmp_2exp_si(best, -prec) > 0 && newton_step(gain, &loop, prec);
    }

    ball_loop_clear(&loop);
    arb_mat_clear(gain);
    mag_clear(gap);
    mag_clear(best);
    return enclosure_is_finite(cost);
}
