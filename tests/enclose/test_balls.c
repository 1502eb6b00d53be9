#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "src/lqr/loop.h"
#include "tests/support/support.h"
#include "verify/check/system/ball_loop.h"
#include "verify/search/system/riccati.h"

enum { PREC = 128 };

static void random_rationals(fmpq_mat_t matrix, random_stream *stream, ulong denominator) {
    for (slong i = 0; i < matrix->r; i++)
        for (slong j = 0; j < matrix->c; j++)
            fmpq_set_si(fmpq_mat_entry(matrix, i, j), random_between(stream, -9, 9), denominator);
}

static verdict stability_of(int n, const double *values) {
    arb_mat_t matrix;
    arb_mat_init(matrix, n, n);
    ball_matrix_set_doubles(matrix, values);
    const verdict stable = ball_stability(matrix, 64);
    arb_mat_clear(matrix);
    return stable;
}

START_TEST(stability_is_decided_on_and_near_the_circle) {
    ck_assert_int_eq(stability_of(1, (double[]){1}), VERDICT_REFUTED);
    ck_assert_int_eq(stability_of(1, (double[]){1 - 0x1p-53}), VERDICT_PROVED);
    ck_assert_int_eq(stability_of(2, (double[]){0.5, 0, 3, -1}), VERDICT_REFUTED);
    ck_assert_int_eq(stability_of(2, (double[]){0.375, -1, 1, 0}), VERDICT_REFUTED);
    ck_assert_int_eq(stability_of(2, (double[]){1, 1, 0, 1}), VERDICT_REFUTED);
    ck_assert_int_eq(stability_of(2, (double[]){0, 1e12, 0, 0}), VERDICT_PROVED);
    const double above = 1 + 0x1p-40, below = 1 - 0x1p-40;
    ck_assert_int_eq(stability_of(3, (double[]){above, 1, 0, 0, above, 1, 0, 0, above}),
                     VERDICT_REFUTED);
    ck_assert_int_eq(stability_of(3, (double[]){below, 1, 0, 0, below, 1, 0, 0, below}),
                     VERDICT_PROVED);
    ck_assert_int_eq(stability_of(1, (double[]){NAN}), VERDICT_UNDECIDED);
}
END_TEST

START_TEST(a_ball_across_the_circle_is_undecided) {
    arb_mat_t matrix;
    arb_mat_init(matrix, 1, 1);
    for (int side = -1; side <= 1; side++) {
        arb_set_d(arb_mat_entry(matrix, 0, 0), 1 + side * 0x1p-20);
        arb_add_error_2exp_si(arb_mat_entry(matrix, 0, 0), -19);
        ck_assert_int_eq(ball_stability(matrix, 64), VERDICT_UNDECIDED);
    }
    arb_mat_clear(matrix);
}
END_TEST

/* X - F' X F = C for a chosen rational X, so the solution is known exactly. */
static void check_lyapunov(const fmpq_mat_t closed_loop, random_stream *stream) {
    const slong n = closed_loop->r;
    fmpq_mat_t exact, transposed, half, right;
    arb_mat_t ball;
    ball_lyapunov equation;
    fmpq_mat_init(exact, n, n);
    fmpq_mat_init(transposed, n, n);
    fmpq_mat_init(half, n, n);
    fmpq_mat_init(right, n, n);
    arb_mat_init(ball, n, n);
    ball_lyapunov_init(&equation, n);
    random_rationals(half, stream, 7);
    fmpq_mat_transpose(transposed, half);
    fmpq_mat_add(exact, half, transposed);
    fmpq_mat_transpose(transposed, closed_loop);
    fmpq_mat_mul(half, exact, closed_loop);
    fmpq_mat_mul(right, transposed, half);
    fmpq_mat_sub(right, exact, right);

    arb_mat_set_fmpq_mat(ball, closed_loop, PREC);
    ck_assert(ball_lyapunov_prepare(&equation, ball, NULL, PREC));
    arb_mat_set_fmpq_mat(ball, right, PREC);
    ball_lyapunov_solve(ball, &equation, ball, PREC);
    ck_assert(arb_mat_contains_fmpq_mat(ball, exact));
    ck_assert(mag_cmp_2exp_si(arb_radref(arb_mat_entry(ball, 0, 0)), -90) < 0);
    fmpq_mat_clear(exact);
    fmpq_mat_clear(transposed);
    fmpq_mat_clear(half);
    fmpq_mat_clear(right);
    arb_mat_clear(ball);
    ball_lyapunov_clear(&equation);
}

START_TEST(balls_agree_with_exact_arithmetic) {
    random_stream stream = random_open(1, RANDOM_TESTS, 0, 0, 0);
    int seen[3] = {0};
    for (int trial = 0; trial < 200; trial++) {
        const int n = random_between(&stream, 1, 5);
        fmpq_mat_t exact;
        arb_mat_t ball;
        fmpq_mat_init(exact, n, n);
        arb_mat_init(ball, n, n);
        random_rationals(exact, &stream, 11);
        arb_mat_set_fmpq_mat(ball, exact, PREC);
        const verdict stable = ball_stability(ball, PREC);
        ck_assert(stable == VERDICT_UNDECIDED || stable == rational_stability(exact));
        if (stable == VERDICT_PROVED)
            check_lyapunov(exact, &stream);
        seen[stable]++;
        fmpq_mat_clear(exact);
        arb_mat_clear(ball);
    }
    ck_assert(seen[VERDICT_PROVED] > 40 && seen[VERDICT_REFUTED] > 40 &&
              seen[VERDICT_UNDECIDED] < 5);
}
END_TEST

/* A reflection of diag(values), so that the eigenvalues are known. */
static void reflected_diagonal(arb_mat_t matrix, const double *values) {
    const slong n = matrix->r;
    arb_mat_t reflection;
    arb_mat_init(reflection, n, n);
    arb_mat_zero(matrix);
    for (slong i = 0; i < n; i++) {
        arb_set_d(arb_mat_entry(matrix, i, i), values[i]);
        for (slong j = 0; j < n; j++) {
            arb_set_si(arb_mat_entry(reflection, i, j), (i == j ? n : 0) - 2);
            arb_div_si(arb_mat_entry(reflection, i, j), arb_mat_entry(reflection, i, j), n, 400);
        }
    }
    ball_matrix_congruence(matrix, matrix, reflection, 400);
    arb_mat_clear(reflection);
}

static void assert_tight(const arb_t ball, double value) {
    arb_t exact;
    arb_init(exact);
    arb_set_d(exact, value);
    ck_assert(arb_contains(ball, exact));
    ck_assert_int_ge(arb_rel_accuracy_bits(ball), PREC - 8);
    arb_clear(exact);
}

START_TEST(extreme_eigenvalues_are_tight_even_when_repeated) {
    const double spectra[][5] = {
        {3, 3, 3, 1, 1}, {1e12, 5, 4, 2e-12, 1e-12}, {2, 2 - 0x1p-50, 0, -7, -7}};
    arb_mat_t matrix;
    arb_t value;
    arb_mat_init(matrix, 5, 5);
    arb_init(value);
    for (int i = 0; i < COUNT_OF(spectra); i++) {
        reflected_diagonal(matrix, spectra[i]);
        ball_matrix_largest_eigenvalue(value, matrix, PREC);
        assert_tight(value, spectra[i][0]);
        ball_matrix_smallest_eigenvalue(value, matrix, PREC);
        assert_tight(value, spectra[i][4]);
        ball_matrix_spectral_norm(value, matrix, PREC);
        assert_tight(value, fmax(spectra[i][0], -spectra[i][4]));
        ck_assert(ball_matrix_is_positive_definite(matrix, PREC) == (spectra[i][4] > 0));
    }
    arb_mat_clear(matrix);
    arb_clear(value);
}
END_TEST

START_TEST(definiteness_counts_the_radii) {
    arb_mat_t matrix;
    arb_mat_init(matrix, 2, 2);
    ball_matrix_set_doubles(matrix, (double[]){0x1p40, 0, 0, 0x1p-40});
    for (slong exponent = -1; exponent <= 0; exponent++) {
        mag_set_ui_2exp_si(arb_radref(arb_mat_entry(matrix, 0, 1)), 1, exponent);
        mag_set_ui_2exp_si(arb_radref(arb_mat_entry(matrix, 1, 0)), 1, exponent);
        ck_assert(ball_matrix_is_positive_definite(matrix, 64) == (exponent < 0));
    }
    arb_mat_clear(matrix);
}
END_TEST

static void assert_near(const arb_mat_t ball, const double *values) {
    const int count = (int)(ball->r * ball->c);
    double *middle = doubles_new(count);
    ball_matrix_get_doubles(middle, ball);
    dense_add(middle, -1, values, count);
    ck_assert_double_le(dense_frobenius(middle, count), 1e-9 * dense_frobenius(values, count));
    ck_assert_double_le(mag_get_d(arb_radref(arb_mat_entry(ball, 0, 0))),
                        1e-12 * dense_frobenius(values, count));
    free(middle);
}

static double *random_matrix(arb_mat_t ball, int rows, int columns, double scale,
                             random_stream *stream) {
    double *values = doubles_new(rows * columns);
    for (int k = 0; k < rows * columns; k++)
        values[k] = scale * random_normal(stream);
    arb_mat_init(ball, rows, columns);
    ball_matrix_set_doubles(ball, values);
    return values;
}

static void random_definite(double *values, arb_mat_t ball, random_stream *stream) {
    const int n = (int)ball->r;
    for (int k = 0; k < n * n; k++)
        values[k] = (k % (n + 1) == 0) + 0.1 / n * random_normal(stream);
    dense_add_transpose(values, 1, n);
    ball_matrix_set_doubles(ball, values);
}

START_TEST(a_loop_agrees_with_slicot) {
    const int nx = (int[]){1, 4, 20}[_i], nu = (int[]){2, 2, 3}[_i];
    random_stream stream = random_open(2, RANDOM_TESTS, 0, 0, 0);
    lqr_weights weights = {nx, nu, doubles_new((nx + nu) * (nx + nu)), doubles_new(nx * nx)};
    ball_weights exact;
    ball_weights_init_zero(&exact, nx, nu);
    random_definite(weights.cost, exact.cost, &stream);
    random_definite(weights.noise, exact.noise, &stream);
    arb_mat_t theta, gain, direction, image;
    double *system = random_matrix(theta, nx, nx + nu, 0.4 / sqrt(nx), &stream);
    double *feedback = random_matrix(gain, nu, nx, 0.1, &stream);
    double *way = random_matrix(direction, nu, nx, 1, &stream);
    double *product = random_matrix(image, nu, nx, 0, &stream);
    lqr_loop reference;
    ball_loop loop;
    enclosure optimum;
    lqr_loop_init(&reference, &weights);
    ball_loop_init(&loop, &exact);
    enclosure_init(&optimum);

    ck_assert(lqr_loop_solve(&reference, system, feedback));
    ck_assert_int_eq(ball_loop_solve(&loop, theta, gain, 64), VERDICT_PROVED);
    assert_near(loop.cost_to_go, reference.cost_to_go);
    assert_near(loop.gradient, reference.gradient);
    lqr_loop_hessian_apply(product, &reference, way);
    ball_loop_hessian_apply(image, &loop, direction, 64);
    assert_near(image, product);
    ck_assert(lqr_optimal(feedback, NULL, &weights, system) &&
              lqr_loop_solve(&reference, system, feedback));
    ck_assert(ball_optimal_cost(&optimum, &exact, theta, 64));
    assert_encloses(&optimum, reference.cost, 1e-12);
    ck_assert_double_le(enclosure_upper(&optimum), enclosure_lower(&optimum) * (1 + 1e-14));

    arb_mat_struct *balls[] = {theta, gain, direction, image};
    double *blocks[] = {system, feedback, way, product};
    for (int i = 0; i < COUNT_OF(balls); i++) {
        arb_mat_clear(balls[i]);
        free(blocks[i]);
    }
    lqr_loop_clear(&reference);
    ball_loop_clear(&loop);
    lqr_weights_clear(&weights);
    ball_weights_clear(&exact);
    enclosure_clear(&optimum);
}
END_TEST

START_TEST(the_optimal_cost_of_an_integrator_is_the_golden_ratio) {
    ball_weights weights;
    arb_mat_t theta;
    arb_t golden, found;
    enclosure optimum;
    ball_weights_init_zero(&weights, 1, 1);
    arb_mat_init(theta, 1, 2);
    arb_init(golden);
    arb_init(found);
    enclosure_init(&optimum);
    arb_mat_one(weights.cost);
    arb_mat_one(weights.noise);
    arb_mat_ones(theta);
    arb_sqrt_ui(golden, 5, 1000);
    arb_add_ui(golden, golden, 1, 1000);
    arb_mul_2exp_si(golden, golden, -1);
    ck_assert(ball_optimal_cost(&optimum, &weights, theta, 256));
    enclosure_get_ball(found, &optimum, 256);
    ck_assert(arb_contains(found, golden) && arb_rel_accuracy_bits(found) > 240);

    arb_zero(arb_mat_entry(theta, 0, 1));
    ck_assert(!ball_optimal_cost(&optimum, &weights, theta, 64));
    ball_weights_clear(&weights);
    arb_mat_clear(theta);
    arb_clear(golden);
    arb_clear(found);
    enclosure_clear(&optimum);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, stability_is_decided_on_and_near_the_circle);
    tcase_add_test(tests, a_ball_across_the_circle_is_undecided);
    tcase_add_test(tests, balls_agree_with_exact_arithmetic);
    tcase_add_test(tests, extreme_eigenvalues_are_tight_even_when_repeated);
    tcase_add_test(tests, definiteness_counts_the_radii);
    tcase_add_loop_test(tests, a_loop_agrees_with_slicot, 0, 3);
    tcase_add_test(tests, the_optimal_cost_of_an_integrator_is_the_golden_ratio);
}
