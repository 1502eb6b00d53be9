/* The error bounds of a cell's expansion, on seeded random plants, against 256-bit balls.
 * DRLQR_TEST_MULTIPLIER lengthens the run. */
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "src/problem/domain.h"
#include "tests/support/support.h"
#include "verify/check/region/expansion.h"
#include "verify/check/system/ball_loop.h"
#include "verify/search/region/storage.h"

enum { PRECISION = 256, CASES = 40, POINTS = 4, MOST_STATES = 3, MOST_INPUTS = 2 };
enum { MOST_ENTRIES = MOST_STATES * MOST_INPUTS };

static int draw_below(random_stream *stream, int count) {
    return (int)(random_uniform(stream) * count);
}

/* Entries of about `size`, each moved by a product of the parameters. */
static void append_matrix(text *yaml, const char *name, int rows, int columns, double size,
                          int parameters, random_stream *stream) {
    static const char *const factors[] = {"0", "p", "q", "p*q", "p/(3 + q)"};
    text_printf(yaml, "%s: [", name);
    for (int i = 0; i < rows * columns; i++) {
        const double entry = size * (2 * random_uniform(stream) - 1);
        const char *factor = factors[draw_below(stream, parameters == 2 ? 5 : parameters + 1)];
        text_printf(yaml, "%s%.6f + %s%s", i % columns ? ", " : "[", entry, factor,
                    i % columns + 1 < columns ? "" : "], ");
    }
    text_puts(yaml, "]\n");
}

static drlqr_instance *draw_plant(random_stream *stream) {
    const int nx = 1 + draw_below(stream, MOST_STATES), nu = 1 + draw_below(stream, MOST_INPUTS);
    const int parameters = draw_below(stream, 3);
    const double width = 0.03 * pow(10, -3 * random_uniform(stream));
    text yaml = {0};
    text_puts(&yaml, parameters ? "time: discrete\nparameters:\n" : "time: discrete\n");
    for (int i = 0; i < parameters; i++)
        text_printf(&yaml, "  %c: {uniform: [-%.8f, %.8f]}\n", "pq"[i], width, width);
    append_matrix(&yaml, "A", nx, nx, 0.5 / nx, parameters, stream);
    append_matrix(&yaml, "B", nx, nu, 0.5, parameters, stream);
    text_printf(&yaml, "Q: 1e%d\nR: 1e%d\nSigma_w: 1e%d\n", draw_below(stream, 13) - 6,
                draw_below(stream, 13) - 6, draw_below(stream, 13) - 6);
    drlqr_instance *instance = inline_instance(text_string(&yaml));
    text_clear(&yaml);
    return instance;
}

typedef struct {
    drlqr_instance *instance;
    double radius;
    patch_frame frame;
    cell_model model;
    expansion_plan plan;
    expansion series;
} specimen;

/* One patch about the gain 0, in the plant's own coordinates, and one cell. Small radii leave
 * rounding as the only error. */
static void specimen_init(specimen *s, random_stream *stream) {
    *s = (specimen){.instance = draw_plant(stream)};
    const int nx = s->instance->nx, nu = s->instance->nu;
    double zero[MOST_ENTRIES] = {0}, states[MOST_STATES * MOST_STATES], inputs[MOST_ENTRIES];
    dense_identity(states, nx);
    dense_identity(inputs, nu);
    s->radius = 0.1 * pow(10, -4 * pow(random_uniform(stream), 2));
    const patch_witness patch = {.centre = zero, .radius = s->radius};
    const region_witness region = {.centre = zero, .input_map = inputs, .state_map = states};
    ck_assert(patch_frame_init(&s->frame, s->instance, &region, &patch));
    ck_assert(cell_model_init(&s->model, &s->frame, (cell_address){0, 0}));
    cell_witness witness = {0};
    majorant covariance;
    ck_assert(propose_storage(&witness, s->model.theta, nx, nu, 0.9, 1));
    ck_assert(cell_small_gain(&covariance, &s->model, &s->frame, &witness));
    const budget limits = test_budget();
    expansion_plan_init(&s->plan, &s->frame, 2 + draw_below(stream, nx * nu > 3 ? 3 : 8));
    ck_assert(expand_cell(&s->series, &s->plan, &s->frame, &s->model, covariance, &limits));
    free(witness.storage);
}

static void specimen_clear(specimen *s) {
    free(s->series.coefficients);
    expansion_plan_clear(&s->plan);
    cell_model_clear(&s->model);
    patch_frame_clear(&s->frame);
    drlqr_instance_free(s->instance);
}

static void multiply_by_power(arb_t product, double base, int exponent) {
    arb_t factor;
    arb_init(factor);
    arb_set_d(factor, base);
    for (int e = 0; e < exponent; e++)
        arb_mul(product, product, factor, PRECISION);
    arb_clear(factor);
}

/* The polynomial at (w, u), differentiated `order` times along one entry of w. */
static void evaluate(arb_t value, const specimen *s, const double *w, const double *u, int axis,
                     int order) {
    const monomials *basis = &s->plan.basis;
    arb_t term;
    arb_init(term);
    arb_zero(value);
    for (int t = 0; t < s->frame.cell_basis.count; t++)
        for (int m = 0; m < basis->start[s->plan.top[t] + 1]; m++) {
            const int *exponents = basis->exponent + m * basis->variables;
            arb_set_d(term, s->series.coefficients[s->plan.offset[t] + m]);
            for (int k = 0; k < order; k++)
                arb_mul_si(term, term, exponents[axis] - k, PRECISION);
            for (int i = 0; i < basis->variables; i++)
                multiply_by_power(term, w[i], exponents[i] - (i == axis ? order : 0));
            for (int i = 0; i < s->frame.cell_basis.dimension; i++)
                multiply_by_power(term, u[i], s->frame.cell_basis.exponents[t][i]);
            arb_add(value, value, term, PRECISION);
        }
    arb_clear(term);
}

/* J and its first two derivatives along one entry of w. */
static void solve(arb_ptr truths, const specimen *s, const double *w, const double *u, int axis) {
    const int nx = s->instance->nx, nu = s->instance->nu;
    ball_weights weights;
    ball_loop loop;
    arb_mat_t theta, gain, direction;
    ball_weights_init(&weights, s->instance, PRECISION);
    ball_loop_init(&loop, &weights);
    arb_mat_init(theta, nx, nx + nu);
    arb_mat_init(gain, nu, nx);
    arb_mat_init(direction, nu, nx);
    const double point[2] = {(1 + u[0]) / 2, (1 + u[1]) / 2};
    ck_assert(domain_system_ball(theta, s->instance, point, PRECISION));
    ball_matrix_set_doubles(gain, w);
    arb_set_d(arb_mat_entry(direction, axis / nx, axis % nx), s->radius);
    arb_mat_scalar_mul_arb(gain, gain, arb_mat_entry(direction, axis / nx, axis % nx), PRECISION);
    ck_assert(ball_loop_solve(&loop, theta, gain, PRECISION) == VERDICT_PROVED);
    arb_set(truths, loop.cost);
    ball_matrix_dot(truths + 1, loop.gradient, direction, PRECISION);
    ball_loop_hessian_apply(gain, &loop, direction, PRECISION);
    ball_matrix_dot(truths + 2, gain, direction, PRECISION);
    arb_mat_clear(theta);
    arb_mat_clear(gain);
    arb_mat_clear(direction);
    ball_loop_clear(&loop);
    ball_weights_clear(&weights);
}

/* The largest share of its bound that an error reaches, at a point on the patch's boundary. */
static double share_at_random_point(const specimen *s, random_stream *stream) {
    const int d = instance_gain_size(s->instance), axis = draw_below(stream, d);
    double w[MOST_ENTRIES] = {0}, u[CELL_MAX_DIMENSION] = {0}, worst = 0;
    for (int i = 0; i < d; i++)
        w[i] = random_normal(stream);
    const double length = norm_up(w, d) * (1 + 1e-12);
    for (int i = 0; i < d; i++)
        w[i] /= length;
    for (int i = 0; i < 2; i++)
        u[i] = draw_below(stream, 5) / 2.0 - 1;
    majorant error = s->series.gain_error;
    majorant_add(&error, 1, s->series.cell_error);
    const double bounds[3] = {error.value, error.slope, error.bend};
    arb_ptr values = _arb_vec_init(4);
    solve(values, s, w, u, axis);
    for (int order = 0; order < 3; order++) {
        evaluate(values + 3, s, w, u, axis, order);
        arb_sub(values + 3, values + 3, values + order, PRECISION);
        const double found = interval_magnitude(interval_of_ball(values + 3));
        ck_assert_double_le(found, inflate(bounds[order]));
        worst = fmax(worst, found / bounds[order]);
    }
    _arb_vec_clear(values, 4);
    return worst;
}

/* Some error must come near its bound, or the test could not tell a bound that is too small. */
START_TEST(random_expansions_contain_the_cost_and_its_derivatives) {
    const int cases = CASES * test_multiplier();
    double worst = 0;
    for (int i = 0; i < cases; i++) {
        random_stream stream = random_open(3, RANDOM_TESTS, (uint64_t)i, 0, 0);
        specimen s;
        specimen_init(&s, &stream);
        for (int k = 0; k < POINTS; k++)
            worst = fmax(worst, share_at_random_point(&s, &stream));
        specimen_clear(&s);
    }
    ck_assert_double_ge(worst, 0.1);
}
END_TEST

START_TEST(nothing_is_proved_past_the_limits_of_the_bounds) {
    enum { ORDER = MAX_GAIN_SIZE + 1 };
    double *zero = doubles_new(ORDER * ORDER);
    ck_assert(eigenvalue_is_below(zero, 0, NULL, MAX_GAIN_SIZE, 1));
    ck_assert(!eigenvalue_is_below(zero, 0, NULL, ORDER, 1));
    ck_assert(!eigenvalue_is_above(zero, 0, NULL, ORDER, -1));
    ck_assert(eigenvalue_above(zero, 0, NULL, ORDER, 0) == INFINITY);
    ck_assert(eigenvalue_below(zero, 0, NULL, ORDER, 0) == -INFINITY);
    ck_assert(relative_error(0x1p53) == INFINITY);
    const patch_frame scalar = {.nx = 1, .nu = 1, .cell_basis = {.count = INFLATE_ROUNDINGS / 4}};
    ck_assert(!expansion_fits(&scalar, 2, 1));
    free(zero);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, random_expansions_contain_the_cost_and_its_derivatives);
    tcase_add_test(tests, nothing_is_proved_past_the_limits_of_the_bounds);
}
