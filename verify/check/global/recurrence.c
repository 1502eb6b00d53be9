#include "verify/check/global/recurrence.h"

#include "src/arith/small.h"
#include "src/base/memory.h"

enum { POLICY_STEPS = 40 };

bool stein_prepare(stein_series *series, poly_pool *pool, const poly *loop, double discount) {
    const int n = loop->rows;
    series->discount = discount;
    series->scratch = poly_pool_doubles(pool, n * n);
    double *first = poly_pool_doubles(pool, 2 * n * n);
    const double root = sqrt(discount);
    for (int i = 0; i < n * n; i++)
        first[i] = root * loop->terms[i];
    double square = squarings_start(&series->powers, first, n);
    while (square > DBL_EPSILON && square < 1e30 && series->powers.count < STEIN_MAX_SQUARINGS)
        square = squarings_extend(&series->powers, poly_pool_doubles(pool, 2 * n * n));
    return square <= DBL_EPSILON;
}

void stein_sum(double *matrix, const stein_series *series, poly_pool *pool) {
    const int n = series->powers.n;
    squarings_sum(matrix, series->scratch, &series->powers);
    pool->operations += 2 * series->powers.count * (30.0 + n * n * n);
}

const poly *stein_expand(poly_pool *pool, const stein_series *series, const poly *loop,
                         double scale, const poly *source, int degree) {
    const taylor_basis *basis = pool->basis;
    const int n = loop->rows, area = n * n, loop_count = pool->counts[loop->degree];
    const poly *loop_transposed = poly_transpose(pool, loop);
    poly *solution = poly_new(pool, n, n, degree);
    double *image = poly_new(pool, n, n, degree)->terms; /* F S */
    for (int m = 0; m < pool->counts[degree]; m++) {
        const term_pair *first = basis->pairs + basis->pair_start[m];
        const term_pair *end = basis->pairs + basis->pair_start[m + 1];
        double *term = solution->terms + m * area;
        for (const term_pair *pair = first + 1; pair < end && pair->left < loop_count; pair++)
            small_multiply_add(image + m * area, loop->terms + pair->left * area,
                               solution->terms + pair->right * area, n, n, n);
        for (const term_pair *pair = first; pair < end && pair->left < loop_count; pair++)
            small_multiply_add(term, image + pair->right * area,
                               loop_transposed->terms + pair->left * area, n, n, n);
        const bool has_source = m < pool->counts[source->degree];
        for (int i = 0; i < area; i++)
            term[i] =
                series->discount * term[i] + (has_source ? scale * source->terms[m * area + i] : 0);
        stein_sum(term, series, pool);
        small_multiply_add(image + m * area, loop->terms, term, n, n, n);
        pool->operations += 2 * (double)(end - first) * (30.0 + area * n);
    }
    return poly_seal(pool, solution);
}

bool whitening_of(whitening *result, poly_pool *pool, const double *matrix, int n) {
    poly *factor = poly_new(pool, n, n, 0), *inverse = poly_new(pool, n, n, 0);
    double *t = factor->terms, *u = inverse->terms;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j <= i; j++) {
            double rest = matrix[i * n + j];
            for (int k = 0; k < j; k++)
                rest -= t[i * n + k] * t[j * n + k];
            if (j == i && !(rest > 0))
                return false;
            t[i * n + j] = j == i ? sqrt(rest) : rest * u[j * n + j];
        }
        u[i * n + i] = 1 / t[i * n + i];
        for (int j = 0; j < i; j++)
            for (int k = j; k < i; k++)
                u[i * n + j] -= u[i * n + i] * t[i * n + k] * u[k * n + j];
    }
    *result = (whitening){poly_seal(pool, factor), poly_seal(pool, inverse)};
    return true;
}

/* The terms up to `degree`, as an exact polynomial. */
static const poly *leading_terms(poly_pool *pool, const poly *matrix, int degree) {
    poly *result = poly_new(pool, matrix->rows, matrix->columns, degree);
    const int shared = pool->counts[degree < matrix->degree ? degree : matrix->degree];
    doubles_copy(result->terms, matrix->terms, shared * matrix->rows * matrix->columns);
    return poly_seal(pool, result);
}

/* Evaluates result->gain and improves it. */
static bool improve_policy(riccati_witness *result, poly_pool *pool, const poly *theta,
                           const poly *cost, int degree) {
    const int nx = theta->rows, size = theta->columns, nu = size - nx;
    const poly *identity = poly_identity(pool, size), *gain = result->gain;
    const poly *feedback = /* [I; -G] */
        poly_combine(pool, 1, poly_block(pool, identity, 0, 0, size, nx), -1,
                     poly_mul(pool, poly_block(pool, identity, 0, nx, size, nu), gain, degree));
    const poly *adjoint = poly_transpose(pool, poly_mul(pool, theta, feedback, degree));
    stein_series series;
    if (!stein_prepare(&series, pool, adjoint, 1))
        return false;
    const poly *stage = poly_sandwich(pool, poly_transpose(pool, feedback), cost, degree);
    result->cost_to_go =
        poly_symmetrized(pool, stein_expand(pool, &series, adjoint, 1, stage, degree));
    const poly *total =
        poly_combine(pool, 1, cost, 1,
                     poly_sandwich(pool, poly_transpose(pool, theta), result->cost_to_go, degree));
    result->curvature = poly_symmetrized(pool, poly_block(pool, total, nx, nx, nu, nu));
    whitening root;
    if (!whitening_of(&root, pool, result->curvature->terms, nu))
        return false;
    const poly *descent =
        poly_mul(pool, poly_block(pool, total, nx, 0, nu, size), feedback, degree);
    const poly *step = poly_mul(pool, poly_transpose(pool, root.inverse),
                                poly_mul(pool, root.inverse, descent, degree), degree);
    result->gain = leading_terms(pool, poly_combine(pool, 1, gain, 1, step), degree);
    return true;
}

/* A step in scratch memory, which keeps only its results. Returns the relative change in the gain,
 * or NaN when it breaks down. */
static double policy_step(riccati_witness *result, poly_pool *pool, poly_pool *scratch,
                          const poly *theta, const poly *cost, int degree) {
    const poly *before = result->gain;
    poly_pool_reset(scratch);
    if (!improve_policy(result, scratch, leading_terms(scratch, theta, degree), cost, degree))
        return NAN;
    result->gain = leading_terms(pool, result->gain, degree);
    return poly_norm(poly_combine(scratch, 1, result->gain, -1, before)) / poly_norm(before);
}

bool riccati_expand(riccati_witness *result, poly_pool *pool, const poly *theta, const poly *cost,
                    const poly *gain) {
    poly_pool scratch;
    poly_pool_init(&scratch, pool->basis);
    result->gain = leading_terms(pool, gain, 0);
    double change = 1;
    for (int step = 0; step < POLICY_STEPS && change > 1e-9; step++)
        change = policy_step(result, pool, &scratch, theta, cost, 0);
    /* Each further step makes one more degree of the gain right. */
    for (int degree = 1; degree <= theta->degree && !isnan(change); degree++)
        change = policy_step(result, pool, &scratch, theta, cost, degree);
    if (!isnan(change)) {
        result->cost_to_go = leading_terms(pool, result->cost_to_go, theta->degree);
        result->curvature = leading_terms(pool, result->curvature, theta->degree);
    }
    poly_pool_clear(&scratch);
    return !isnan(change);
}
