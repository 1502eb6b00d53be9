/* Points of Theta: where they lie, their exact systems and their names. */
#include "src/problem/domain.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/decimal.h"
#include "src/base/memory.h"
#include "src/problem/law.h"

enum { NAMED_PARAMETERS = 8 };

int domain_dimension(const drlqr_instance *instance) {
    if (instance->domain == DOMAIN_PARAMETERS)
        return instance->parameter_count;
    return instance->domain == DOMAIN_SET ? 1 : instance_theta_size(instance);
}

void domain_centre(double *point, const drlqr_instance *instance) {
    for (int i = 0; i < domain_dimension(instance); i++)
        point[i] = instance->domain == DOMAIN_PARAMETERS ? 0.5 : 0;
    for (int i = 1; i < instance->system_count; i++)
        if (fmpq_cmp(instance->weights + i, instance->weights + (int)point[0]) > 0)
            point[0] = i;
}

static double ball_norm(const drlqr_instance *instance, const double *point) {
    if (instance->domain == DOMAIN_FROBENIUS_BALL)
        return dense_frobenius(point, instance_theta_size(instance));
    return dense_spectral_norm(point, instance->nx, instance->nx + instance->nu);
}

void domain_project(double *point, const drlqr_instance *instance) {
    const int dimension = domain_dimension(instance);
    if (instance->domain == DOMAIN_SET) {
        point[0] = fmin(fmax(round(point[0]), 0), instance->system_count - 1);
    } else if (instance->domain == DOMAIN_PARAMETERS) {
        for (int i = 0; i < dimension; i++)
            point[i] = fmin(fmax(point[i], 0), 1);
    } else {
        const double inside = 1 - 0x1p-36, norm = ball_norm(instance, point);
        for (int i = 0; i < dimension && !(norm <= inside); i++)
            point[i] = isfinite(norm) ? point[i] * (inside / norm) : 0;
    }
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

/* Whether I - X X' is proved positive definite. */
static bool is_contraction(arb_srcptr entries, slong rows, slong columns, slong prec) {
    arb_mat_t gap;
    arb_mat_init(gap, rows, rows);
    arb_mat_one(gap);
    for (slong i = 0; i < rows; i++)
        for (slong j = 0; j < rows; j++)
            arb_dot(arb_mat_entry(gap, i, j), arb_mat_entry(gap, i, j), 1, entries + i * columns, 1,
                    entries + j * columns, 1, columns, prec);
    const bool definite = arb_mat_ldl(gap, gap, prec);
    arb_mat_clear(gap);
    return definite;
}

static bool perturbation_values(arb_ptr values, const drlqr_instance *instance,
                                const double *point) {
    const slong prec = 128 + 4 * instance->nx, size = instance_theta_size(instance);
    for (slong i = 0; i < size; i++)
        arb_set_d(values + i, point[i]);
    arb_t excess;
    arb_init(excess);
    arb_dot(excess, NULL, 0, values, 1, values, 1, size, prec);
    arb_sub_ui(excess, excess, 1, prec);
    const bool inside = arb_is_finite(excess) &&
                        (arb_is_nonpositive(excess) ||
                         (instance->domain == DOMAIN_SPECTRAL_BALL &&
                          is_contraction(values, instance->nx, instance->nx + instance->nu, prec)));
    arb_clear(excess);
    return inside;
}

static bool continuous_ball(arb_mat_t theta, const drlqr_instance *instance, const double *point,
                            slong prec) {
    const int size = instance_theta_size(instance), dimension = domain_dimension(instance);
    if (instance->domain == DOMAIN_SET) {
        if (!(point[0] >= 0 && point[0] < instance->system_count) || point[0] != floor(point[0]))
            return false;
        instance_balls(theta, instance, instance->entries + (int)point[0] * size, prec);
        return true;
    }
    arb_ptr entries = _arb_vec_init(size + dimension), values = entries + size;
    const bool inside = instance->domain == DOMAIN_PARAMETERS
                            ? parameter_values(values, instance, point, prec)
                            : perturbation_values(values, instance, point);
    expr_program_balls(entries, &instance->system, values, prec);
    const slong columns = arb_mat_ncols(theta);
    for (slong i = 0; i < instance->nx; i++)
        _arb_vec_swap(arb_mat_entry(theta, i, 0), entries + i * columns, columns);
    _arb_vec_clear(entries, size + dimension);
    return inside;
}

bool domain_system_ball(arb_mat_t theta, const drlqr_instance *instance, const double *point,
                        slong prec) {
    return continuous_ball(theta, instance, point, prec) &&
           domain_discretize_ball(theta, instance, theta, prec);
}

double domain_parameter_value(const drlqr_instance *instance, int index, double position) {
    const position_law law = law_of(instance, index);
    return law_value(&law, position);
}

static void append_parameters(text *out, const drlqr_instance *instance, const double *point) {
    const int count = instance->parameter_count;
    for (int i = 0; i < count && i < NAMED_PARAMETERS; i++) {
        const double value = domain_parameter_value(instance, i, point[i]);
        text_printf(out, "%s%s = %s", i > 0 ? ", " : "", instance->parameters[i].name,
                    decimal_of_double(value, 12, ROUND_NEAREST).digits);
    }
    if (count > NAMED_PARAMETERS)
        text_printf(out, " and %d more", count - NAMED_PARAMETERS);
}

void domain_append_point(text *out, const drlqr_instance *instance, const double *point) {
    if (domain_dimension(instance) == 0) {
        text_puts(out, "the only system");
    } else if (instance->domain == DOMAIN_PARAMETERS) {
        append_parameters(out, instance, point);
    } else if (instance->domain == DOMAIN_SET) {
        text_printf(out, "system %.0f", point[0] + 1);
    } else if (ball_norm(instance, point) == 0) {
        text_puts(out, "the nominal system");
    } else {
        const double radius = expr_double(instance->pool, instance->radius, NULL);
        text_printf(
            out, "a perturbation of norm %s",
            decimal_of_double(radius * ball_norm(instance, point), 6, ROUND_NEAREST).digits);
    }
}
