#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/kernel/kernel.h"
#include "src/lqr/loop.h"
#include "tests/support/support.h"
#include "verify/check/system/ball_loop.h"

enum { COUNT = 11, PRECISION = 320 };

static const int SIZES[] = {1, 2, 3, 4, 5, 6, 9};

static void append_band(text *yaml, const char *key, int rows, int columns, double diagonal,
                        double beside) {
    text_printf(yaml, "%s:\n", key);
    for (int e = 0; e < rows * columns; e++) {
        const int distance = abs(e / columns - e % columns);
        text_printf(yaml, "%s%g%s", e % columns ? ", " : "- [",
                    distance == 0   ? diagonal
                    : distance == 1 ? beside
                                    : 0,
                    (e + 1) % columns ? "" : "]\n");
    }
}

/* Weights with a cross term and correlated noise; the tests bring their own systems. */
static drlqr_instance *instance_of_size(int nx, int nu) {
    text yaml = {0};
    text_puts(&yaml, "time: discrete\n");
    append_band(&yaml, "A", nx, nx, 0.9, 0.1);
    append_band(&yaml, "B", nx, nu, 1, 0.5);
    append_band(&yaml, "Q", nx, nx, 3, 0.5);
    append_band(&yaml, "R", nu, nu, 2, -0.25);
    append_band(&yaml, "S", nx, nu, 0.25, -0.125);
    append_band(&yaml, "Sigma_w", nx, nx, 2, 0.75);
    drlqr_instance *instance = inline_instance(yaml.data);
    text_clear(&yaml);
    return instance;
}

typedef struct {
    double radius; /* of the closed loop */
    double skew;   /* the size of the entries above the diagonal of its Schur form */
    double units;  /* the ratio between the units of odd and even states */
} loop_shape;

static void reflect(double *matrix, int n, random_stream *stream) {
    double *axis = doubles_new(n), *mirror = doubles_new(n * n), *half = doubles_new(n * n);
    for (int i = 0; i < n; i++)
        axis[i] = random_normal(stream);
    dense_identity(mirror, n);
    dense_multiply(mirror, -2 / dense_dot(axis, axis, n), axis, AS_IS, axis, AS_IS, 1, n, 1, n);
    dense_multiply(half, 1, mirror, AS_IS, matrix, AS_IS, 0, n, n, n);
    dense_multiply(matrix, 1, half, AS_IS, mirror, AS_IS, 0, n, n, n);
    free(axis);
    free(mirror);
    free(half);
}

static void draw_loop(double *theta, double *gain, int n, int nu, loop_shape shape,
                      random_stream *stream) {
    double *closed = doubles_new(n * n);
    for (int i = 0; i < n; i++) {
        closed[i * n + i] = i == 0 ? shape.radius : 1.6 * random_uniform(stream) - 0.8;
        for (int j = i + 1; j < n; j++)
            closed[i * n + j] = shape.skew * random_normal(stream) / n;
    }
    reflect(closed, n, stream);
    for (int e = 0; e < nu * n; e++)
        gain[e] = random_normal(stream) / (e % n % 2 ? shape.units : 1);
    for (int i = 0; i < n; i++) {
        double *row = theta + i * (n + nu);
        const double unit = i % 2 ? shape.units : 1;
        for (int j = 0; j < n; j++)
            row[j] = closed[i * n + j] * unit / (j % 2 ? shape.units : 1);
        for (int u = 0; u < nu; u++) {
            row[n + u] = random_normal(stream) * unit;
            dense_add(row, row[n + u], gain + u * n, n);
        }
    }
    free(closed);
}

typedef struct {
    drlqr_instance *instance;
    int theta_size, gain_size;
    double *thetas, *gains;
} loop_batch;

static loop_batch draw_batch(int nx, loop_shape shape) {
    const int nu = nx % 3 + 1;
    loop_batch batch = {instance_of_size(nx, nu), nx * (nx + nu), nu * nx,
                        doubles_new(COUNT * nx * (nx + nu)), doubles_new(COUNT * nu * nx)};
    random_stream stream = random_open(0, RANDOM_TESTS, (uint64_t)nx, 0, 0);
    for (int i = 0; i < COUNT; i++)
        draw_loop(batch.thetas + i * batch.theta_size, batch.gains + i * batch.gain_size, nx, nu,
                  shape, &stream);
    return batch;
}

static void batch_clear(loop_batch *batch) {
    drlqr_instance_free(batch->instance);
    free(batch->thetas);
    free(batch->gains);
}

/* COUNT costs, then the gradients; NULL when the processor lacks the instruction set. */
static double *solve_batch(int64_t *fallbacks, const loop_batch *batch, kernel_isa isa) {
    kernel *plan = kernel_new_for(batch->instance, isa);
    if (!plan)
        return NULL;
    kernel_worker *worker = kernel_worker_new(plan);
    double *results = doubles_new(COUNT * (1 + batch->gain_size));
    kernel_evaluate(results, results + COUNT, worker, batch->thetas, batch->gains, GAIN_PER_SYSTEM,
                    COUNT);
    *fallbacks += kernel_fallbacks(worker);
    kernel_worker_free(worker);
    kernel_free(plan);
    return results;
}

static double *solve_in_balls(const loop_batch *batch) {
    const int nx = batch->instance->nx, nu = batch->instance->nu;
    double *results = doubles_new(COUNT * (1 + batch->gain_size));
    ball_weights weights;
    ball_loop loop;
    arb_mat_t theta, gain;
    ball_weights_init(&weights, batch->instance, PRECISION);
    ball_loop_init(&loop, &weights);
    arb_mat_init(theta, nx, nx + nu);
    arb_mat_init(gain, nu, nx);
    for (int i = 0; i < COUNT; i++) {
        for (int e = 0; e < batch->theta_size; e++)
            arb_set_d(theta->entries + e, batch->thetas[i * batch->theta_size + e]);
        for (int e = 0; e < batch->gain_size; e++)
            arb_set_d(gain->entries + e, batch->gains[i * batch->gain_size + e]);
        ck_assert(ball_loop_solve(&loop, theta, gain, PRECISION) == VERDICT_PROVED);
        ck_assert(arb_rel_accuracy_bits(loop.cost) > 50);
        results[i] = arf_get_d(arb_midref(loop.cost), ARF_RND_NEAR);
        for (int e = 0; e < batch->gain_size; e++)
            results[COUNT + i * batch->gain_size + e] =
                arf_get_d(arb_midref(loop.gradient->entries + e), ARF_RND_NEAR);
    }
    arb_mat_clear(theta);
    arb_mat_clear(gain);
    ball_loop_clear(&loop);
    ball_weights_clear(&weights);
    return results;
}

static double *solve_by_slicot(const loop_batch *batch) {
    double *results = doubles_new(COUNT * (1 + batch->gain_size));
    lqr_weights weights;
    lqr_loop loop;
    lqr_weights_init(&weights, batch->instance);
    lqr_loop_init(&loop, &weights);
    for (int i = 0; i < COUNT; i++) {
        ck_assert(lqr_loop_solve(&loop, batch->thetas + i * batch->theta_size,
                                 batch->gains + i * batch->gain_size));
        results[i] = loop.cost;
        doubles_copy(results + COUNT + i * batch->gain_size, loop.gradient, batch->gain_size);
    }
    lqr_loop_clear(&loop);
    lqr_weights_clear(&weights);
    return results;
}

/* Returns how often the kernel fell back to the Schur solver. */
static int64_t assert_agreement(int nx, loop_shape shape, double *(*oracle)(const loop_batch *)) {
    loop_batch batch = draw_batch(nx, shape);
    const int size = batch.gain_size;
    double *expected = oracle(&batch);
    int64_t fallbacks = 0;
    for (kernel_isa isa = KERNEL_PORTABLE; isa <= KERNEL_AVX512; isa++) {
        double *found = solve_batch(&fallbacks, &batch, isa);
        for (int i = 0; i < COUNT && found; i++) {
            double *error = found + COUNT + i * size;
            dense_add(error, -1, expected + COUNT + i * size, size);
            const double cost_error = fabs(found[i] / expected[i] - 1);
            const double gradient_error =
                dense_frobenius(error, size) / dense_frobenius(expected + COUNT + i * size, size);
            ck_assert_msg(cost_error < 1e-8 && gradient_error < 1e-8,
                          "nx %d, isa %d, loop %d: errors %g and %g", nx, isa, i, cost_error,
                          gradient_error);
        }
        free(found);
    }
    free(expected);
    batch_clear(&batch);
    return fallbacks;
}

START_TEST(vector_solvers_agree_with_slicot) {
    ck_assert_int_eq(assert_agreement(SIZES[_i], (loop_shape){0.99, 1, 1}, solve_by_slicot), 0);
}
END_TEST

START_TEST(large_systems_agree_with_slicot) {
    assert_agreement(23, (loop_shape){0.9, 1, 1}, solve_by_slicot);
    assert_agreement(57, (loop_shape){0.9, 1, 1}, solve_by_slicot);
}
END_TEST

START_TEST(hard_loops_agree_with_arb) {
    static const loop_shape shapes[] = {{1 - 1e-4, 1, 1}, {1 - 1e-6, 1, 1}, {-1 + 1e-8, 1, 1},
                                        {0.9, 20, 1},     {0.999, 10, 1},   {0.99, 1, 1e6}};
    for (int k = 0; k < COUNT_OF(shapes); k++)
        assert_agreement(SIZES[_i], shapes[k], solve_in_balls);
}
END_TEST

START_TEST(unstable_loops_cost_infinity) {
    static const double radii[] = {1 + 1e-9, -1.001, 3, 1e200, NAN};
    for (int k = 0; k < COUNT_OF(radii); k++) {
        loop_batch batch = draw_batch(SIZES[_i], (loop_shape){radii[k], 1, 1});
        int64_t fallbacks = 0;
        for (kernel_isa isa = KERNEL_PORTABLE; isa <= KERNEL_AVX512; isa++) {
            double *found = solve_batch(&fallbacks, &batch, isa);
            for (int e = 0; e < COUNT * (1 + batch.gain_size) && found; e++)
                ck_assert(found[e] == (e < COUNT ? INFINITY : 0));
            free(found);
        }
        batch_clear(&batch);
    }
}
END_TEST

START_TEST(a_result_ignores_its_neighbours) {
    loop_batch batch = draw_batch(SIZES[_i], (loop_shape){0.9, 1, 1});
    const int size = batch.gain_size;
    random_stream stream = random_open(1, RANDOM_TESTS, 0, 0, 0);
    for (int i = 1; i < COUNT; i += 2)
        draw_loop(batch.thetas + i * batch.theta_size, batch.gains + i * size, batch.instance->nx,
                  batch.instance->nu, (loop_shape){1 + (i - 6) * 1e-4, i, 1}, &stream);
    kernel *plan = kernel_new(batch.instance);
    kernel_worker *worker = kernel_worker_new(plan);
    double costs[COUNT], cost, *gradients = doubles_new(COUNT * size),
                               *gradient = doubles_new(size);
    kernel_evaluate(costs, gradients, worker, batch.thetas, batch.gains, GAIN_PER_SYSTEM, COUNT);
    for (int i = 0; i < COUNT; i++) {
        kernel_evaluate(&cost, gradient, worker, batch.thetas + i * batch.theta_size,
                        batch.gains + i * size, ONE_GAIN, 1);
        ck_assert(cost == costs[i]);
        ck_assert_mem_eq(gradient, gradients + i * size, (size_t)size * sizeof(double));
    }
    free(gradient);
    free(gradients);
    kernel_worker_free(worker);
    kernel_free(plan);
    batch_clear(&batch);
}
END_TEST

START_TEST(a_mode_that_neither_noise_nor_cost_sees_must_be_stable) {
    drlqr_instance *instance = inline_instance("time: discrete\nA: [[0.5, 0], [0, 0.5]]\n"
                                               "B: [[1], [0]]\nQ: [[1, 0], [0, 0]]\nR: 1\n"
                                               "Sigma_w: [[1, 0], [0, 0]]\n");
    const double thetas[] = {0.5, 0, 1, 0, 0.5, 0, 0.5, 0, 1, 0, 1.5, 0,
                             0.5, 0, 1, 0, 1,   0, 0,   1, 1, 0, 0,   0};
    const double gain[2] = {0};
    double costs[4];
    kernel *plan = kernel_new(instance);
    kernel_worker *worker = kernel_worker_new(plan);
    kernel_evaluate(costs, NULL, worker, thetas, gain, ONE_GAIN, 4);
    ck_assert_double_eq_tol(costs[0], 4.0 / 3, 1e-14);
    ck_assert(isinf(costs[1]) && isinf(costs[2]));
    ck_assert_double_eq_tol(costs[3], 1, 1e-14); /* nilpotent */
    ck_assert_int_eq(kernel_fallbacks(worker), 2);
    kernel_worker_free(worker);
    kernel_free(plan);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, vector_solvers_agree_with_slicot, 0, COUNT_OF(SIZES));
    tcase_add_test(tests, large_systems_agree_with_slicot);
    tcase_add_loop_test(tests, hard_loops_agree_with_arb, 0, COUNT_OF(SIZES));
    tcase_add_loop_test(tests, unstable_loops_cost_infinity, 0, COUNT_OF(SIZES));
    tcase_add_loop_test(tests, a_result_ignores_its_neighbours, 0, COUNT_OF(SIZES));
    tcase_add_test(tests, a_mode_that_neither_noise_nor_cost_sees_must_be_stable);
}
