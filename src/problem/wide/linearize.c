/* Throughout, M = dt [A B; 0 0] at the centre and E is the change of it; theta is the top rows of
 * exp(M + E), or for Tustin of 2 (I - (M + E) / 2)^-1 - I. */
#include "src/problem/wide/linearize.h"

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"

enum { PATH_PIECES_LOG2 = 4, NODES_PER_RATE = 6 };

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

static void linear_terms_init(linear_terms *terms, int count, slong nx, slong order) {
    *terms = (linear_terms){count, allocate(count, sizeof(arb_mat_struct)),
                            allocate(count, sizeof(arb_mat_struct))};
    for (int k = 0; k < count; k++) {
        arb_mat_init(terms->left + k, nx, nx);
        arb_mat_init(terms->right + k, order, order);
        arb_mat_one(terms->right + k);
    }
}

void linear_terms_clear(linear_terms *terms) {
    for (int k = 0; k < terms->count; k++) {
        arb_mat_clear(terms->left + k);
        arb_mat_clear(terms->right + k);
    }
    free(terms->left);
    free(terms->right);
}

/* In proportion to about the spectral radius of |M|, which does not depend on the states' units. */
static int count_nodes(const arb_mat_t generator, int most) {
    enum { SQUARINGS = 3 };
    const slong n = arb_mat_nrows(generator);
    arb_mat_t power;
    arb_t trace;
    mag_t rate;
    arb_mat_init(power, n, n);
    arb_init(trace);
    mag_init(rate);
    for (slong k = 0; k < n * n; k++)
        arb_abs(power->entries + k, generator->entries + k);
    for (int i = 0; i < SQUARINGS; i++)
        arb_mat_mul(power, power, power, MAG_BITS);
    arb_mat_trace(trace, power, MAG_BITS);
    arb_get_mag(rate, trace);
    mag_root(rate, rate, 1 << SQUARINGS);
    const double wanted = 1 + NODES_PER_RATE * mag_get_d(rate);
    arb_mat_clear(power);
    arb_clear(trace);
    mag_clear(rate);
    return wanted < most ? (int)wanted : most;
}

/* Makes right[k] = exp((k + 1/2) M / count). */
static void hold_factors(const linear_terms *terms, const arb_mat_t generator, slong prec) {
    arb_mat_t stride;
    arb_mat_init(stride, arb_mat_nrows(generator), arb_mat_ncols(generator));
    arb_mat_scalar_div_si(stride, generator, 2 * terms->count, prec);
    arb_mat_exp(terms->right, stride, prec);
    if (terms->count > 1)
        arb_mat_mul(stride, terms->right, terms->right, prec);
    for (int k = 1; k < terms->count; k++)
        arb_mat_mul(terms->right + k, terms->right + k - 1, stride, prec);
    arb_mat_clear(stride);
}

/* The derivative of exp is the integral of exp(s M) E exp((1 - s) M). Its midpoint rule on q pieces
 * errs by a mean of exp(s M) [M, [M, E]] exp((1 - s) M) / (24 q^2). What is not linear in E is a
 * mean of exp(a M) E exp(b M) E exp(c (M + E)) / 2, with a + b + c = 1. */
static void hold_terms(const linear_terms *terms, arb_mat_t remainder, const arb_mat_t generator,
                       const arb_mat_t change, slong prec) {
    const slong n = arb_mat_nrows(generator);
    arb_mat_t path, second;
    arb_mat_init(path, n, n);
    arb_mat_init(second, n, n);
    hold_factors(terms, generator, prec);
    arb_mat_add(second, generator, change, prec);
    exponential_path(path, second, prec);

    arb_mat_set(remainder, change);
    bracket(remainder, generator, prec);
    bracket(remainder, generator, prec);
    arb_mat_scalar_div_si(remainder, remainder, 24 * terms->count * terms->count, prec);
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

bool linearize_discretization(arb_mat_t value, linear_terms *terms, int most,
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
    linear_terms_init(terms, instance->time == TIME_ZOH ? count_nodes(generator, most) : 1,
                      instance->nx, order);
    if (finite && instance->time == TIME_ZOH)
        hold_terms(terms, remainder, generator, shift, prec);
    if (finite && instance->time == TIME_TUSTIN)
        finite = tustin_terms(terms->right, remainder, generator, shift, prec);
    /* The bottom rows of E are zero, so only the top left of a factor acts on it. */
    arb_div_si(step, step, terms->count, prec);
    for (int k = 0; k < terms->count; k++) {
        ball_matrix_get_block(terms->left + k, terms->right + terms->count - 1 - k, 0, 0);
        arb_mat_scalar_mul_arb(terms->left + k, terms->left + k, step, prec);
        finite = finite && arb_mat_is_finite(terms->right + k);
    }
    ball_matrix_get_block(top, remainder, 0, 0);
    arb_mat_add(value, value, top, prec);

    arb_clear(step);
    arb_mat_clear(generator);
    arb_mat_clear(shift);
    arb_mat_clear(remainder);
    arb_mat_clear(top);
    return finite && arb_mat_is_finite(value);
}
