/* Drawing points of Theta and evaluating their systems, in doubles. */
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/problem/discretize.h"
#include "src/problem/domain.h"
#include "src/problem/law.h"

enum { STACK_VALUES = 256 };

struct domain_sampler {
    const drlqr_instance *instance;
    double dt;
    position_law *laws;
    double *cumulative; /* a set's running sums of weights */
    double *systems;    /* a set's systems, before discretization */
};

static void tabulate_set(domain_sampler *sampler) {
    const drlqr_instance *instance = sampler->instance;
    const int count = instance->system_count, size = instance_theta_size(instance);
    sampler->cumulative = doubles_new(count);
    long double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += fmpq_get_d(instance->weights + i);
        sampler->cumulative[i] = (double)sum;
    }
    sampler->systems = doubles_new(count * size);
    instance_doubles(sampler->systems, instance, instance->entries, count * size);
}

domain_sampler *domain_sampler_new(const drlqr_instance *instance) {
    domain_sampler *sampler = allocate(1, sizeof *sampler);
    sampler->instance = instance;
    if (instance->time != TIME_DISCRETE)
        sampler->dt = expr_double(instance->pool, instance->dt, NULL);
    sampler->laws = allocate(instance->parameter_count, sizeof *sampler->laws);
    for (int i = 0; i < instance->parameter_count; i++)
        sampler->laws[i] = law_of(instance, i);
    if (instance->domain == DOMAIN_SET)
        tabulate_set(sampler);
    return sampler;
}

void domain_sampler_free(domain_sampler *sampler) {
    if (!sampler)
        return;
    free(sampler->laws);
    free(sampler->cumulative);
    free(sampler->systems);
    free(sampler);
}

static int draw_member(const domain_sampler *sampler, random_stream *stream) {
    const double level = random_uniform(stream);
    int first = 0, last = sampler->instance->system_count - 1;
    while (first < last) {
        const int middle = first + (last - first) / 2;
        if (sampler->cumulative[middle] < level)
            first = middle + 1;
        else
            last = middle;
    }
    return first;
}

/* Marsaglia's polar method, which gives two values for one logarithm. */
static void draw_normals(double *values, int count, random_stream *stream) {
    for (int i = 0; i < count;) {
        const double x = 2 * random_uniform(stream) - 1, y = 2 * random_uniform(stream) - 1;
        const double square = x * x + y * y;
        if (square >= 1)
            continue;
        const double scale = sqrt(-2 * log(square) / square);
        values[i++] = x * scale;
        if (i < count)
            values[i++] = y * scale;
    }
}

static void rescale(double *values, int count, double length) {
    const double factor = length / sqrt(dense_dot(values, values, count));
    for (int i = 0; i < count; i++)
        values[i] *= factor;
}

/* The top-left block of a Haar orthogonal matrix of order rows + columns + 1 is uniform on the
 * spectral ball. Gram-Schmidt on Gaussian rows gives that matrix's first rows. */
static void draw_spectral(double *point, int rows, int columns, random_stream *stream) {
    const int order = rows + columns + 1;
    double *frame = doubles_new(rows * order);
    draw_normals(frame, rows * order, stream);
    for (int i = 0; i < rows; i++) {
        double *row = frame + i * order;
        for (const double *earlier = frame; earlier < row; earlier += order)
            dense_add(row, -dense_dot(row, earlier, order), earlier, order);
        rescale(row, order, 1);
        doubles_copy(point + i * columns, row, columns);
    }
    free(frame);
}

void domain_draw(double *point, const domain_sampler *sampler, random_stream *stream) {
    const drlqr_instance *instance = sampler->instance;
    const int size = instance_theta_size(instance);
    switch (instance->domain) {
    case DOMAIN_PARAMETERS:
        for (int i = 0; i < instance->parameter_count; i++)
            point[i] = law_quantile(&sampler->laws[i], random_uniform(stream));
        break;
    case DOMAIN_SET:
        point[0] = draw_member(sampler, stream);
        break;
    case DOMAIN_FROBENIUS_BALL:
        draw_normals(point, size, stream);
        rescale(point, size, pow(random_uniform(stream), 1.0 / size));
        break;
    case DOMAIN_SPECTRAL_BALL:
        draw_spectral(point, instance->nx, instance->nx + instance->nu, stream);
        break;
    }
}

double domain_quantile(const domain_sampler *sampler, int index, double probability) {
    return law_quantile(&sampler->laws[index], probability);
}

double domain_density(const domain_sampler *sampler, int index, double position) {
    return law_density(&sampler->laws[index], position);
}

static void evaluate_parameters(double *theta, const domain_sampler *sampler, const double *point) {
    const int count = sampler->instance->parameter_count;
    double small[STACK_VALUES];
    double *values = count <= STACK_VALUES ? small : doubles_new(count);
    for (int i = 0; i < count; i++)
        values[i] = law_value(&sampler->laws[i], point[i]);
    expr_program_doubles(theta, &sampler->instance->system, count > 0 ? values : NULL);
    if (values != small)
        free(values);
}

bool domain_system(double *theta, const domain_sampler *sampler, const double *point) {
    const drlqr_instance *instance = sampler->instance;
    const int size = instance_theta_size(instance);
    if (instance->domain == DOMAIN_PARAMETERS)
        evaluate_parameters(theta, sampler, point);
    else if (instance->domain != DOMAIN_SET)
        expr_program_doubles(theta, &instance->system, point);
    else if (point[0] >= 0 && point[0] < instance->system_count)
        doubles_copy(theta, sampler->systems + (int)point[0] * size, size);
    else
        return false;
    return discretize(theta, instance, sampler->dt);
}
