#include "verify/check/chain/storage.h"

#include "src/arith/dense.h"
#include "src/arith/sparse/least.h"
#include "verify/check/chain/stein.h"

enum { ATTEMPTS = 2, LOOP_GAIN_EFFORT = 4 };

/* X - F' X F should be at least GOOD_DECREASE times I, and must be at least LEAST_DECREASE. */
static const double GOOD_DECREASE = 0.65, LEAST_DECREASE = 0.4;
static const double FIRST_RESIDUAL = 0.005, TIGHTENING = 0.25, ACCURACY = 0.03;

/* A trace this many times the norm is too crude a bound on the dual's norm. */
static const double CRUDE_TRACE = 3;

sparse_effort product_effort(const budget *limits) {
    return (sparse_effort){.most = 3e9, .limits = limits};
}

sparse_effort eigenvalue_effort(int order, const budget *limits) {
    return (sparse_effort){.most = 3e4 * order * order * order, .limits = limits};
}

/* Where X is semidefinite and decreases it is definite. So on a box, which is connected, it is
 * enough that X be definite at one corner, where every Chebyshev polynomial is 1. */
static bool is_definite_at_corner(const sparse_matrix *form) {
    sparse_matrix *corner = sparse_new(form->rows, form->rows);
    for (int term = 0; term < form->count; term++) {
        sparse_matrix *part =
            sparse_constant(sparse_coefficient(form, term), form->rows, form->rows);
        sparse_add(corner, 1, part);
        sparse_free(part);
    }
    sparse_effort effort = {0};
    const bool definite = sparse_least(corner, (sparse_aim){0}, &effort) > 0;
    sparse_free(corner);
    return definite;
}

static double greatest(const sparse_matrix *matrix, int order, const budget *limits) {
    sparse_effort effort = eigenvalue_effort(order, limits);
    return sparse_greatest(matrix, (sparse_aim){.relative = ACCURACY}, &effort);
}

/* The root of decrease x^2 = 2 |F' X B| x + |B' X B|. */
static double loop_gain(const closed_loop *loop, const sparse_matrix *form, double decrease,
                        const budget *limits) {
    sparse_effort effort = product_effort(limits), search = eigenvalue_effort(form->rows, limits);
    const sparse_matrix *input = loop->input;
    const double size = dense_frobenius(input->coefficients, input->size);
    sparse_matrix *cross = sparse_product(form, input, ACCURACY * size, &effort);
    sparse_matrix *square =
        sparse_transposed_product(input, cross, ACCURACY * size * size, &effort);
    sparse_matrix *moved = sparse_transposed_product(loop->step, cross, ACCURACY * size, &effort);
    sparse_add(cross, 1, moved);
    search.most *= LOOP_GAIN_EFFORT;
    const double b = sparse_spectral_norm(cross, (sparse_aim){.relative = ACCURACY}, &search);
    const double c = greatest(square, form->rows, limits);
    sparse_free(cross);
    sparse_free(square);
    sparse_free(moved);
    const double root = above(sqrt(sum_up(product_up(b, b), product_up(decrease, c))));
    return above(sum_up(b, root) / decrease);
}

/* Takes over F - I. Sets `form`, unless F seems unstable, and returns a lower bound on
 * X - F' X F. */
static double find_form(sparse_matrix **form, sparse_matrix *step, double tolerance,
                        const budget *limits) {
    const int n = step->rows;
    stein_equation equation;
    double decrease = -INFINITY;
    if (stein_init(&equation, step)) {
        sparse_effort effort = product_effort(limits), search = eigenvalue_effort(n, limits);
        sparse_matrix *identity = sparse_identity(n, n);
        sparse_replace(form, stein_solve(&equation, identity, tolerance, &effort));
        sparse_matrix *residual = stein_residual(&equation, identity, *form, 2 * ACCURACY, &effort);
        decrease =
            below(1 - sparse_greatest(residual, (sparse_aim){.absolute = ACCURACY}, &search));
        sparse_free(residual);
        sparse_free(identity);
    }
    stein_clear(&equation);
    return decrease;
}

/* For a stable F, at least the norm of the sum of F^k F'^k. */
static double dual_norm(const closed_loop *loop, const budget *limits) {
    sparse_matrix *form = NULL;
    const double decrease = find_form(&form, sparse_transposed(loop->step), FIRST_RESIDUAL, limits);
    const double norm =
        form && decrease > 0 ? above(greatest(form, form->rows, limits) / decrease) : INFINITY;
    sparse_free(form);
    return norm;
}

static bool bound_by(storage_bounds *bounds, const closed_loop *loop, const sparse_matrix *form,
                     double decrease, const budget *limits) {
    if (!is_definite_at_corner(form))
        return false;
    sparse_effort effort = product_effort(limits);
    sparse_matrix *identity = sparse_identity(form->rows, form->rows);
    sparse_matrix *trace = sparse_dot(identity, form, 0, &effort);
    const double norm = above(greatest(form, form->rows, limits) / decrease);
    double dual = above(sparse_entry_range(trace, 0).upper / decrease);
    if (dual > CRUDE_TRACE * norm)
        dual = fmin(dual, dual_norm(loop, limits));
    *bounds = (storage_bounds){.loop_gain = loop_gain(loop, form, decrease, limits),
                               .energy = above(sqrt(norm)),
                               .amplification = above(sqrt(product_up(norm, dual)))};
    sparse_free(identity);
    sparse_free(trace);
    return isfinite(bounds->loop_gain) && isfinite(bounds->amplification);
}

bool storage_prove(storage_bounds *bounds, const chain_frame *frame, const chain_cell *cell,
                   const double *offset, const budget *limits) {
    sparse_effort effort = product_effort(limits);
    sparse_matrix *form = NULL;
    closed_loop loop = {0};
    double decrease = 0, share = 1;
    for (int k = 0; k < ATTEMPTS && isfinite(decrease) && decrease < GOOD_DECREASE; k++) {
        closed_loop_clear(&loop);
        closed_loop_init(&loop, frame, cell, offset, share * ROUGH_MODEL, &effort);
        decrease = find_form(&form, sparse_copy(loop.step), share * FIRST_RESIDUAL, limits);
        share *= TIGHTENING;
    }
    const bool proved =
        form && decrease >= LEAST_DECREASE && bound_by(bounds, &loop, form, decrease, limits);
    closed_loop_clear(&loop);
    sparse_free(form);
    return proved;
}
