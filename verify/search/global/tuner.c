#include "verify/search/global/tuner.h"

#include "src/arith/small.h"
#include "verify/check/global/recurrence.h"

enum {
    LEAST_DISCOUNT = CODE_COUNT / 2 - 36 * CODES_PER_OCTAVE,
    SMALL_DISCOUNT = CODE_COUNT / 2 - 4 * CODES_PER_OCTAVE,
    FIRST_DISCOUNT = CODE_COUNT / 2,
    MOST_DISCOUNT = CODE_COUNT / 2 + 24 * CODES_PER_OCTAVE,
};

/* The witness varies over the piece, so the proof needs more drain than the centre does. */
static const double CONSTANT_MARGIN = 1.4, AFFINE_MARGIN = 2.2, DEFINITE_MARGIN = 1.3;
static const double MOST_SLOPE = 0.55, SMALL_SLOPE = 0.1;

int code_above(double value) {
    if (!(value < code_value(CODE_COUNT - 1)))
        return CODE_COUNT - 1;
    if (value <= code_value(0))
        return 0;
    int exponent;
    const double fraction = 2 * frexp(value, &exponent) - 1;
    return CODE_COUNT / 2 + (exponent - 1) * CODES_PER_OCTAVE +
           (int)ceil(fraction * CODES_PER_OCTAVE);
}

void centre_model_init(centre_model *model, poly_pool *pool, const working_frame *frame,
                       const theta_piece *piece, const gain_box *box, double need,
                       double resolution) {
    const int nx = frame->nx, nu = frame->nu;
    *model = (centre_model){.pool = pool, .frame = frame, .box = box, .resolution = resolution};
    model->input = poly_constant(pool, piece->input->terms, nx, nu);
    const poly *gain = poly_constant(pool, box->centre, nu, nx);
    model->loop = poly_combine(pool, 1, poly_constant(pool, piece->dynamics->terms, nx, nx), -1,
                               poly_mul(pool, model->input, gain, 0));
    model->loop_transposed = poly_transpose(pool, model->loop);
    model->input_gram = poly_mul(pool, model->input, poly_transpose(pool, model->input), 0);
    /* The mean of (K - G)' H (K - G) over a uniform cell, with G linear. */
    const poly *curvature = poly_constant(pool, piece->curvature->terms, nu, nu);
    for (int m = 0; m <= frame->basis.dimension; m++) {
        const poly *term = poly_constant(pool, piece->gain->terms + m * nu * nx, nu, nx);
        const poly *offset = m == 0 ? poly_combine(pool, 1, term, -1, gain) : term;
        const poly *square = poly_sandwich(pool, poly_transpose(pool, offset), curvature, 0);
        model->weight = m == 0 ? square : poly_combine(pool, 1, model->weight, 1.0 / 3, square);
    }
    model->ambition = need + tuning_at(model, COVARIANCE_NOISE, 0).excess;
}

static double *summed(const centre_model *model, const stein_series *series, const double *source,
                      double scale) {
    double *matrix = poly_pool_doubles(model->pool, series->powers.n * series->powers.n);
    for (int i = 0; i < series->powers.n * series->powers.n; i++)
        matrix[i] = scale * source[i];
    stein_sum(matrix, series, model->pool);
    return matrix;
}

/* tr(Delta matrix Delta') at about the corner where tr(Delta guide Delta') is largest. */
static double reach(const centre_model *model, const double *matrix, const double *guide) {
    const int nx = model->frame->nx;
    double sum = 0;
    for (int row = 0; row < model->frame->nu; row++) {
        const double *radius = model->box->radius + row * nx;
        for (int i = 0; i < nx; i++)
            for (int j = 0; j < nx; j++)
                sum += radius[i] * radius[j] * copysign(1, guide[i * nx + j]) * matrix[i * nx + j];
    }
    return fmax(sum, 0);
}

/* The a with a = rate r^2, where r^2 is the reach of level - a sink. */
static double drain_for(const centre_model *model, const double *level, const double *sink,
                        double rate) {
    return rate * reach(model, level, level) / (1 + rate * reach(model, sink, level));
}

static const double *less(const centre_model *model, const double *level, double drain,
                          const double *sink) {
    const int area = model->frame->nx * model->frame->nx;
    double *matrix = poly_pool_doubles(model->pool, area);
    for (int i = 0; i < area; i++)
        matrix[i] = level[i] - drain * sink[i];
    return matrix;
}

/* kappa, relative to the level. */
static double slope_size(const centre_model *model, const stein_series *series, const double *level,
                         double scale) {
    poly_pool *pool = model->pool;
    const int nx = model->frame->nx, nu = model->frame->nu, area = nx * nx, gains = nx * nu;
    whitening root;
    if (!whitening_of(&root, pool, level, nx))
        return INFINITY;
    const double *right = poly_transpose(pool, root.inverse)->terms;
    double *moved = poly_pool_doubles(pool, (3 + gains) * area);
    double *source = moved + area, *half = source + area, *slopes = half + area, square = 0;
    small_multiply_add(moved, level, model->loop_transposed->terms, nx, nx, nx);
    for (int i = 0; i < gains && square < MOST_SLOPE * MOST_SLOPE; i++) {
        const double *input = model->input->terms + i / nx, *row = moved + i % nx * nx;
        for (int j = 0; j < nx; j++)
            for (int k = 0; k < nx; k++)
                source[j * nx + k] = input[j * nu] * row[k] + input[k * nu] * row[j];
        small_multiply(half, root.inverse->terms,
                       summed(model, series, source, scale * model->box->radius[i]), nx, nx, nx);
        small_multiply_add(slopes + i * area, half, right, nx, nx, nx);
        for (int j = 0; j <= i; j++)
            square += (j < i ? 2 : 1) * fabs(small_dot(slopes + i * area, slopes + j * area, area));
    }
    return sqrt(square);
}

tuning tuning_at(const centre_model *model, covariance_kind kind, int discount) {
    const int nx = model->frame->nx, area = nx * nx;
    const double *noise = model->frame->noise->terms, *weight = model->weight->terms;
    tuning result = {.recipe = {.kind = kind, .discount = discount}, .excess = -INFINITY};
    if (kind == COVARIANCE_NOISE)
        return (tuning){.recipe = result.recipe, .excess = small_dot(weight, noise, area)};
    if (discount < LEAST_DISCOUNT || discount > MOST_DISCOUNT)
        return result;
    const discounting rates = discounting_of(discount);
    stein_series series;
    if (!stein_prepare(&series, model->pool, model->loop, rates.keep / rates.growth))
        return result;
    const double *level = summed(model, &series, noise, 1 / rates.growth);
    const double *sink = summed(model, &series, model->input_gram->terms, 1 / rates.growth);
    const double lambda = 1 - rates.keep;
    double rate = CONSTANT_MARGIN * rates.keep / lambda;
    if (kind == COVARIANCE_AFFINE) {
        /* The slopes are measured against the drained level, and the drain depends on them. */
        double kappa = 0;
        for (int pass = 0; pass < 2 && (pass == 0 || kappa > SMALL_SLOPE); pass++) {
            const double guess = pass == 0 ? 0 : drain_for(model, level, sink, rate);
            kappa = slope_size(model, &series, less(model, level, guess, sink), 1 / rates.growth);
            if (!(kappa < MOST_SLOPE))
                return result;
            rate = AFFINE_MARGIN * kappa * kappa / ((1 - kappa) * lambda);
        }
    }
    result.recipe.drain = code_above(drain_for(model, level, sink, rate));
    result.drain_price = small_dot(weight, sink, area);
    const double drain = code_value(result.recipe.drain);
    whitening root;
    if (whitening_of(&root, model->pool, less(model, level, DEFINITE_MARGIN * drain, sink), nx))
        result.excess = small_dot(weight, level, area) - drain * result.drain_price;
    return result;
}

/* Moves by `step` for as long as that helps. True if it stopped at a recipe that fails. */
static bool walk(tuning *best, const centre_model *model, int step) {
    while (best->excess < model->ambition) {
        const tuning next = tuning_at(model, best->recipe.kind, best->recipe.discount + step);
        /* A needlessly small discount would call for a needlessly accurate witness. */
        const double worthwhile = next.recipe.discount < SMALL_DISCOUNT
                                      ? fmin(model->resolution, best->excess / 100)
                                      : best->excess * 1e-9;
        if (!(next.excess > best->excess + worthwhile))
            return next.excess == -INFINITY;
        *best = next;
    }
    return false;
}

static tuning climb(const centre_model *model, tuning best) {
    const int start = best.recipe.discount;
    bool at_cliff = walk(&best, model, -CODES_PER_OCTAVE);
    if (best.recipe.discount == start)
        walk(&best, model, CODES_PER_OCTAVE);
    /* The bound of an unstable system rises steeply just before it fails. */
    for (int step = CODES_PER_OCTAVE / 2; at_cliff && step > 0; step /= 2) {
        const double before = best.excess;
        at_cliff = walk(&best, model, -step) && (best.excess > 1.3 * before || step > 4);
    }
    return best;
}

tuning tuning_near(const centre_model *model, const covariance_recipe *earlier) {
    int discount = earlier->kind == COVARIANCE_NOISE ? FIRST_DISCOUNT : earlier->discount;
    const bool affine = earlier->kind == COVARIANCE_AFFINE;
    tuning best = tuning_at(model, affine ? COVARIANCE_AFFINE : COVARIANCE_CONSTANT, discount);
    for (int step = affine ? 0 : CODES_PER_OCTAVE / 2;
         best.excess == -INFINITY && discount <= MOST_DISCOUNT; step += CODES_PER_OCTAVE / 2) {
        discount += step;
        best = tuning_at(model, COVARIANCE_CONSTANT, discount);
    }
    if (best.excess > -INFINITY)
        best = climb(model, best);
    if (!affine && best.excess < model->ambition) {
        const tuning other =
            tuning_at(model, COVARIANCE_AFFINE, best.recipe.discount - CODES_PER_OCTAVE / 2);
        if (other.excess > best.excess)
            best = climb(model, other);
    }
    const tuning plain = tuning_at(model, COVARIANCE_NOISE, 0);
    return best.excess > plain.excess ? best : plain;
}
