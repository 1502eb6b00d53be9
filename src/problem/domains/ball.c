/* Uniform on a ball about a nominal [A B], in the Frobenius or the spectral norm. */
#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/decimal.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/domains/domains.h"

static void centre(double *point, const drlqr_instance *instance) {
    doubles_zero(point, instance_theta_size(instance));
}

static double ball_norm(const drlqr_instance *instance, const double *point) {
    if (instance->domain == DOMAIN_FROBENIUS_BALL)
        return dense_frobenius(point, instance_theta_size(instance));
    return dense_spectral_norm(point, instance->nx, instance->nx + instance->nu);
}

static void project(double *point, const drlqr_instance *instance) {
    const double inside = 1 - 0x1p-36, norm = ball_norm(instance, point);
    for (int i = 0; i < instance_theta_size(instance) && !(norm <= inside); i++)
        point[i] = isfinite(norm) ? point[i] * (inside / norm) : 0;
}

static void append_point(text *out, const drlqr_instance *instance, const double *point) {
    const double radius = expr_double(instance->pool, instance->radius, NULL);
    const double norm = ball_norm(instance, point);
    if (norm == 0)
        text_puts(out, "the nominal system");
    else
        text_printf(out, "a perturbation of norm %s",
                    decimal_of_double(radius * norm, 6, ROUND_NEAREST).digits);
}

static void append_summary(text *out, const drlqr_instance *instance) {
    const double radius = expr_double(instance->pool, instance->radius, NULL);
    text_printf(out, "Uniform on a %s-norm ball of radius %s around [A B]",
                instance->domain == DOMAIN_SPECTRAL_BALL ? "spectral" : "Frobenius",
                decimal_of_double(radius, 12, ROUND_NEAREST).digits);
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
    const bool definite = ball_matrix_is_positive_definite(gap, prec);
    arb_mat_clear(gap);
    return definite;
}

static bool perturbation_values(arb_ptr values, const drlqr_instance *instance,
                                const double *point) {
    const slong prec = FINE_PRECISION + 4 * instance->nx, size = instance_theta_size(instance);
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

static bool system_ball(arb_mat_t system, const drlqr_instance *instance, const double *point,
                        slong prec) {
    arb_ptr values = _arb_vec_init(instance_theta_size(instance));
    const bool inside = perturbation_values(values, instance, point);
    domain_entries_ball(system, instance, values, prec);
    _arb_vec_clear(values, instance_theta_size(instance));
    return inside;
}

static bool system_rational(fmpq_mat_t system, const drlqr_instance *instance,
                            const double *point) {
    fmpq *values = domain_point_rationals(instance, point);
    const bool known = domain_entries_rational(system, instance, values);
    _fmpq_vec_clear(values, instance_theta_size(instance) + 1);
    return known;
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

static void draw_frobenius(double *point, const domain_sampler *sampler, random_stream *stream) {
    const int size = instance_theta_size(sampler->instance);
    draw_normals(point, size, stream);
    rescale(point, size, pow(random_uniform(stream), 1.0 / size));
}

/* The top-left block of a Haar orthogonal matrix of order rows + columns + 1 is uniform on the
 * spectral ball. Gram-Schmidt on Gaussian rows gives that matrix's first rows. */
static void draw_spectral(double *point, const domain_sampler *sampler, random_stream *stream) {
    const int rows = sampler->instance->nx, columns = rows + sampler->instance->nu;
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

static bool system_doubles(double *system, const domain_sampler *sampler, const double *point) {
    expr_program_doubles(system, &sampler->instance->system, point);
    return true;
}

static void scale_ball(drlqr_instance *instance, expr_id width) {
    expr_pool *pool = instance->pool;
    instance->radius = expr_binary(pool, EXPR_MUL, width, instance->radius);
    for (int k = 0; k < instance_theta_size(instance); k++) {
        const expr_id offset =
            expr_binary(pool, EXPR_MUL, instance->radius, expr_variable(pool, k));
        instance->entries[k] =
            expr_binary(pool, EXPR_ADD, instance_nominal_entry(instance, k), offset);
    }
    if (expr_is_integer(pool, width, 0))
        instance->domain = DOMAIN_PARAMETERS;
}

const domain_definition frobenius_ball_domain = {
    .name = "frobenius_ball",
    .norm = "frobenius",
    .dimension = instance_theta_size,
    .centre = centre,
    .project = project,
    .append_point = append_point,
    .append_summary = append_summary,
    .system_ball = system_ball,
    .system_rational = system_rational,
    .draw = draw_frobenius,
    .system = system_doubles,
    .scale = scale_ball,
};

const domain_definition spectral_ball_domain = {
    .name = "spectral_ball",
    .norm = "spectral",
    .dimension = instance_theta_size,
    .centre = centre,
    .project = project,
    .append_point = append_point,
    .append_summary = append_summary,
    .system_ball = system_ball,
    .system_rational = system_rational,
    .draw = draw_spectral,
    .system = system_doubles,
    .scale = scale_ball,
};
