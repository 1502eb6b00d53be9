/* Sparse matrices against ball arithmetic at single points, and against closed forms. */
#include <limits.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/arith/sparse/hull.h"
#include "src/arith/sparse/least.h"
#include "src/base/memory.h"
#include "src/lqr/quadrature.h"
#include "src/problem/domain.h"
#include "src/problem/sparse/model.h"
#include "tests/support/support.h"

enum { BITS = 256, VARIABLES = 5 };

static sparse_effort ample(void) {
    return (sparse_effort){.most = 1e8};
}

static sparse_matrix *random_series(random_stream *stream, int rows, int columns, int degree) {
    sparse_matrix *matrix = sparse_new(rows, columns);
    for (int term = random_between(stream, 1, 25); term > 0; term--) {
        sparse_index index = {{0}};
        for (int k = random_between(stream, 0, 3); k > 0; k--)
            index.degrees[random_between(stream, 0, VARIABLES - 1)] =
                (uint8_t)random_between(stream, 1, degree);
        double *entries = sparse_term(matrix, index);
        const double size = exp2(-10 * random_uniform(stream));
        for (int k = 0; k < matrix->size; k++)
            entries[k] += size * random_normal(stream);
    }
    return matrix;
}

/* Half of the coordinates are at an end, where series are at their worst. Few bits keep the
 * positions that they stand for exact. */
static void random_point(double *x, random_stream *stream) {
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        x[v] = fmax(-1, fmin(1, random_between(stream, -2048, 2048) / 1024.0));
}

/* The polynomial part, with `side` times the remainder added. */
static void exact_value(arb_mat_t value, const sparse_matrix *matrix, const double *x, int side) {
    arb_t factor, t;
    arb_mat_t coefficient;
    arb_init(factor);
    arb_init(t);
    arb_mat_init(value, matrix->rows, matrix->columns);
    arb_mat_init(coefficient, matrix->rows, matrix->columns);
    ball_matrix_set_doubles(value, matrix->remainder);
    arb_mat_scalar_mul_si(value, value, side, BITS);
    for (int term = 0; term < matrix->count; term++) {
        arb_one(factor);
        for (int v = 0; v < SPARSE_VARIABLES; v++) {
            if (!matrix->indices[term].degrees[v])
                continue;
            arb_set_d(t, x[v]);
            arb_chebyshev_t_ui(t, matrix->indices[term].degrees[v], t, 2 * BITS);
            arb_mul(factor, factor, t, BITS);
        }
        ball_matrix_set_doubles(coefficient, sparse_coefficient(matrix, term));
        arb_mat_scalar_addmul_arb(value, coefficient, factor, BITS);
    }
    arb_clear(factor);
    arb_clear(t);
    arb_mat_clear(coefficient);
}

static void assert_stands_for(const sparse_matrix *matrix, const double *x, const arb_mat_t truth) {
    arb_mat_t value;
    exact_value(value, matrix, x, 0);
    arb_mat_sub(value, value, truth, BITS);
    for (int k = 0; k < matrix->size; k++) {
        const double error = fabs(arf_get_d(arb_midref(value->entries + k), ARF_RND_DOWN));
        ck_assert_msg(error <= matrix->remainder[k] + 1e-60, "off by %g with a remainder of %g",
                      error, matrix->remainder[k]);
    }
    arb_mat_clear(value);
}

START_TEST(products_and_sums_hold_the_exact_ones) {
    random_stream stream = random_open(1, RANDOM_TESTS, 0, 0, 0);
    for (int round = 0; round < 300 * test_multiplier(); round++) {
        const int rows = random_between(&stream, 1, 5), inner = random_between(&stream, 1, 9);
        sparse_matrix *left = random_series(&stream, rows, inner, round % 7 ? 4 : 100);
        sparse_matrix *right = random_series(&stream, inner, rows, round % 7 ? 4 : 100);
        sparse_matrix *other = random_series(&stream, rows, rows, 3);
        if (round % 3 == 0)
            left->remainder[0] = right->remainder[0] = 1e-3;
        sparse_effort effort = {.most = round % 5 ? 1e8 : 1e3};
        const double tolerance = round % 2 ? 0 : exp2(-20 * random_uniform(&stream));
        sparse_matrix *result = sparse_product(left, right, tolerance, &effort);
        if (round % 3 && round % 5 && round % 7)
            ck_assert(dense_frobenius(result->remainder, result->size) < 2 * tolerance + 1e-10);
        sparse_add(result, 0.1, other);
        sparse_symmetrize(result);
        double x[SPARSE_VARIABLES];
        random_point(x, &stream);
        arb_mat_t a, b, truth;
        arb_t tenth;
        arb_init(tenth);
        arb_set_d(tenth, 0.1);
        exact_value(a, left, x, 1);
        exact_value(b, right, x, -1);
        exact_value(truth, other, x, 0);
        arb_mat_t product;
        arb_mat_init(product, rows, rows);
        arb_mat_mul(product, a, b, BITS);
        arb_mat_scalar_addmul_arb(product, truth, tenth, BITS);
        arb_mat_transpose(truth, product);
        arb_mat_add(truth, truth, product, BITS);
        arb_mat_scalar_mul_2exp_si(truth, truth, -1);
        assert_stands_for(result, x, truth);
        arb_clear(tenth);
        arb_mat_clear(a);
        arb_mat_clear(b);
        arb_mat_clear(truth);
        arb_mat_clear(product);
        sparse_free(left);
        sparse_free(right);
        sparse_free(other);
        sparse_free(result);
    }
}
END_TEST

static const char *const LAWS[] = {"uniform: [1, 2]", "triangular: [1, 1.1, 2]",
                                   "log_uniform: [0.01, 2]",
                                   "truncated_normal: {mean: 1.8, std: 0.1, range: [1, 2]}"};

/* Two variables, and terms that decay slowly, so that most of them are left out. */
static sparse_matrix *decaying_series(random_stream *stream, int order) {
    sparse_matrix *matrix = sparse_new(order, order);
    const bool coherent = random_between(stream, 0, 1);
    for (int k = 0; k < 100; k++) {
        const sparse_index index = {.degrees = {(uint8_t)(k / 10), (uint8_t)(k % 10)}};
        double *entries = sparse_term(matrix, index);
        for (int i = 0; i < matrix->size; i++)
            entries[i] = (coherent ? 1 : random_normal(stream)) *
                         pow(0.6, index.degrees[0] + index.degrees[1]);
    }
    return matrix;
}

/* The mean square of each entry of left * right * right - product, by a Gauss rule. */
static void add_squared_errors(double *squares, const sparse_matrix *const *factors,
                               const drlqr_instance *instance) {
    enum { NODES = 30 };
    const int n = factors[0]->rows;
    double positions[2][NODES], masses[2][NODES], values[4][9];
    domain_sampler *sampler = domain_sampler_new(instance);
    for (int v = 0; v < 2; v++)
        quadrature_rule(positions[v], masses[v], NODES, instance, sampler, v);
    for (int k = 0; k < NODES * NODES; k++) {
        const double x[] = {2 * positions[0][k / NODES] - 1, 2 * positions[1][k % NODES] - 1};
        for (int i = 0; i < 3; i++)
            sparse_evaluate(values[i], factors[i], x);
        dense_multiply(values[3], 1, values[0], AS_IS, values[1], AS_IS, 0, n, n, n);
        dense_multiply(values[2], 1, values[3], AS_IS, values[1], AS_IS, -1, n, n, n);
        for (int i = 0; i < n * n; i++)
            squares[i] += masses[0][k / NODES] * masses[1][k % NODES] * pow(values[2][i], 2);
    }
    domain_sampler_free(sampler);
}

START_TEST(deviations_bound_the_mean_square_error) {
    random_stream stream = random_open(8, RANDOM_TESTS, 0, 0, 0);
    double least_ratio = 1;
    for (int round = 0; round < 32 * test_multiplier(); round++) {
        char *yaml = string_printf("parameters: {p: {%s}, q: {%s}}\ntime: discrete\nA: [[p]]\n"
                                   "B: [[q]]\nQ: 1\nR: 1\n",
                                   LAWS[round % 4], LAWS[round / 4 % 4]);
        drlqr_instance *instance = inline_instance(yaml);
        const sparse_box whole = sparse_box_whole(instance);
        box_law law;
        sparse_law weights;
        box_law_init(&law, instance, &whole);
        box_law_weigh(&weights, &law);
        sparse_effort effort = {.most = 1e8, .law = &weights};
        const int n = random_between(&stream, 1, 3);
        const double tolerance = exp2(-2 - 8 * random_uniform(&stream));
        sparse_matrix *left = decaying_series(&stream, n), *right = decaying_series(&stream, n);
        sparse_matrix *product = sparse_triple_product(left, right, right, tolerance, &effort);
        double squares[9] = {0};
        add_squared_errors(squares, (const sparse_matrix *[]){left, right, product}, instance);
        for (int k = 0; k < n * n; k++) {
            ck_assert_double_le(sqrt(squares[k]), sparse_deviation(product, k));
            least_ratio = fmin(least_ratio, sparse_deviation(product, k) / product->remainder[k]);
        }
        sparse_free(left);
        sparse_free(right);
        sparse_free(product);
        box_law_clear(&law);
        drlqr_instance_free(instance);
        free(yaml);
    }
    ck_assert_double_lt(least_ratio, 0.5);
}
END_TEST

/* So many pairs that the product is made in parts. */
START_TEST(a_large_product_holds_the_exact_one) {
    random_stream stream = random_open(9, RANDOM_TESTS, 0, 0, 0);
    sparse_matrix *factors[2];
    arb_mat_t values[2];
    double x[SPARSE_VARIABLES];
    random_point(x, &stream);
    for (int i = 0; i < 2; i++) {
        factors[i] = sparse_new(8, 8);
        for (int k = 0; k < 40; k++) {
            sparse_matrix *part = random_series(&stream, 8, 8, 4);
            sparse_add(factors[i], 1, part);
            sparse_free(part);
        }
        exact_value(values[i], factors[i], x, 0);
    }
    arb_mat_mul(values[0], values[0], values[1], BITS);
    for (int loose = 0; loose < 2; loose++) {
        sparse_effort effort = {.most = 1e9};
        sparse_matrix *product = sparse_product(factors[0], factors[1], loose, &effort);
        assert_stands_for(product, x, values[0]);
        ck_assert_double_lt(dense_frobenius(product->remainder, product->size), 2 * loose + 1e-4);
        sparse_free(product);
    }
    for (int i = 0; i < 2; i++) {
        sparse_free(factors[i]);
        arb_mat_clear(values[i]);
    }
}
END_TEST

static double least_seen(const sparse_matrix *matrix, random_stream *stream) {
    double x[SPARSE_VARIABLES], best[SPARSE_VARIABLES] = {0}, value[16], eigenvalues[4];
    double least = INFINITY;
    for (int trial = 0; trial < 1500; trial++) {
        random_point(x, stream);
        for (int v = 0; trial >= 700 && v < VARIABLES; v++)
            x[v] = v == trial % VARIABLES ? x[v] : best[v];
        sparse_evaluate(value, matrix, x);
        dense_symmetric_eigen(eigenvalues, NULL, value, matrix->rows);
        if (eigenvalues[0] < least)
            doubles_copy(best, x, SPARSE_VARIABLES);
        least = fmin(least, eigenvalues[0]);
    }
    return least;
}

/* The sum of x_v C_v + T_2(x_v) D_v for diagonal C and D is least where each part is, in one entry.
 * The matrix is that, turned by 45 degrees. */
START_TEST(a_hull_of_many_variables_finds_a_level_near_the_least) {
    random_stream stream = random_open(11, RANDOM_TESTS, 0, 0, 0);
    for (int round = 0; round < 6 * test_multiplier(); round++) {
        sparse_matrix *matrix = sparse_new(2, 2);
        double least[2] = {0, 0};
        for (int k = 0; k < 22; k++) {
            sparse_index index = {{0}};
            index.degrees[k / 2] = (uint8_t)(1 + k % 2);
            const double size = random_between(&stream, 1, 64) / (k % 2 ? -8192.0 : 64.0);
            const double sign = k / 2 % 2 ? 1 : -1;
            doubles_copy(sparse_term(matrix, index),
                         (double[]){size, sign * size, sign * size, size}, 4);
            least[k / 2 % 2] -= 2 * fabs(size);
        }
        sparse_effort effort = ample();
        const double truth = fmin(least[0], least[1]);
        const double level = sparse_hull_level(matrix, 2 * truth, 0, &effort);
        ck_assert(level <= truth && level >= 1.06 * truth);
        ck_assert(isinf(sparse_hull_level(matrix, truth + 1e-9, 0, &effort)));
        sparse_free(matrix);
    }
}
END_TEST

START_TEST(a_hull_proves_a_level_with_room_and_no_false_one) {
    random_stream stream = random_open(10, RANDOM_TESTS, 0, 0, 0);
    const int rounds = 40 * test_multiplier();
    int proved = 0;
    for (int round = 0; round < rounds; round++) {
        const int n = random_between(&stream, 1, 4);
        sparse_matrix *matrix = random_series(&stream, n, n, 1 + round % 7);
        sparse_symmetrize(matrix);
        const double least = least_seen(matrix, &stream);
        sparse_effort effort = ample();
        ck_assert(isinf(sparse_hull_level(matrix, least + 1e-9, round % 2 * 0.01, &effort)));
        if (round % 7 == 0) {
            ck_assert(isfinite(sparse_hull_level(matrix, least - 1e-2, 0, &effort)));
            matrix->remainder[0] = 1e3;
            ck_assert(isinf(sparse_hull_level(matrix, least - 1, 0, &effort)));
            matrix->remainder[0] = 0;
        }
        proved +=
            isfinite(sparse_hull_level(matrix, least - sparse_norm_up(matrix) / 2, 0, &effort));
        sparse_free(matrix);
    }
    ck_assert_int_gt(proved, rounds / 2);
}
END_TEST

START_TEST(the_least_eigenvalue_is_bounded_closely) {
    random_stream stream = random_open(2, RANDOM_TESTS, 0, 0, 0);
    int close = 0;
    const int rounds = 40 * test_multiplier();
    for (int round = 0; round < rounds; round++) {
        const int n = random_between(&stream, 1, 4);
        sparse_matrix *matrix = random_series(&stream, n, n, 1 + round % 4);
        sparse_symmetrize(matrix);
        sparse_effort effort = {.most = round % 8 ? 3e7 : 1e4};
        const double bound = sparse_least(matrix, (sparse_aim){.relative = 0.02}, &effort);
        const double seen = least_seen(matrix, &stream);
        ck_assert_double_le(bound, seen);
        close += bound >= seen - 0.06 * fabs(seen);
        sparse_free(matrix);
    }
    ck_assert_int_ge(close, rounds / 2);
}
END_TEST

/* 1 + T_2(x) + shift = 2 x^2 + shift is negative only near 0, which is no corner. */
START_TEST(a_narrow_dip_is_not_proved_positive) {
    for (int sign = -1; sign <= 1; sign += 2) {
        sparse_matrix *dip = sparse_of_interval(interval_point(1.18 + sign * 1e-3));
        *sparse_term(dip, (sparse_index){.degrees = {2}}) = 1;
        *sparse_term(dip, (sparse_index){.degrees = {1}}) = -1.2; /* 2 (x - 0.3)^2 +- 1e-3 */
        sparse_effort effort = ample();
        const sparse_aim aim = {.relative = 0.5, .must_be_positive = true};
        ck_assert((sparse_least(dip, aim, &effort) > 0) == (sign > 0));
        dip->coefficients[1] = NAN;
        ck_assert(sparse_least(dip, aim, &effort) == -INFINITY);
        sparse_free(dip);
    }
}
END_TEST

static drlqr_instance *plant(const char *entry, const char *time) {
    text yaml = {0};
    text_printf(&yaml,
                "parameters:\n  a: {uniform: [0.5, 2]}\n  b: {log_uniform: [0.1, 0.9]}\n"
                "  c: {triangular: [-1, 0.2, 1]}\n"
                "  d: {truncated_normal: {mean: 1, std: 0.3, range: [0, 1.5]}}\n"
                "%s\nA: [[-0.3, \"%s\"], [\"-a*b\", \"c/4\"]]\nB: [[0], [\"1/a\"]]\nQ: 1\nR: 1\n",
                time, entry);
    drlqr_instance *instance = inline_instance(yaml.data);
    free(yaml.data);
    return instance;
}

static const char *const ENTRIES[] = {"sin(3*c + a)",   "cos(a*d)",
                                      "tan(c)",         "tanh(4*c)",
                                      "exp(c - d)",     "log(b*a)",
                                      "sqrt(1.01 + c)", "a^c",
                                      "(a + d)^(-1.5)", "(c - 2)^(-3)",
                                      "1/(1 + 30*c^2)", "d/((a + 1)*(b + a) - a^2)",
                                      "c^5*pi",         "0.5 + 1e-9*(1/(1 + c*c) + a)"};

static const char *const TIMES[] = {"time: discrete", "time: continuous\ndt: 0.1",
                                    "time: continuous\ndt: 0.1\ndiscretization: tustin",
                                    "time: continuous\ndt: 0.3\ndiscretization: euler",
                                    "time: continuous\ndt: 1.5"};

static void assert_models(const sparse_matrix *model, const drlqr_instance *instance,
                          const sparse_box *box, const coordinates *frame, random_stream *stream) {
    double x[SPARSE_VARIABLES], point[SPARSE_VARIABLES];
    random_point(x, stream);
    sparse_box_point(point, box, x);
    arb_mat_t theta, state, both;
    arb_mat_init(theta, 2, 3);
    ck_assert(domain_system_ball(theta, instance, point, BITS));
    for (int i = 0; i < 2; i++)
        arb_sub_si(arb_mat_entry(theta, i, i), arb_mat_entry(theta, i, i), 1, BITS);
    exact_value(state, frame->state, x, 0);
    exact_value(both, frame->both, x, 0);
    arb_mat_mul(theta, theta, both, BITS);
    ck_assert(arb_mat_solve(theta, state, theta, BITS));
    assert_stands_for(model, x, theta);
    arb_mat_clear(theta);
    arb_mat_clear(state);
    arb_mat_clear(both);
}

START_TEST(models_hold_the_systems) {
    random_stream stream = random_open(3, RANDOM_TESTS, 0, 0, (uint64_t)_i);
    coordinates frame;
    coordinates_init(&frame, (double[]){1, 0.3, -0.2, 2}, (double[]){0.7}, 2, 1);
    for (int round = 0; round < COUNT_OF(TIMES) * test_multiplier(); round++) {
        drlqr_instance *instance = plant(ENTRIES[_i], TIMES[round % COUNT_OF(TIMES)]);
        sparse_box box = sparse_box_whole(instance);
        for (int k = round % COUNT_OF(TIMES) == 0 ? 0 : 6; k > 0; k--)
            box = sparse_box_half(&box, k % 4, random_between(&stream, 0, 1));
        sparse_effort effort = {.most = 1e7};
        const double tolerance = round % COUNT_OF(TIMES) < 3 ? 1e-5 : 1e-2;
        sparse_matrix *model =
            sparse_model(instance, &box, &frame, (model_tolerance){tolerance, tolerance}, &effort);
        ck_assert_msg(dense_frobenius(model->remainder, 6) < 300 * tolerance, "%s in round %d: %g",
                      ENTRIES[_i], round, dense_frobenius(model->remainder, 6));
        for (int trial = 0; trial < 4; trial++)
            assert_models(model, instance, &box, &frame, &stream);
        sparse_free(model);
        drlqr_instance_free(instance);
    }
    coordinates_clear(&frame);
}
END_TEST

START_TEST(an_undefined_entry_has_no_model) {
    drlqr_instance *instance = plant("1/(1e-9 + (c - 0.3)^2)", TIMES[0]);
    sparse_box box = sparse_box_whole(instance);
    box.radius[0] = 2; /* a reaches 0, where 1 / a is undefined */
    sparse_effort effort = ample();
    uint32_t troubled = 0;
    sparse_matrix *entries = sparse_entries(&troubled, instance, &box, 1e-3, &effort);
    ck_assert(!sparse_is_finite(entries));
    ck_assert_uint_eq(troubled, 1U << 0 | 1U << 2);
    sparse_free(entries);
    drlqr_instance_free(instance);
}
END_TEST

static void assert_within(interval found, double truth, double width) {
    ck_assert_msg(found.lower <= truth + 1e-15 && truth - 1e-15 <= found.upper &&
                      found.upper - found.lower < width,
                  "%.17g is not closely within [%.17g, %.17g]", truth, found.lower, found.upper);
}

/* E a b = 1.25 * 0.8 / log 9, E (a b)^2 = 1.75 * 0.4 / log 9, E c = 0.2 / 3 and E 1 / a = log 4 /
 * 1.5, summed here over a partition. */
START_TEST(means_agree_with_closed_forms) {
    drlqr_instance *instance = plant("d", TIMES[0]);
    const int tree[] = {1, SPARSE_LEAF, 2, 3, SPARSE_LEAF, SPARSE_LEAF, SPARSE_LEAF};
    int count = 0;
    ck_assert_ptr_null(sparse_partition(&count, instance, tree, COUNT_OF(tree) - 1));
    ck_assert_ptr_null(sparse_partition(&count, instance, tree + 1, 2));
    ck_assert_ptr_null(sparse_partition(&count, instance, (int[]){4, -1, -1}, 3));
    sparse_box *boxes = sparse_partition(&count, instance, tree, COUNT_OF(tree));
    ck_assert_int_eq(count, 4);
    interval sums[4] = {{0}};
    for (int i = 0; i < count; i++) {
        sparse_effort effort = ample();
        uint32_t troubled = 0;
        box_law law;
        box_law_init(&law, instance, &boxes[i]);
        const spectrum all = box_spectrum(
            &law, sparse_entries(&troubled, instance, &boxes[i], 1e-12, &effort), &effort);
        const spectrum product = {sparse_block(all.series, 1, 0, 1, 1)};
        const interval means[4] = {spectrum_mean(all, 3), spectrum_mean_dot(product, product),
                                   spectrum_mean(all, 4), spectrum_mean(all, 5)};
        for (int k = 0; k < 4; k++)
            sums[k] =
                interval_add(sums[k], interval_mul(means[k], sparse_box_mass(&boxes[i], instance)));
        ck_assert_double_ge(pow(spectrum_norm(product), 2), means[1].lower);
        sparse_free(product.series);
        sparse_free(all.series);
        box_law_clear(&law);
    }
    assert_within(sums[0], -1 / log(9), 1e-11);
    assert_within(sums[1], 0.7 / log(9), 1e-11);
    assert_within(sums[2], 0.05 / 3, 1e-11);
    assert_within(sums[3], log(4) / 1.5, 1e-10);
    free(boxes);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, products_and_sums_hold_the_exact_ones);
    tcase_add_test(tests, deviations_bound_the_mean_square_error);
    tcase_add_test(tests, a_large_product_holds_the_exact_one);
    tcase_add_test(tests, a_hull_of_many_variables_finds_a_level_near_the_least);
    tcase_add_test(tests, a_hull_proves_a_level_with_room_and_no_false_one);
    tcase_add_test(tests, the_least_eigenvalue_is_bounded_closely);
    tcase_add_test(tests, a_narrow_dip_is_not_proved_positive);
    tcase_add_loop_test(tests, models_hold_the_systems, 0, COUNT_OF(ENTRIES));
    tcase_add_test(tests, an_undefined_entry_has_no_model);
    tcase_add_test(tests, means_agree_with_closed_forms);
}
