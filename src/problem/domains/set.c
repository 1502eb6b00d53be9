/* Finitely many constant systems, with weights. */
#include <math.h>

#include "src/base/memory.h"
#include "src/problem/domains/domains.h"

static int dimension(const drlqr_instance *instance) {
    (void)instance;
    return 1;
}

static void centre(double *point, const drlqr_instance *instance) {
    int heaviest = 0;
    for (int i = 1; i < instance->system_count; i++)
        if (fmpq_cmp(instance->weights + i, instance->weights + heaviest) > 0)
            heaviest = i;
    point[0] = heaviest;
}

static void project(double *point, const drlqr_instance *instance) {
    point[0] = fmin(fmax(round(point[0]), 0), instance->system_count - 1);
}

static void append_point(text *out, const drlqr_instance *instance, const double *point) {
    (void)instance;
    text_printf(out, "system %.0f", point[0] + 1);
}

static void append_summary(text *out, const drlqr_instance *instance) {
    const int count = instance->system_count;
    text_printf(out, "A weighted set of %d system%s", count, count == 1 ? "" : "s");
}

static bool is_index(const drlqr_instance *instance, const double *point) {
    return point[0] >= 0 && point[0] < instance->system_count;
}

static int first_entry(const drlqr_instance *instance, const double *point) {
    return (int)point[0] * instance_theta_size(instance);
}

static bool system_ball(arb_mat_t system, const drlqr_instance *instance, const double *point,
                        slong prec) {
    if (!is_index(instance, point) || point[0] != floor(point[0]))
        return false;
    instance_balls(system, instance, instance->entries + first_entry(instance, point), prec);
    return true;
}

static bool system_rational(fmpq_mat_t system, const drlqr_instance *instance,
                            const double *point) {
    return instance_rationals(system, instance, instance->entries + first_entry(instance, point));
}

/* The running sums of the weights, and then the systems. */
static double *tabulate(const drlqr_instance *instance) {
    const int count = instance->system_count, size = instance_theta_size(instance);
    double *table = doubles_new(count + count * size);
    long double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += fmpq_get_d(instance->weights + i);
        table[i] = (double)sum;
    }
    instance_doubles(table + count, instance, instance->entries, count * size);
    return table;
}

static void draw(double *point, const domain_sampler *sampler, random_stream *stream) {
    const double level = random_uniform(stream);
    int first = 0, last = sampler->instance->system_count - 1;
    while (first < last) {
        const int middle = first + (last - first) / 2;
        if (sampler->table[middle] < level)
            first = middle + 1;
        else
            last = middle;
    }
    point[0] = first;
}

static bool system_doubles(double *system, const domain_sampler *sampler, const double *point) {
    const drlqr_instance *instance = sampler->instance;
    if (!is_index(instance, point))
        return false;
    doubles_copy(system, sampler->table + instance->system_count + first_entry(instance, point),
                 instance_theta_size(instance));
    return true;
}

/* Short fractions are summed outside the pool, which would keep every partial sum. */
static expr_id mean_entry(drlqr_instance *instance, int k) {
    enum { SHORT_BITS = 8192 };
    expr_pool *pool = instance->pool;
    expr_id rest = expr_integer(pool, 0);
    fmpq_t sum;
    fmpq_init(sum);
    for (int i = 0; i < instance->system_count; i++) {
        const expr_id entry = instance->entries[i * instance_theta_size(instance) + k];
        if (expr_get(pool, entry)->op == EXPR_NUMBER && fmpq_height_bits(sum) < SHORT_BITS) {
            fmpq_addmul(sum, instance->weights + i, expr_get(pool, entry)->number);
            continue;
        }
        const expr_id weight = expr_number(pool, instance->weights + i);
        rest = expr_binary(pool, EXPR_ADD, rest, expr_binary(pool, EXPR_MUL, weight, entry));
    }
    const expr_id mean = expr_binary(pool, EXPR_ADD, expr_number(pool, sum), rest);
    fmpq_clear(sum);
    return mean;
}

static void scale_set(drlqr_instance *instance, expr_id width) {
    const int size = instance_theta_size(instance);
    for (int k = 0; k < size; k++) {
        const expr_id mean = mean_entry(instance, k);
        for (int at = k; at < instance->system_count * size; at += size)
            instance->entries[at] =
                domain_scaled_about(instance->pool, instance->entries[at], mean, width);
    }
    if (!expr_is_integer(instance->pool, width, 0))
        return;
    _fmpq_vec_clear(instance->weights, instance->system_count);
    instance->weights = NULL;
    instance->system_count = 1;
    instance->domain = DOMAIN_PARAMETERS;
}

const domain_definition set_domain = {
    .name = "set",
    .dimension = dimension,
    .centre = centre,
    .project = project,
    .append_point = append_point,
    .append_summary = append_summary,
    .system_ball = system_ball,
    .system_rational = system_rational,
    .tabulate = tabulate,
    .draw = draw,
    .system = system_doubles,
    .scale = scale_set,
};
