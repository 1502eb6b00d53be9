#include <math.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "tests/support/support.h"

static drlqr_instance *plant(const char *lines) {
    char *yaml = string_printf("%s\nQ: 1\nR: 1\n", lines);
    drlqr_instance *instance = inline_instance(yaml);
    free(yaml);
    return instance;
}

START_TEST(discretizations_match_closed_forms) {
    const double expected[][2] = {
        {exp(-1.5), (1 - exp(-1.5)) * 2 / 3}, {-0.5, 1}, {1.0 / 7, 4.0 / 7}};
    char *lines = string_printf("time: continuous\ndt: 0.5\nA: -3\nB: 2\ndiscretization: %s",
                                discretization_name((time_kind)(TIME_ZOH + _i)));
    drlqr_instance *instance = plant(lines);
    domain_sampler *sampler = domain_sampler_new(instance);
    double theta[2];
    arb_mat_t ball;
    arb_mat_init(ball, 1, 2);
    ck_assert(domain_system(theta, sampler, NULL) && domain_system_ball(ball, instance, NULL, 80));
    for (int j = 0; j < 2; j++) {
        ck_assert_double_eq_tol(theta[j], expected[_i][j], 1e-15);
        ck_assert_double_eq_tol(arf_get_d(arb_midref(arb_mat_entry(ball, 0, j)), ARF_RND_NEAR),
                                theta[j], 1e-15);
    }
    arb_mat_clear(ball);
    domain_sampler_free(sampler);
    drlqr_instance_free(instance);
    free(lines);
}
END_TEST

START_TEST(densities_integrate_to_quantiles) {
    drlqr_instance *instance =
        plant("parameters:\n a: {log_uniform: [1, 100]}\n b: {triangular: [0, 1, 4]}\n"
              " c: {truncated_normal: [0, 1, -1, 3]}\n d: {truncated_normal: [0, 1, -41, -40]}\n"
              "time: discrete\nA: a + b\nB: c + d");
    domain_sampler *sampler = domain_sampler_new(instance);
    for (int tenths = 1; tenths < 10; tenths += 4) {
        const double step = domain_quantile(sampler, _i, tenths / 10.0) / 20000;
        double mass = 0;
        for (int k = 0; k < 20000; k++)
            mass += step * domain_density(sampler, _i, (k + 0.5) * step);
        ck_assert_double_eq_tol(mass, tenths / 10.0, 1e-6);
    }
    domain_sampler_free(sampler);
    drlqr_instance_free(instance);
}
END_TEST

/* An entry's mean square is 1/(6 + 2) in the Frobenius ball and 1/(2 + 3 + 1) in the spectral. */
START_TEST(draws_have_the_right_moments) {
    const char *const lines[] = {
        "time: discrete\nA: eye(2)\nB: [0, 1]\nball: {frobenius: 1}",
        "time: discrete\nA: eye(2)\nB: [0, 1]\nball: {spectral: 1}",
        "time: discrete\nB: 1\nsystems: [{A: 1, weight: 9}, {A: 2, weight: 1}]"};
    drlqr_instance *instance = plant(lines[_i]);
    domain_sampler *sampler = domain_sampler_new(instance);
    random_stream stream = random_open(1, RANDOM_TESTS, 0, 0, 0);
    const int last = domain_dimension(instance) - 1;
    double point[6], square = 0;
    for (int k = 0; k < 20000; k++) {
        domain_draw(point, sampler, &stream);
        square += point[last] * point[last] / 20000;
    }
    ck_assert_double_eq_tol(square, ((double[]){1.0 / 8, 1.0 / 6, 0.1})[_i], 0.006);
    arb_mat_t ball;
    arb_mat_init(ball, instance->nx, instance->nx + 1);
    point[0] = 2.5;
    ck_assert(!domain_system_ball(ball, instance, point, 64));
    domain_project(point, instance);
    ck_assert(domain_system_ball(ball, instance, point, 64));
    arb_mat_clear(ball);
    domain_sampler_free(sampler);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, flint_cleanup);
    tcase_add_loop_test(tests, discretizations_match_closed_forms, 0, 3);
    tcase_add_loop_test(tests, densities_integrate_to_quantiles, 0, 4);
    tcase_add_loop_test(tests, draws_have_the_right_moments, 0, 3);
}
