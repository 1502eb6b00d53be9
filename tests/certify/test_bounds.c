/* The region's bounds in doubles, against ball arithmetic. */
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "src/problem/domain.h"
#include "tests/support/support.h"
#include "verify/check/region/box.h"
#include "verify/check/system/ball_loop.h"
#include "verify/search/region/cells.h"

enum { PRECISION = 256, N = 4 };

static void draw_in_ball(double *point, int d, random_stream *stream) {
    for (int i = 0; i < d; i++)
        point[i] = random_normal(stream);
    const double scale = pow(random_uniform(stream), 0.1) / dense_frobenius(point, d);
    for (int i = 0; i < d; i++)
        point[i] *= scale;
}

/* The polynomial, or its second derivative along one axis. */
static void evaluate(arb_t value, const double *polynomial, const monomials *basis, int degree,
                     const double *point, int twice_along) {
    arb_t term, factor;
    arb_init(term);
    arb_init(factor);
    arb_zero(value);
    for (int m = 0; m < basis->start[degree + 1]; m++) {
        arb_set_d(term, polynomial[m]);
        for (int i = 0; i < basis->variables; i++) {
            const int exponent = basis->exponent[m * basis->variables + i];
            if (i == twice_along)
                arb_mul_si(term, term, exponent * (exponent - 1), PRECISION);
            arb_set_d(factor, point[i]);
            for (int e = i == twice_along ? 2 : 0; e < exponent; e++)
                arb_mul(term, term, factor, PRECISION);
        }
        arb_add(value, value, term, PRECISION);
    }
    arb_clear(term);
    arb_clear(factor);
}

static double distance(const arb_t left, const arb_t right) {
    arb_t difference;
    arb_init(difference);
    arb_sub(difference, left, right, PRECISION);
    const double size = interval_magnitude(interval_of_ball(difference));
    arb_clear(difference);
    return size;
}

START_TEST(eigenvalue_bounds_hold_and_are_sharp) {
    random_stream stream = random_open(1, RANDOM_TESTS, (uint64_t)_i, 0, 0);
    double matrix[N * N];
    for (int i = 0; i < N; i++)
        for (int j = 0; j <= i; j++)
            matrix[i * N + j] = matrix[j * N + i] = ldexp(random_normal(&stream), 10 * _i - 100);
    arb_mat_t balls;
    arb_t eigenvalue;
    arb_mat_init(balls, N, N);
    arb_init(eigenvalue);
    ball_matrix_set_doubles(balls, matrix);
    const double size = dense_frobenius(matrix, N * N);
    ball_matrix_largest_eigenvalue(eigenvalue, balls, PRECISION);
    const interval largest = interval_of_ball(eigenvalue);
    const double high = eigenvalue_above(matrix, 0, NULL, N, -INFINITY);
    ck_assert(high >= largest.upper && high <= largest.upper + 0.01 * size);
    ck_assert(!eigenvalue_is_below(matrix, 0, NULL, N, largest.lower));
    ck_assert(eigenvalue_is_below(matrix, 0, NULL, N, largest.upper + 1e-12 * size));
    ball_matrix_smallest_eigenvalue(eigenvalue, balls, PRECISION);
    ck_assert(eigenvalue_below(matrix, 0, NULL, N, INFINITY) <= interval_of_ball(eigenvalue).lower);
    ck_assert(eigenvalue_above(matrix, 0, NULL, N, NAN) == INFINITY);
    ck_assert(eigenvalue_below(matrix, 0, NULL, N, NAN) == -INFINITY);
    matrix[N] = matrix[1] = NAN;
    ck_assert(eigenvalue_above(matrix, 0, NULL, N, 0) == INFINITY);
    arb_mat_clear(balls);
    arb_clear(eigenvalue);
}
END_TEST

/* (v . w)^5 has norm |v|^5, which both bounds attain. */
START_TEST(form_bounds_are_attained_by_a_power) {
    const double vector[3] = {1, -2, 2};
    monomials basis;
    monomials_init(&basis, 3, 5);
    ck_assert_int_eq(basis.start[6], 56);
    double *form = doubles_new(basis.start[6]);
    for (int m = basis.start[5]; m < basis.start[6]; m++) {
        form[m] = 120;
        for (int i = 0; i < 3; i++)
            form[m] *=
                pow(vector[i], basis.exponent[3 * m + i]) / tgamma(basis.exponent[3 * m + i] + 1);
    }
    ck_assert(form_bound(form, &basis, 5) >= 243 && form_bound(form, &basis, 5) < 243.001);
    ck_assert(form_bound_sharp(form, &basis, 5) >= 243 && form_bound_sharp(form, &basis, 5) < 244);
    free(form);
    monomials_clear(&basis);
}
END_TEST

static const char *const plant =
    "time: discrete\nA: [[0.9, 0.4], [-0.3, 1.1]]\nB: [[1, 0.2], [0.3, -0.7]]\n"
    "Q: [[2, 0.3], [0.3, 1]]\nR: [[1, 0.1], [0.1, 3]]\nS: [[0.2, 0], [0.1, -0.3]]\n"
    "Sigma_w: [[1, 0.4], [0.4, 2]]\nK0: [[0.6, 0.5], [0.1, -0.4]]\n";

/* The exact gain at w, and the direction in which w's first entry moves it. */
static void gain_at(arb_mat_t gain, const region_witness *witness, const double *point,
                    bool direction) {
    arb_mat_t factor;
    arb_mat_init(factor, 2, 2);
    ball_matrix_set_doubles(gain, direction ? (const double[N]){1} : point);
    ball_matrix_set_doubles(factor, witness->input_map);
    arb_mat_mul(gain, factor, gain, PRECISION);
    ball_matrix_set_doubles(factor, witness->state_map);
    arb_mat_mul(gain, gain, factor, PRECISION);
    ball_matrix_set_doubles(factor, witness->centre);
    if (!direction)
        arb_mat_add(gain, gain, factor, PRECISION);
    arb_mat_clear(factor);
}

/* Returns the largest share of its bound that an error in the cost or its curvature reached. */
static double compare_with_balls(const patch_model *model, const region_witness *witness,
                                 const drlqr_instance *instance) {
    random_stream stream = random_open(2, RANDOM_TESTS, 0, 0, 0);
    ball_weights weights;
    ball_loop loop;
    arb_mat_t theta, gain, image;
    arb_t found, truth;
    ball_weights_init(&weights, instance, PRECISION);
    ball_loop_init(&loop, &weights);
    arb_mat_init(theta, 2, 4);
    arb_mat_init(gain, 2, 2);
    arb_mat_init(image, 2, 2);
    arb_init(found);
    arb_init(truth);
    ck_assert(domain_system_ball(theta, instance, (const double[]){0}, PRECISION));
    double worst = 0, point[N];
    for (int trial = 0; trial < 25; trial++) {
        draw_in_ball(point, N, &stream);
        gain_at(gain, witness, point, false);
        ck_assert(ball_loop_solve(&loop, theta, gain, PRECISION) == VERDICT_PROVED);
        evaluate(found, model->cost, &model->plan.basis, model->plan.degree, point, -1);
        worst = fmax(worst, distance(found, loop.cost) / model->error.value);
        gain_at(gain, witness, point, true);
        ball_loop_hessian_apply(image, &loop, gain, PRECISION);
        ball_matrix_dot(truth, image, gain, PRECISION);
        evaluate(found, model->cost, &model->plan.basis, model->plan.degree, point, 0);
        worst = fmax(worst, distance(found, truth) / model->error.bend);
    }
    ball_loop_clear(&loop);
    ball_weights_clear(&weights);
    arb_mat_clear(theta);
    arb_mat_clear(gain);
    arb_mat_clear(image);
    arb_clear(found);
    arb_clear(truth);
    return worst;
}

static void compare_shifted(const patch_model *model) {
    patch_box box, half;
    arb_t shifted, direct;
    arb_init(shifted);
    arb_init(direct);
    box_init_root(&box, model);
    for (int depth = 0; depth < 24; depth++) {
        box_init_half(&half, &box, depth % 3 == 0, model);
        box_clear(&box);
        box = half;
    }
    arb_set_d(shifted, box.cost[0]);
    evaluate(direct, model->cost, &model->plan.basis, model->plan.degree, box.centre, -1);
    ck_assert_double_le(distance(shifted, direct), 1e-13 * box.cost[0]);
    box_clear(&box);
    arb_clear(shifted);
    arb_clear(direct);
}

/* At degrees 2 and 4 the error is truncation; at 14, on a small patch, it is rounding alone. */
START_TEST(expansions_stay_within_their_error_bounds) {
    static const struct {
        int degree;
        double height, least_share;
    } cases[] = {{2, 0.02, 0.01}, {4, 0.1, 0.002}, {14, 1e-4, 1e-7}};
    drlqr_instance *instance = inline_instance(plant);
    const budget limits = test_budget();
    double start[N];
    instance_doubles(start, instance, instance->gain, N);
    basin near_minimum;
    region_witness witness;
    basin_init(&near_minimum, instance, start, &limits);
    ck_assert(basin_frame(&witness, &near_minimum, cases[_i].height));
    patch_witness *patch = &witness.patches[witness.patch_count++];
    *patch = (patch_witness){.centre = doubles_new(N), .radius = 1};
    ck_assert(propose_cells(patch, &near_minimum, &witness, 1, 0.9) == PATCH_PROPOSED);
    patch->degree = cases[_i].degree;
    patch_model model;
    ck_assert(patch_model_init(&model, instance, &witness, patch, &limits, NULL));
    const double share = compare_with_balls(&model, &witness, instance);
    ck_assert_double_le(share, 1);
    ck_assert_double_ge(share, cases[_i].least_share);
    compare_shifted(&model);
    patch_model_clear(&model);
    region_witness_clear(&witness);
    basin_clear(&near_minimum);
    drlqr_instance_free(instance);
}
END_TEST

/* The mean of J = (1 + k^2) / (1 - (a - k)^2) over a in [lower, upper], and its derivative. */
static double mean_cost(double k, double lower, double upper) {
    return (1 + k * k) * (atanh(upper - k) - atanh(lower - k)) / (upper - lower);
}

static double mean_gradient(double k, double lower, double upper) {
    const double ends = 1 / (1 - pow(lower - k, 2)) - 1 / (1 - pow(upper - k, 2));
    return 2 * k * mean_cost(k, lower, upper) / (1 + k * k) + (1 + k * k) * ends / (upper - lower);
}

static double one_gradient(double k, double a) {
    const double covariance = 1 / (1 - pow(a - k, 2));
    return 2 * covariance * (k - (a - k) * (1 + k * k) * covariance);
}

/* On one wide cell the error is what the expansion never computes: the products past its degree in
 * u, or the remainder of a theta that has a kink. */
START_TEST(a_coarse_cell_stays_within_its_error_bounds) {
    static const struct {
        const char *entry;
        double lower, upper;
    } cases[] = {{"p / 2", -0.5, 0.5}, {"0.3 + p / 5", 0.1, 0.5}, {"sqrt(p^2) / 2", 0, 0.5}};
    const double lower = cases[_i].lower, upper = cases[_i].upper;
    char *yaml = string_printf("parameters: {p: {uniform: [-1, 1]}}\ntime: discrete\nA: %s\n"
                               "B: 1\nQ: 1\nR: 1\n",
                               cases[_i].entry);
    drlqr_instance *instance = inline_instance(yaml);
    const budget limits = test_budget();
    double zero = 0, one = 1, storage = 4;
    cell_witness whole = {.loop_gain = 0.3, .storage = &storage};
    const patch_witness patch = {&zero, 0.02, 12, &whole, 1, NULL};
    const region_witness witness = {.centre = &zero, .input_map = &one, .state_map = &one};
    patch_model model;
    ck_assert(patch_model_init(&model, instance, &witness, &patch, &limits, NULL));
    arb_t found;
    arb_init(found);
    for (int side = -1; side <= 1; side++) {
        const double w = side, k = w * patch.radius, mean = mean_gradient(k, lower, upper);
        evaluate(found, model.cost, &model.plan.basis, patch.degree, &w, -1);
        const double error =
            fabs(interval_middle(interval_of_ball(found)) - mean_cost(k, lower, upper));
        ck_assert_double_le(error, side == 0 ? model.error.centre_value : model.error.value);
        ck_assert_double_ge(error, 1e-3 * model.error.value);
        ck_assert_double_le(fabs(one_gradient(k, lower) - mean), model.deviation.upper);
        ck_assert_double_le(fabs(one_gradient(k, upper) - mean), model.deviation.upper);
    }
    ck_assert_double_le(fabs(mean_gradient(0, lower, upper)), patch_centre_gradient(&model));
    arb_clear(found);
    patch_model_clear(&model);
    drlqr_instance_free(instance);
    free(yaml);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, eigenvalue_bounds_hold_and_are_sharp, 0, 20);
    tcase_add_test(tests, form_bounds_are_attained_by_a_power);
    tcase_add_loop_test(tests, expansions_stay_within_their_error_bounds, 0, 3);
    tcase_add_loop_test(tests, a_coarse_cell_stays_within_its_error_bounds, 0, 3);
}
