#include "verify/empirical/estimates.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/binomial.h"
#include "src/base/memory.h"
#include "src/kernel/kernel.h"
#include "src/lqr/loop.h"

enum { ROUND = 64, FEWEST_SAMPLES = 2 * ROUND, MOST_SAMPLES = 64 * ROUND };
static const double EFFORT = 2e7;                /* samples times the cube of nx + nu */
static const double NORMAL_QUANTILE = 2.5758294; /* two-sided, at ESTIMATE_CONFIDENCE */
static const double WIDE = 1e-4;                 /* relative width of J0 */

/* A row for each system drawn: what each quantity averages or maximizes, then the gradient. */
typedef struct {
    const drlqr_instance *instance;
    const domain_sampler *sampler;
    kernel *plan;
    lqr_weights weights;
    double *gain;
    const double *best_gain;
    double *rows;
    ptrdiff_t width;
    int count;
} sampled;

static void observe(double *row, const sampled *data, kernel_worker *worker,
                    random_stream *stream) {
    const int nx = data->instance->nx, nu = data->instance->nu;
    double *point = doubles_new(domain_dimension(data->instance));
    double *theta = doubles_new(nx * (nx + nu)), *work = doubles_new(nx * nu), error;
    domain_draw(point, data->sampler, stream);
    for (int i = 0; i < QUANTITY_COUNT; i++)
        row[i] = INFINITY;
    if (domain_system(theta, data->sampler, point)) {
        if (data->gain)
            kernel_at_points(&row[QUANTITY_J0], &error, row + QUANTITY_COUNT, worker, theta, point,
                             data->gain, 1);
        if (data->best_gain)
            kernel_at_points(&row[QUANTITY_J_STAR], &error, NULL, worker, theta, point,
                             data->best_gain, 1);
        if (lqr_optimal(work, NULL, &data->weights, theta))
            kernel_at_points(&row[QUANTITY_J_LQR_MEAN], &error, NULL, worker, theta, point, work,
                             1);
        row[QUANTITY_J0_MAX] = row[QUANTITY_J0];
        row[QUANTITY_J_LQR_MAX] = row[QUANTITY_J_LQR_MEAN];
        row[QUANTITY_THETA_BAR] = dense_spectral_norm(theta, nx, nx + nu);
        dense_block(work, theta + nx, nx + nu, nx, nu);
        row[QUANTITY_B_BAR] = dense_spectral_norm(work, nx, nu);
    }
    free(point);
    free(theta);
    free(work);
}

static void observe_round(const sampled *data, const budget *limits) {
#pragma omp parallel num_threads(limits->threads)
    {
        kernel_worker *worker = kernel_worker_new(data->plan);
#pragma omp for schedule(dynamic)
        for (int i = data->count; i < data->count + ROUND; i++) {
            random_stream stream = random_open(limits->seed, RANDOM_ESTIMATES, 0, 0, (uint64_t)i);
            observe(data->rows + i * data->width, data, worker, &stream);
        }
        kernel_worker_free(worker);
    }
}

/* The mean of a column, and the variance of that mean. */
static double column_mean(double *variance, const sampled *data, int column) {
    double mean = 0, squares = 0;
    for (int i = 0; i < data->count; i++) {
        const double value = data->rows[i * data->width + column], change = value - mean;
        mean += change / (i + 1);
        squares += change * (value - mean);
    }
    *variance = squares / (data->count - 1) / data->count;
    return mean;
}

static estimate around(double value, double variance) {
    const double margin = NORMAL_QUANTILE * sqrt(variance);
    return (estimate){isfinite(value + margin), value, fmax(value - margin, 0), value + margin};
}

static estimate mean_of(const sampled *data, quantity which) {
    double variance;
    const double mean = column_mean(&variance, data, (int)which);
    return around(mean, variance);
}

static estimate maximum_of(const sampled *data, quantity which) {
    double largest = 0;
    for (int i = 0; i < data->count; i++)
        largest = fmax(largest, data->rows[i * data->width + which]);
    return (estimate){isfinite(largest), largest, largest, INFINITY};
}

/* At this confidence the norm of a normal vector has no heavier tail than one normal number of the
 * same total variance. */
static estimate gradient_norm_of(const sampled *data) {
    double squares = 0, total_variance = 0;
    for (int column = QUANTITY_COUNT; column < data->width; column++) {
        double variance;
        const double mean = column_mean(&variance, data, column);
        squares += mean * mean;
        total_variance += variance;
    }
    return around(sqrt(squares), total_variance);
}

static void summarize(estimates *result, const sampled *data) {
    static const quantity means[] = {QUANTITY_J0, QUANTITY_J_STAR, QUANTITY_J_LQR_MEAN};
    static const quantity maxima[] = {QUANTITY_J0_MAX, QUANTITY_J_LQR_MAX, QUANTITY_THETA_BAR,
                                      QUANTITY_B_BAR};
    const double risk = 1 - ESTIMATE_CONFIDENCE;
    result->samples = data->count;
    result->exceedance = clopper_pearson_upper(0, data->count, risk);
    for (int i = 0; i < COUNT_OF(means); i++)
        result->values[means[i]] = mean_of(data, means[i]);
    for (int i = 0; i < COUNT_OF(maxima); i++)
        result->values[maxima[i]] = maximum_of(data, maxima[i]);
    if (result->values[QUANTITY_J0].known)
        result->values[QUANTITY_GRAD_NORM] = gradient_norm_of(data);
    int failures = 0;
    for (int i = 0; i < data->count; i++)
        failures += !isfinite(data->rows[i * data->width + QUANTITY_J0]);
    result->unstable = (estimate){data->gain != NULL, (double)failures / data->count,
                                  clopper_pearson_lower(failures, data->count, risk / 2),
                                  clopper_pearson_upper(failures, data->count, risk / 2)};
}

/* An estimate says nothing that a proof has ruled out. */
static void confine(estimate *sampled_value, const enclosure *proved) {
    const double lower = fmax(sampled_value->lower, enclosure_lower(proved));
    const double upper = fmin(sampled_value->upper, enclosure_upper(proved));
    *sampled_value = (estimate){sampled_value->known && lower <= upper && isfinite(lower),
                                fmin(fmax(sampled_value->value, lower), upper), lower, upper};
}

static bool is_needed(const drlqr_instance *instance, const quantities *proved) {
    if (instance->domain == DOMAIN_SET || domain_dimension(instance) == 0)
        return false;
    /* When K0 fails, J0 is infinite, but how often it fails is worth knowing on a large domain. */
    if (proved->status.stable == VERDICT_REFUTED || !instance->gain)
        return domain_dimension(instance) > 3;
    const double upper = enclosure_upper(&proved->values[QUANTITY_J0]);
    return !isfinite(upper) || upper - enclosure_lower(&proved->values[QUANTITY_J0]) > WIDE * upper;
}

void estimate_quantities(estimates *result, const drlqr_instance *instance,
                         const quantities *proved, const budget *limits) {
    *result = (estimates){0};
    if (!is_needed(instance, proved))
        return;
    const int size = instance_gain_size(instance);
    const int wanted =
        (int)fmin(fmax(EFFORT / pow(instance->nx + instance->nu, 3), FEWEST_SAMPLES), MOST_SAMPLES);
    domain_sampler *sampler = domain_sampler_new(instance);
    sampled data = {.instance = instance,
                    .sampler = sampler,
                    .plan = kernel_new(instance),
                    .best_gain = proved->best_gain,
                    .width = QUANTITY_COUNT + size};
    data.rows = doubles_new(wanted * data.width);
    lqr_weights_init(&data.weights, instance);
    if (instance->gain) {
        data.gain = doubles_new(size);
        instance_doubles(data.gain, instance, instance->gain, size);
    }
    for (; data.count + ROUND <= wanted && !budget_spent(limits); data.count += ROUND) {
        budget_progress(limits, "Sampling estimates", (double)data.count / wanted);
        observe_round(&data, limits);
    }
    if (data.count >= FEWEST_SAMPLES)
        summarize(result, &data);
    for (int i = 0; i < QUANTITY_COUNT; i++)
        confine(&result->values[i], &proved->values[i]);
    if (proved->status.stable == VERDICT_REFUTED) /* a sample may miss what makes these infinite */
        result->values[QUANTITY_J0] = result->values[QUANTITY_J0_MAX] =
            result->values[QUANTITY_GRAD_NORM] = (estimate){0};
    kernel_free(data.plan);
    free(data.gain);
    free(data.rows);
    lqr_weights_clear(&data.weights);
    domain_sampler_free(sampler);
}
