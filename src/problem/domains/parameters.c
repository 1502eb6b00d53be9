/* Independent parameters, each with its law. With none, Theta is one system. */
#include <math.h>

#include "src/base/decimal.h"
#include "src/base/memory.h"
#include "src/problem/domains/domains.h"

enum { NAMED_PARAMETERS = 8, STACK_VALUES = 256 };

static int dimension(const drlqr_instance *instance) {
    return instance->parameter_count;
}

static void centre(double *point, const drlqr_instance *instance) {
    for (int i = 0; i < instance->parameter_count; i++)
        point[i] = 0.5;
}

static void project(double *point, const drlqr_instance *instance) {
    for (int i = 0; i < instance->parameter_count; i++)
        point[i] = fmin(fmax(point[i], 0), 1);
}

double domain_parameter_value(const drlqr_instance *instance, int index, double position) {
    const position_law law = law_of(instance, index);
    return law_value(&law, position);
}

static void append_point(text *out, const drlqr_instance *instance, const double *point) {
    const int count = instance->parameter_count;
    if (count == 0)
        text_puts(out, "the only system");
    for (int i = 0; i < count && i < NAMED_PARAMETERS; i++) {
        const double value = domain_parameter_value(instance, i, point[i]);
        text_printf(out, "%s%s = %s", i > 0 ? ", " : "", instance->parameters[i].name,
                    decimal_of_double(value, 12, ROUND_NEAREST).digits);
    }
    if (count > NAMED_PARAMETERS)
        text_printf(out, " and %d more", count - NAMED_PARAMETERS);
}

static void append_summary(text *out, const drlqr_instance *instance) {
    const int count = instance->parameter_count;
    if (count == 0)
        text_puts(out, "One system, with no uncertainty");
    else
        text_printf(out, "%d random parameter%s", count, count == 1 ? "" : "s");
}

static bool parameter_values(arb_ptr values, const drlqr_instance *instance, const double *point,
                             slong prec) {
    arb_t upper, position;
    arb_init(upper);
    arb_init(position);
    bool inside = true;
    for (int i = 0; i < instance->parameter_count; i++) {
        inside = inside && point[i] >= 0 && point[i] <= 1;
        expr_ball(values + i, instance->pool, instance->parameters[i].lower, NULL, prec);
        expr_ball(upper, instance->pool, instance->parameters[i].upper, NULL, prec);
        arb_sub(upper, upper, values + i, prec);
        arb_set_d(position, point[i]);
        arb_addmul(values + i, upper, position, prec);
    }
    arb_clear(upper);
    arb_clear(position);
    return inside;
}

static bool system_ball(arb_mat_t system, const drlqr_instance *instance, const double *point,
                        slong prec) {
    arb_ptr values = _arb_vec_init(instance->parameter_count + 1);
    const bool inside = parameter_values(values, instance, point, prec);
    domain_entries_ball(system, instance, values, prec);
    _arb_vec_clear(values, instance->parameter_count + 1);
    return inside;
}

/* Takes a position to the parameter's value there. */
static bool rational_value(fmpq_t position, const parameter *range, const expr_pool *pool) {
    fmpq_t lower, width;
    fmpq_init(lower);
    fmpq_init(width);
    const bool known = expr_rational(lower, pool, range->lower, NULL) &&
                       expr_rational(width, pool, range->upper, NULL);
    fmpq_sub(width, width, lower);
    fmpq_mul(position, position, width);
    fmpq_add(position, position, lower);
    fmpq_clear(lower);
    fmpq_clear(width);
    return known;
}

static bool system_rational(fmpq_mat_t system, const drlqr_instance *instance,
                            const double *point) {
    fmpq *values = domain_point_rationals(instance, point);
    bool known = true;
    for (int i = 0; known && i < instance->parameter_count; i++)
        known = rational_value(values + i, &instance->parameters[i], instance->pool);
    known = known && domain_entries_rational(system, instance, values);
    _fmpq_vec_clear(values, instance->parameter_count + 1);
    return known;
}

static void draw(double *point, const domain_sampler *sampler, random_stream *stream) {
    for (int i = 0; i < sampler->instance->parameter_count; i++)
        point[i] = law_quantile(&sampler->laws[i], random_uniform(stream));
}

static bool system_doubles(double *system, const domain_sampler *sampler, const double *point) {
    const int count = sampler->instance->parameter_count;
    double small[STACK_VALUES];
    double *values = count <= STACK_VALUES ? small : doubles_new(count);
    for (int i = 0; i < count; i++)
        values[i] = law_value(&sampler->laws[i], point[i]);
    expr_program_doubles(system, &sampler->instance->system, count > 0 ? values : NULL);
    if (values != small)
        free(values);
    return true;
}

static void scale_parameter(parameter *scaled, expr_pool *pool, expr_id width) {
    const expr_id sum = expr_binary(pool, EXPR_ADD, scaled->lower, scaled->upper);
    const expr_id middle = expr_binary(pool, EXPR_DIV, sum, expr_integer(pool, 2));
    scaled->lower = domain_scaled_about(pool, scaled->lower, middle, width);
    scaled->upper = domain_scaled_about(pool, scaled->upper, middle, width);
    if (scaled->centre != EXPR_NONE)
        scaled->centre = domain_scaled_about(pool, scaled->centre, middle, width);
    if (scaled->spread != EXPR_NONE)
        scaled->spread = expr_binary(pool, EXPR_MUL, width, scaled->spread);
}

static void freeze_parameters(drlqr_instance *instance) {
    expr_id *values = allocate(instance->parameter_count, sizeof *values);
    for (int i = 0; i < instance->parameter_count; i++) {
        values[i] = instance->parameters[i].lower;
        free(instance->parameters[i].name);
    }
    expr_substitute_all(instance->entries, instance_theta_size(instance), instance->pool, values,
                        instance->parameter_count);
    instance->parameter_count = 0;
    free(values);
}

static void scale_parameters(drlqr_instance *instance, expr_id width) {
    for (int i = 0; i < instance->parameter_count; i++)
        scale_parameter(&instance->parameters[i], instance->pool, width);
    if (expr_is_integer(instance->pool, width, 0))
        freeze_parameters(instance);
}

const domain_definition parameters_domain = {
    .name = "parameters",
    .dimension = dimension,
    .centre = centre,
    .project = project,
    .append_point = append_point,
    .append_summary = append_summary,
    .system_ball = system_ball,
    .system_rational = system_rational,
    .draw = draw,
    .system = system_doubles,
    .scale = scale_parameters,
};
