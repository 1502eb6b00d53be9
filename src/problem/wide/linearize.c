/* Throughout, M = dt [A B; 0 0] at the centre and E is the change of it; theta is the top rows of
 * exp(M + E), or for Tustin of 2 (I - (M + E) / 2)^-1 - I. */
#include "src/problem/wide/linearize.h"

#include "src/arith/ball_matrix.h"
#include "src/problem/domain.h"

enum { PATH_PIECES_LOG2 = 4 };

static void embed(arb_mat_t square, const arb_mat_t top, const arb_t step, slong prec) {
    for (slong i = 0; i < arb_mat_nrows(top); i++)
        for (slong j = 0; j < arb_mat_ncols(top); j++)
            arb_mul(arb_mat_entry(square, i, j), arb_mat_entry(top, i, j), step, prec);
}

/* Holds exp(s X) for all s in [0, 1] and X in the ball. Short pieces keep a fast decay bounded. */
static void exponential_path(arb_mat_t path, const arb_mat_t generator, slong prec) {
    const slong n = arb_mat_nrows(generator);
    arb_mat_t stride, piece;
    arb_t fraction;
    arb_mat_init(stride, n, n);
    arb_mat_init(piece, n, n);
    arb_init(fraction);
    arb_unit_interval(fraction);
    arb_mat_scalar_mul_2exp_si(stride, generator, -PATH_PIECES_LOG2);
    arb_mat_scalar_mul_arb(piece, stride, fraction, prec);
    arb_mat_exp(piece, piece, prec);
    arb_mat_exp(stride, stride, prec);
    arb_mat_set(path, piece);
    for (int k = 1; k < 1 << PATH_PIECES_LOG2; k++) {
        arb_mat_mul(piece, piece, stride, prec);
        for (slong i = 0; i < n; i++)
            for (slong j = 0; j < n; j++)
                arb_union(arb_mat_entry(path, i, j), arb_mat_entry(path, i, j),
                          arb_mat_entry(piece, i, j), prec);
    }
    arb_mat_clear(stride);
    arb_mat_clear(piece);
    arb_clear(fraction);
}

static void bracket(arb_mat_t inner, const arb_mat_t outer, slong prec) {
    arb_mat_t product;
    arb_mat_init(product, arb_mat_nrows(outer), arb_mat_ncols(outer));
    arb_mat_mul(product, outer, inner, prec);
    arb_mat_mul(inner, inner, outer, prec);
    arb_mat_sub(inner, product, inner, prec);
    arb_mat_clear(product);
}

/* The derivative of exp is the integral of exp(s M) E exp((1 - s) M). Its midpoint rule is G E G
 * with G = exp(M / 2), and errs by a mean of exp(s M) [M, [M, E]] exp((1 - s) M) / 24. What is not
 * linear in E is a mean of exp(a M) E exp(b M) E exp(c (M + E)) / 2, with a + b + c = 1. */
static void hold_terms(arb_mat_t factor, arb_mat_t remainder, const arb_mat_t generator,
                       const arb_mat_t change, slong prec) {
    const slong n = arb_mat_nrows(generator);
    arb_mat_t path, second;
    arb_mat_init(path, n, n);
    arb_mat_init(second, n, n);
    arb_mat_scalar_mul_2exp_si(factor, generator, -1);
    arb_mat_exp(factor, factor, prec);
    arb_mat_add(second, generator, change, prec);
    exponential_path(path, second, prec);

    arb_mat_set(remainder, change);
    bracket(remainder, generator, prec);
    bracket(remainder, generator, prec);
    arb_mat_scalar_div_si(remainder, remainder, 24, prec);
    arb_mat_mul(second, change, path, prec);
    arb_mat_mul(second, second, change, prec);
    arb_mat_scalar_mul_2exp_si(second, second, -1);
    /* The two terms meet different points of the path. They may share it only as balls about 0. */
    arb_mat_add(remainder, remainder, second, prec);
    arb_mat_mul(remainder, path, remainder, prec);
    arb_mat_mul(remainder, remainder, path, prec);
    arb_mat_clear(path);
    arb_mat_clear(second);
}

static bool tustin_resolvent(arb_mat_t resolvent, const arb_mat_t generator, slong prec) {
    arb_mat_scalar_mul_2exp_si(resolvent, generator, -1);
    arb_mat_neg(resolvent, resolvent);
    for (slong i = 0; i < arb_mat_nrows(generator); i++)
        arb_add_ui(arb_mat_entry(resolvent, i, i), arb_mat_entry(resolvent, i, i), 1, prec);
    return arb_mat_inv(resolvent, resolvent, prec);
}

/* With G and W the resolvents at M and M + E, the change is G E G + G E G E W / 2. */
static bool tustin_terms(arb_mat_t factor, arb_mat_t remainder, const arb_mat_t generator,
                         const arb_mat_t change, slong prec) {
    arb_mat_t moved;
    arb_mat_init(moved, arb_mat_nrows(generator), arb_mat_ncols(generator));
    arb_mat_add(moved, generator, change, prec);
    const bool regular =
        tustin_resolvent(factor, generator, prec) && tustin_resolvent(moved, moved, prec);
    arb_mat_mul(remainder, factor, change, prec);
    arb_mat_mul(remainder, remainder, remainder, prec);
    arb_mat_mul(remainder, remainder, moved, prec);
    arb_mat_scalar_mul_2exp_si(remainder, remainder, -1);
    arb_mat_clear(moved);
    return regular;
}

bool linearize_discretization(arb_mat_t value, arb_mat_t left, arb_mat_t right,
                              const drlqr_instance *instance, const arb_mat_t centre,
                              const arb_mat_t change, slong prec) {
    const slong order = instance->nx + instance->nu;
    arb_t step;
    arb_mat_t generator, shift, remainder, top;
    arb_init(step);
    arb_mat_init(generator, order, order);
    arb_mat_init(shift, order, order);
    arb_mat_init(remainder, order, order);
    arb_mat_init(top, instance->nx, order);
    arb_one(step);
    if (instance->time != TIME_DISCRETE)
        expr_ball(step, instance->pool, instance->dt, NULL, prec);
    embed(generator, centre, step, prec);
    embed(shift, change, step, prec);

    bool finite =
        arb_mat_is_finite(change) && domain_discretize_ball(value, instance, centre, prec);
    arb_mat_one(right);
    if (finite && instance->time == TIME_ZOH)
        hold_terms(right, remainder, generator, shift, prec);
    if (finite && instance->time == TIME_TUSTIN)
        finite = tustin_terms(right, remainder, generator, shift, prec);
    /* The bottom rows of E are zero, so only the top left of G acts on it. */
    ball_matrix_get_block(left, right, 0, 0);
    arb_mat_scalar_mul_arb(left, left, step, prec);
    ball_matrix_get_block(top, remainder, 0, 0);
    arb_mat_add(value, value, top, prec);

    arb_clear(step);
    arb_mat_clear(generator);
    arb_mat_clear(shift);
    arb_mat_clear(remainder);
    arb_mat_clear(top);
    return finite && arb_mat_is_finite(value) && arb_mat_is_finite(right);
}
