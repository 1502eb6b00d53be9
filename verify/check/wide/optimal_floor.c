/* For X >= 0 and any G, theta' X theta >= G' X theta + theta' X G - G' X G, and a cover bounds the
 * part of that which is linear in D. */
#include "verify/check/wide/optimal_floor.h"

#include "src/arith/ball_matrix.h"

bool optimal_floor_check(const arb_mat_t value, const arb_mat_t guess, const double *scales,
                         const wide_model *model, const ball_weights *weights, slong prec) {
    const slong nx = weights->nx, order = nx + weights->nu;
    arb_mat_t left, form, term, weighted;
    arb_mat_init(left, nx, nx);
    arb_mat_init(form, order, order);
    arb_mat_init(term, order, order);
    arb_mat_init(weighted, nx, order);
    perturbation_cover(left, term, &model->spread, scales, prec);
    arb_mat_sub(form, weights->cost, term, prec);
    arb_mat_mul(weighted, value, guess, prec);
    ball_matrix_congruence(term, left, weighted, prec);
    arb_mat_sub(form, form, term, prec);
    ball_matrix_transposed_mul(term, guess, weighted, prec);
    arb_mat_sub(form, form, term, prec);
    ball_matrix_transposed_mul(term, weighted, model->nominal, prec);
    arb_mat_add(form, form, term, prec);
    arb_mat_transpose(term, term);
    arb_mat_add(form, form, term, prec);
    for (slong i = 0; i < nx; i++)
        for (slong j = 0; j < nx; j++)
            arb_sub(arb_mat_entry(form, i, j), arb_mat_entry(form, i, j),
                    arb_mat_entry(value, i, j), prec);
    const bool proved = ball_matrix_is_positive_definite(value, prec) &&
                        ball_matrix_is_positive_definite(form, prec);
    arb_mat_clear(left);
    arb_mat_clear(form);
    arb_mat_clear(term);
    arb_mat_clear(weighted);
    return proved;
}

bool optimal_floor_raise(arf_t floor, const floor_witness *witness, const wide_model *model,
                         const ball_weights *weights, slong prec) {
    arb_mat_t value, guess;
    arb_t cost;
    arf_t least;
    arb_mat_init(value, weights->nx, weights->nx);
    arb_mat_init(guess, weights->nx, weights->nx + weights->nu);
    arb_init(cost);
    arf_init(least);
    ball_matrix_set_symmetric(value, witness->value);
    ball_matrix_set_doubles(guess, witness->guess);
    ball_matrix_dot(cost, value, weights->noise, prec);
    arb_get_lbound_arf(least, cost, prec);
    const bool proved = arb_is_finite(cost) &&
                        optimal_floor_check(value, guess, witness->scales, model, weights, prec);
    if (proved)
        arf_max(floor, floor, least);
    arb_mat_clear(value);
    arb_mat_clear(guess);
    arb_clear(cost);
    arf_clear(least);
    return proved;
}
