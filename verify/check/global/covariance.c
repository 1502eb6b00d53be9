/* If Sigma_w + F S F' - S >= 0 for a stable F, then Sigma_K >= S. docs/proofs/global.md derives the
 * three conditions tested here, in the same letters. */
#include "verify/check/global/covariance.h"

#include "verify/check/global/recurrence.h"

enum { SPARE_DEGREES = 3 };

double code_value(int code) {
    const int octave = code / CODES_PER_OCTAVE - CODE_COUNT / CODES_PER_OCTAVE / 2;
    return ldexp(1 + (double)(code % CODES_PER_OCTAVE) / CODES_PER_OCTAVE, octave);
}

discounting discounting_of(int code) {
    const double keep = 1 / (1 + code_value(code));
    return (discounting){keep, 1 + (1 - keep) / 8};
}

static const poly *centre_loop(poly_pool *pool, const theta_piece *piece, const gain_box *box) {
    const poly *input = piece->input;
    const poly *gain = poly_constant(pool, box->centre, input->columns, input->rows);
    return poly_combine(pool, 1, piece->dynamics, -1, poly_mul(pool, input, gain, input->degree));
}

/* The problem seen through U, nearly the inverse of T, so that the witness is near I. */
typedef struct {
    poly_pool *pool;
    discounting rates;
    double drain;
    whitening root;
    const poly *loop, *loop_transposed, *input; /* U F T, its transpose, and U B */
    stein_series series;
} local_problem;

/* noise - a B B'. */
static const poly *drained(const local_problem *local, const poly *noise, const poly *input) {
    poly_pool *pool = local->pool;
    return poly_combine(pool, 1, noise, -local->drain,
                        poly_mul(pool, input, poly_transpose(pool, input), input->degree));
}

static bool localize(local_problem *local, const poly *loop, const poly *input, const poly *noise,
                     int degree) {
    poly_pool *pool = local->pool;
    const double discount = local->rates.keep / local->rates.growth;
    if (!stein_prepare(&local->series, pool, loop, discount))
        return false;
    const poly *source = drained(local, noise, poly_truncate(pool, input, 0));
    const poly *centre = stein_expand(pool, &local->series, poly_truncate(pool, loop, 0),
                                      1 / local->rates.growth, source, 0);
    if (!whitening_of(&local->root, pool, centre->terms, loop->rows))
        return false;
    /* Truncating last measures the dropped terms in the local scale. */
    const poly *left = poly_mul(pool, local->root.inverse, loop, degree + SPARE_DEGREES);
    local->loop =
        poly_truncate(pool, poly_mul(pool, left, local->root.factor, loop->degree), degree);
    local->loop_transposed = poly_transpose(pool, local->loop);
    local->input = poly_truncate(
        pool, poly_mul(pool, local->root.inverse, input, degree + SPARE_DEGREES), degree);
    return stein_prepare(&local->series, pool, local->loop, discount);
}

/* An exactly symmetric polynomial near the solution for this source. */
static const poly *witness(const local_problem *local, const poly *source, int degree) {
    return poly_symmetrized(local->pool, stein_expand(local->pool, &local->series, local->loop,
                                                      1 / local->rates.growth, source, degree));
}

/* Bounds the norm of source + (1 - lambda) F S F' - (1 + mu) S. */
static double residual_norm(const local_problem *local, const poly *source, const poly *solution) {
    poly_pool *pool = local->pool;
    const poly *next = poly_mul(pool, poly_mul(pool, local->loop, solution, solution->degree),
                                local->loop_transposed, solution->degree);
    const poly *change =
        poly_combine(pool, local->rates.keep, next, -local->rates.growth, solution);
    return poly_norm(poly_combine(pool, 1, source, 1, change));
}

/* Sets each S_i, which cancels the term of the residual that is linear in delta_i. Returns a bound
 * on what is left of those terms. */
static double set_slopes(covariance_bound *bound, const local_problem *local, const gain_box *box) {
    poly_pool *pool = local->pool;
    const int nx = local->input->rows, nu = local->input->columns, full = bound->level->degree;
    const int degree = full > 0 ? full - 1 : 0;
    const poly *moved = poly_mul(pool, local->root.factor,
                                 poly_mul(pool, bound->level, local->loop_transposed, full), full);
    double residual = 0;
    for (int i = 0; i < nu * nx; i++) {
        /* B Delta T S F', for the Delta with a single entry of 1. */
        const poly *half = poly_mul(pool, poly_block(pool, local->input, 0, i / nx, nx, 1),
                                    poly_block(pool, moved, i % nx, 0, 1, nx), degree);
        const poly *source =
            poly_combine(pool, -box->radius[i], half, -box->radius[i], poly_transpose(pool, half));
        bound->slopes[bound->slope_count++] = witness(local, source, degree);
        residual = sum_up(residual, residual_norm(local, source, bound->slopes[i]));
    }
    return residual;
}

/* The sum of the absolute inner products of rows bounds the squared norm of their combinations with
 * weights in [-1, 1]. Here row i is scaled by scales[i], or by 1 if that is NULL. */
static double combination_square(const poly *gram, const double *scales) {
    const int n = gram->rows;
    double square = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const double size = sum_up(fabs(gram->terms[i * n + j]), gram->error);
            square =
                sum_up(square, scales ? product_up(product_up(scales[i], scales[j]), size) : size);
        }
    return square;
}

static const poly *gram_of(poly_pool *pool, const poly *rows) {
    return poly_mul(pool, rows, poly_transpose(pool, rows), 0);
}

/* kappa: bounds the norm of the sum of delta_i S_i. */
static double slope_norm(poly_pool *pool, const covariance_bound *bound) {
    if (bound->slope_count == 0)
        return 0;
    const int area = bound->level->rows * bound->level->rows;
    poly *constants = poly_new(pool, bound->slope_count, area, 0);
    double variation = 0;
    for (int i = 0; i < bound->slope_count; i++) {
        for (int k = 0; k < area; k++)
            constants->terms[i * area + k] = bound->slopes[i]->terms[k];
        variation = sum_up(variation, poly_variation(bound->slopes[i]));
    }
    const double square = combination_square(gram_of(pool, poly_seal(pool, constants)), NULL);
    return sum_up(above(sqrt(square)), variation);
}

/* r^2: bounds the squared norm of Delta T. */
static double reach_square(poly_pool *pool, const poly *factor, const gain_box *box, int nu) {
    const poly *gram = gram_of(pool, factor);
    double square = 0;
    for (int row = 0; row < nu; row++)
        square = sum_up(square, combination_square(gram, box->radius + row * factor->rows));
    return square;
}

static covariance_outcome judge(covariance_bound *bound, const local_problem *local,
                                const gain_box *box, double tau, double residual) {
    poly_pool *pool = local->pool;
    const double lambda = below(1 - local->rates.keep), mu = below(local->rates.growth - 1);
    const double kappa = slope_norm(pool, bound), sigma = below(1 - sum_up(tau, kappa));
    const double mismatch =
        poly_distance_to_identity(pool, poly_mul(pool, local->root.inverse, bound->factor, 0));
    if (!(lambda > 0 && sigma > 0 && mismatch < 1))
        return COVARIANCE_INDEFINITE;

    /* U T is not quite I, which moves the witness, of norm below 2, by at most 6 mismatch. */
    if (!(sum_up(residual, product_up(6, mismatch)) <= below(mu * sigma)))
        return COVARIANCE_INACCURATE;

    const double weight = bound->slope_count > 0 ? above(product_up(kappa, kappa) / sigma)
                                                 : product_up(local->rates.keep, sum_up(1, tau));
    const double reach = reach_square(pool, bound->factor, box, local->input->columns);
    bound->drain_needed = above(product_up(weight, reach) / lambda);
    bound->retained = below(sigma / above(1 - tau));
    return bound->drain_needed <= local->drain ? COVARIANCE_PROVED : COVARIANCE_SHORT_OF_DRAIN;
}

covariance_outcome covariance_prove(covariance_bound *bound, poly_pool *pool,
                                    const working_frame *frame, const theta_piece *piece,
                                    const gain_box *box, const covariance_recipe *recipe) {
    bound->slope_count = 0;
    bound->variation = 0;
    if (recipe->kind == COVARIANCE_NOISE) {
        bound->factor = poly_identity(pool, frame->nx);
        bound->level = frame->noise;
        bound->retained = 1;
        return COVARIANCE_PROVED;
    }
    local_problem local = {.pool = pool,
                           .rates = discounting_of(recipe->discount),
                           .drain = code_value(recipe->drain)};
    if (!localize(&local, centre_loop(pool, piece, box), piece->input, frame->noise,
                  recipe->degree))
        return COVARIANCE_INDEFINITE;
    const poly *source =
        drained(&local, poly_sandwich(pool, local.root.inverse, frame->noise, 0), local.input);
    bound->factor = local.root.factor;
    bound->level = witness(&local, source, recipe->degree);
    const double tau = bound->variation = poly_distance_to_identity(pool, bound->level);
    if (!(tau < 1))
        return COVARIANCE_INDEFINITE;
    double residual = residual_norm(&local, source, bound->level);
    if (!(residual < local.rates.growth - 1))
        return COVARIANCE_INACCURATE;
    if (recipe->kind == COVARIANCE_AFFINE)
        residual = sum_up(residual, set_slopes(bound, &local, box));
    return judge(bound, &local, box, tau, residual);
}
