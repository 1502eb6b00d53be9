/* By the cover, each D y is L v for a v with v' L v <= y' R y. So it is enough that
 *
 *     y' (cost - diag(X, 0) - R) y + (theta0 y + L v)' X (theta0 y + L v) + v' L v
 *
 * is positive definite in (y, v). A cover of D also covers (1 - d) D. */
#include "verify/check/wide/optimal_floor.h"

#include "src/arith/ball_matrix.h"

enum { RIDGE_BITS = 64 };

/* A larger L is still a cover, and a singular one would leave the form singular. */
static void make_definite(arb_mat_t left, const arb_mat_t value, slong prec) {
    mag_t size;
    arb_t ridge;
    mag_init(size);
    arb_init(ridge);
    arb_mat_bound_inf_norm(size, value);
    mag_inv_lower(size, size);
    mag_mul_2exp_si(size, size, -RIDGE_BITS);
    if (mag_is_finite(size))
        arf_set_mag(arb_midref(ridge), size);
    for (slong i = 0; i < arb_mat_nrows(left); i++)
        arb_add(arb_mat_entry(left, i, i), arb_mat_entry(left, i, i), ridge, prec);
    mag_clear(size);
    arb_clear(ridge);
}

static void add_block(arb_mat_t form, slong first, int sign, const arb_mat_t block, slong prec) {
    for (slong i = 0; i < arb_mat_nrows(block); i++)
        for (slong j = 0; j < arb_mat_ncols(block); j++)
            arb_addmul_si(arb_mat_entry(form, first + i, first + j), arb_mat_entry(block, i, j),
                          sign, prec);
}

static bool lies_below(const arb_mat_t value, const floor_witness *witness, const wide_model *model,
                       const ball_weights *weights, slong prec) {
    const slong nx = weights->nx, order = nx + weights->nu;
    arb_mat_t left, right, step, form;
    arb_t kept;
    arb_mat_init(left, nx, nx);
    arb_mat_init(right, order, order);
    arb_mat_init(step, nx, order + nx);
    arb_mat_init(form, order + nx, order + nx);
    arb_init(kept);
    perturbation_cover(left, right, &model->spread, witness->scales, prec);
    make_definite(left, value, prec);
    arb_set_d(kept, -witness->discount);
    arb_add_ui(kept, kept, 1, prec);
    for (slong i = 0; i < nx; i++) {
        _arb_vec_scalar_mul(arb_mat_entry(step, i, 0), arb_mat_entry(model->nominal, i, 0), order,
                            kept, prec);
        _arb_vec_set(arb_mat_entry(step, i, order), arb_mat_entry(left, i, 0), nx);
    }
    ball_matrix_congruence(form, value, step, prec);
    add_block(form, 0, 1, weights->cost, prec);
    add_block(form, 0, -1, right, prec);
    add_block(form, 0, -1, value, prec);
    add_block(form, order, 1, left, prec);
    const bool proved = ball_matrix_is_positive_definite(form, prec);
    arb_mat_clear(left);
    arb_mat_clear(right);
    arb_mat_clear(step);
    arb_mat_clear(form);
    arb_clear(kept);
    return proved;
}

bool optimal_floor_raise(arf_t floor, const floor_witness *witness, const wide_model *model,
                         const ball_weights *weights, slong prec) {
    arb_mat_t value;
    arb_t cost;
    arf_t least;
    arb_mat_init(value, weights->nx, weights->nx);
    arb_init(cost);
    arf_init(least);
    ball_matrix_set_symmetric(value, witness->value);
    ball_matrix_dot(cost, value, weights->noise, prec);
    arb_get_lbound_arf(least, cost, prec);
    const bool proved = witness->discount >= 0 && witness->discount < 1 && arb_is_finite(cost) &&
                        lies_below(value, witness, model, weights, prec);
    if (proved)
        arf_max(floor, floor, least);
    arb_mat_clear(value);
    arb_clear(cost);
    arf_clear(least);
    return proved;
}
