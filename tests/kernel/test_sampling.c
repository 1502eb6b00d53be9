#include <Random123/philox.h>
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/kernel/kernel.h"
#include "src/lqr/loop.h"
#include "tests/support/support.h"

enum { DRAWS = 37 };

#define PLANT "A: [[0, 1], [-p, -1]]\nB: [[0], [q]]\nQ: 1\nR: 1\nK0: [[0.1, 0.2]]\n"
#define BOX "parameters: {p: {uniform: [1, 2]}, q: {uniform: [0.5, 1]}}\n"
#define FIXED "constants: {p: 1, q: 2}\n"
#define HELD "time: continuous\ndt: 0.1\n"

static const char *const DOMAINS[] = {
    BOX HELD PLANT,
    BOX "time: continuous\ndt: 7\n" PLANT,
    BOX HELD "discretization: euler\n" PLANT,
    BOX HELD "discretization: tustin\n" PLANT,
    "parameters: {p: {log_uniform: [1, 2]}, q: {triangular: [0.5, 0.6, 1]}}\n" HELD PLANT,
    "parameters: {p: {truncated_normal: {mean: 1, std: 0.2, range: [0.5, 2]}}}\nconstants: {q: "
    "1}\n" HELD PLANT,
    HELD "systems: [{A: [[-1]], B: [[1]]}, {A: [[0]], B: [[2]]}]\nQ: 1\nR: 1\nK0: [[1]]\n",
    FIXED HELD PLANT,
    FIXED HELD PLANT "box: 0.05\n",
    FIXED HELD PLANT "ball: {radius: 0.1, norm: spectral}\n",
    FIXED HELD PLANT "ball: {radius: 0.1, norm: frobenius}\n",
    "parameters: {r: {uniform: [1, 2]}}\ndefinitions: {p: sqrt(r) + tanh(r)^2, q: r^1.5/pi}\n" HELD
        PLANT,
    BOX HELD "A: [[0, 1e6], [-p/1e6, -1]]\nB: [[0], [q]]\nQ: 1\nR: 1\nK0: [[1e-7, 0.2]]\n",
};

static void assert_samples_match_slicot(drlqr_instance *instance, kernel_isa isa) {
    kernel *plan = kernel_new_for(instance, isa);
    if (!plan)
        return;
    const int size = instance_gain_size(instance);
    kernel_worker *worker = kernel_worker_new(plan);
    domain_sampler *sampler = domain_sampler_new(instance);
    lqr_weights weights;
    lqr_loop loop;
    lqr_weights_init(&weights, instance);
    lqr_loop_init(&loop, &weights);
    double costs[DRAWS], *gradients = doubles_new(DRAWS * size), *gain = doubles_new(size);
    double *point = doubles_new(domain_dimension(instance));
    double *theta = doubles_new(instance_theta_size(instance));
    instance_doubles(gain, instance, instance->gain, size);
    const kernel_draws draws = kernel_draws_open(3, RANDOM_TESTS, 4, 5);
    kernel_sample(costs, gradients, worker, gain, draws, 100, DRAWS);
    for (int i = 0; i < DRAWS; i++) {
        kernel_point(point, worker, draws, 100 + i);
        ck_assert(domain_system(theta, sampler, point) && lqr_loop_solve(&loop, theta, gain));
        ck_assert_double_eq_tol(costs[i] / loop.cost, 1, 1e-10);
        dense_add(gradients + i * size, -1, loop.gradient, size);
        ck_assert(dense_frobenius(gradients + i * size, size) <
                  1e-9 * dense_frobenius(loop.gradient, size));
    }
    ck_assert_int_eq(kernel_fallbacks(worker), 0);
    free(gradients);
    free(gain);
    free(point);
    free(theta);
    lqr_loop_clear(&loop);
    lqr_weights_clear(&weights);
    domain_sampler_free(sampler);
    kernel_worker_free(worker);
    kernel_free(plan);
}

static void check_and_free(drlqr_instance *instance) {
    for (kernel_isa isa = KERNEL_PORTABLE; isa <= KERNEL_AVX512; isa++)
        assert_samples_match_slicot(instance, isa);
    drlqr_instance_free(instance);
}

START_TEST(draws_match_slicot_on_the_examples) {
    check_and_free(example_instance("cartpole"));
    check_and_free(example_instance("pendulum"));
    check_and_free(example_instance("two-masses"));
}
END_TEST

START_TEST(draws_match_slicot_on_each_domain) {
    check_and_free(inline_instance(DOMAINS[_i]));
}
END_TEST

START_TEST(uniform_draws_are_philox) {
    drlqr_instance *instance = inline_instance(DOMAINS[0]);
    const kernel_draws draws = {0x0123456789abcdef, 0x1122334455667788};
    const philox4x32_ctr_t block =
        philox4x32(((philox4x32_ctr_t){{0x55667788, 0x11223344, 0xccddeeff, 0xaabb}}),
                   ((philox4x32_key_t){{0x89abcdef, 0x01234567}}));
    for (kernel_isa isa = KERNEL_PORTABLE; isa <= KERNEL_AVX512; isa++) {
        kernel *plan = kernel_new_for(instance, isa);
        if (!plan)
            continue;
        kernel_worker *worker = kernel_worker_new(plan);
        double point[2];
        kernel_point(point, worker, draws, 0xaabbccddeeff);
        for (int i = 0; i < 2; i++) {
            const uint64_t bits = (uint64_t)block.v[2 * i] << 32 | block.v[2 * i + 1];
            ck_assert_double_eq(point[i], ((double)(bits >> 12) + 0.5) * 0x1p-52);
        }
        kernel_worker_free(worker);
        kernel_free(plan);
    }
    drlqr_instance_free(instance);
}
END_TEST

static int interpolant_terms(const char *entry) {
    char *yaml = string_printf(
        "parameters: {p: {uniform: [0, 1]}}\n" HELD "A: [[\"%s\"]]\nB: [[1]]\nQ: 1\nR: 1\n", entry);
    drlqr_instance *instance = inline_instance(yaml);
    kernel *plan = kernel_new(instance);
    const int terms = kernel_describe(plan).interpolant_terms;
    kernel_free(plan);
    drlqr_instance_free(instance);
    free(yaml);
    return terms;
}

START_TEST(only_smooth_entries_are_interpolated) {
    ck_assert_int_gt(interpolant_terms("1/(p + 0.5)"), 10);
    ck_assert_int_eq(interpolant_terms("-1 + 50*exp(-((p - 0.3137)/1e-7)^2)"), 0);
    ck_assert_int_eq(interpolant_terms("-1 + 1e-30/(1e-32 + (p - 0.3137)^2)"), 0);
    ck_assert_int_eq(interpolant_terms("tanh(1e7*(p - 0.3)) - tanh(1e7*(p - 0.3000001))"), 0);
    ck_assert_int_eq(interpolant_terms("sqrt(p)"), 0);
    ck_assert_int_eq(interpolant_terms("1/(p + 0.04)"), 0); /* analytic, but needs too many terms */
}
END_TEST

START_TEST(avx2_and_avx512_give_the_same_bits) {
    drlqr_instance *instance = example_instance(_i ? "two-masses" : "cartpole");
    double gain[8], sums[2][8] = {0};
    instance_doubles(gain, instance, instance->gain, instance_gain_size(instance));
    int available = 0;
    for (kernel_isa isa = KERNEL_AVX2; isa <= KERNEL_AVX512; isa++) {
        kernel *plan = kernel_new_for(instance, isa);
        if (!plan)
            continue;
        kernel_worker *worker = kernel_worker_new(plan);
        kernel_minibatch batch = {.gain = gain, .gradient = sums[available++]};
        kernel_sum(&batch, 1, worker, 0, 1001);
        ck_assert_int_eq(batch.unstable, -1);
        kernel_worker_free(worker);
        kernel_free(plan);
    }
    if (available == 2)
        ck_assert_mem_eq(sums[0], sums[1], sizeof sums[0]);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, draws_match_slicot_on_the_examples);
    tcase_add_loop_test(tests, draws_match_slicot_on_each_domain, 0, COUNT_OF(DOMAINS));
    tcase_add_test(tests, uniform_draws_are_philox);
    tcase_add_test(tests, only_smooth_entries_are_interpolated);
    tcase_add_loop_test(tests, avx2_and_avx512_give_the_same_bits, 0, 2);
}
