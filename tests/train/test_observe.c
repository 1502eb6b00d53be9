#include <math.h>
#include <string.h>

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/train/observe.h"
#include "tests/support/support.h"
#include "verify/check/system/ball_loop.h"
#include "verify/empirical/validated/validated.h"

enum { PRECISION = 512 };

static observed_cost observe_at(const drlqr_instance *instance, const double *gain) {
    const budget limits = test_budget();
    trainer setup;
    trainer_init(&setup, instance, &limits);
    observed_cost cost;
    observe_costs(&cost, &setup, gain, 1, JUDGE_WITH_STRESS);
    trainer_clear(&setup);
    return cost;
}

/* With K = 0 and A = [0 p; 0 0], J = 2 + p^2. Here p is a product of parameters. */
static drlqr_instance *product_plant(int count, const char *law) {
    text yaml = {0};
    text_puts(&yaml, "time: discrete\nB: [[1], [0]]\nQ: 1\nR: 1\nparameters:\n");
    for (int i = 0; i < count; i++)
        text_printf(&yaml, "  x%d: {%s}\n", i, law);
    text_puts(&yaml, "A: [[0, 1");
    for (int i = 0; i < count; i++)
        text_printf(&yaml, "*x%d", i);
    text_puts(&yaml, "], [0, 0]]\n");
    drlqr_instance *instance = inline_instance(yaml.data);
    text_clear(&yaml);
    return instance;
}

static void assert_mean(drlqr_instance *instance, double exact, double most_error) {
    const observed_cost cost = observe_at(instance, (const double[]){0, 0});
    const double error = observed_error(&cost);
    ck_assert_msg(fabs(cost.value - exact) <= error && error <= most_error, "off by %g, error %g",
                  cost.value - exact, error);
    drlqr_instance_free(instance);
}

/* Six standard errors of plain Monte Carlo would be from 0.05 to 0.12. */
START_TEST(the_error_of_a_lattice_holds_and_is_small) {
    static const int counts[] = {5, 9, 15};
    const int count = counts[_i];
    assert_mean(product_plant(count, "uniform: [0.8, 1.2]"), 2 + pow(1 + 0.04 / 3, count), 0.02);
    assert_mean(product_plant(count, "log_uniform: [0.8, 1.2]"), 2 + pow(0.4 / log(1.5), count),
                0.02);
}
END_TEST

/* J = 1 / (1 - a^2), under a uniform law near the pole, and under the semicircle law of a disc. */
START_TEST(the_errors_of_a_gauss_rule_and_of_a_ball_hold) {
    assert_mean(inline_instance("time: discrete\nA: [[a]]\nB: [[1]]\nQ: 1\nR: 1\n"
                                "parameters: {a: {uniform: [0, 0.9999]}}\n"),
                atanh(0.9999) / 0.9999, 2);
    assert_mean(inline_instance("time: discrete\nA: [[0]]\nB: [[1]]\nQ: 1\nR: 1\n"
                                "ball: {radius: 0.6, norm: frobenius}\n"),
                2 * (1 - 0.8) / 0.36, 0.03);
}
END_TEST

/* One input drives n unstable modes `spacing` apart, and K0 moves every pole to 1/2. As the modes
 * crowd, K0 grows as spacing^(1 - n), and A - B K0 is ever more nearly cancelled. */
static drlqr_instance *crowded_modes(int n, double spacing, bool continuous) {
    text yaml = {0}, input = {0}, gain = {0};
    text_printf(&yaml, "Q: 1\nR: 1\ntime: %s\nA: {diag: [",
                continuous ? "continuous\ndt: 1" : "discrete");
    const double first = continuous ? 0.1 : 1.1;
    for (int i = 0; i < n; i++) {
        const double mode = first + i * spacing, pole = continuous ? exp(mode) : mode;
        double entry = pow(pole - 0.5, n) * (continuous ? mode / expm1(mode) : 1);
        for (int j = 0; j < n; j++)
            if (j != i)
                entry /= continuous ? -pole * expm1((j - i) * spacing) : (i - j) * spacing;
        text_printf(&yaml, "%s%.10g", i ? ", " : "", mode);
        text_printf(&input, "%s[1]", i ? ", " : "");
        text_printf(&gain, "%s%.17g", i ? ", " : "", entry);
    }
    text_printf(&yaml, "]}\nB: [%s]\nK0: [[%s]]\n", input.data, gain.data);
    drlqr_instance *instance = inline_instance(yaml.data);
    text_clear(&yaml);
    text_clear(&input);
    text_clear(&gain);
    return instance;
}

static double exact_cost(const drlqr_instance *instance, const double *gain) {
    ball_weights weights;
    ball_loop loop;
    arb_mat_t theta, exact_gain;
    ball_weights_init(&weights, instance, PRECISION);
    ball_loop_init(&loop, &weights);
    arb_mat_init(theta, instance->nx, instance->nx + 1);
    arb_mat_init(exact_gain, 1, instance->nx);
    ball_matrix_set_doubles(exact_gain, gain);
    ck_assert(domain_system_ball(theta, instance, (const double[]){0}, PRECISION));
    ck_assert(ball_loop_solve(&loop, theta, exact_gain, PRECISION) == VERDICT_PROVED);
    const double cost = arf_get_d(arb_midref(loop.cost), ARF_RND_NEAR);
    arb_mat_clear(theta);
    arb_mat_clear(exact_gain);
    ball_loop_clear(&loop);
    ball_weights_clear(&weights);
    return cost;
}

START_TEST(the_rounding_error_holds_however_ill_conditioned) {
    const int n = 2 + _i / 2;
    for (int step = 0; step < 20; step++) {
        /* From gains of order 1 to gains of order 1e11. */
        const double spacing = strtod(
            decimal_of_double(0.3 * pow(10, -0.55 * step / (n - 1)), 2, ROUND_NEAREST).digits,
            NULL);
        if (spacing < 1e-8)
            break;
        drlqr_instance *instance = crowded_modes(n, spacing, _i % 2);
        double *gain = doubles_new(n);
        instance_doubles(gain, instance, instance->gain, n);
        const observed_cost cost = observe_at(instance, gain);
        const double exact = exact_cost(instance, gain), error = observed_error(&cost);
        ck_assert_msg(fabs(cost.value - exact) <= error && error <= 2e-6 * exact,
                      "spacing %g: off by %g, error %g", spacing, cost.value / exact - 1,
                      error / exact);
        free(gain);
        drlqr_instance_free(instance);
    }
}
END_TEST

START_TEST(no_guarantee_rests_on_a_loop_beyond_double_precision) {
    drlqr_instance *instance = crowded_modes(4, 2e-4, false);
    const budget limits = test_budget();
    validated_result result;
    validated_prescribe(&result, instance, &(validated_request){.epsilon = 1e15, .delta = 0.3},
                        &limits);
    ck_assert(result.prescription.guarantee == GUARANTEE_NONE && !result.has_optimum);
    ck_assert_ptr_nonnull(strstr(result.prescription.reason, "ill-conditioned"));
    validated_result_clear(&result);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(ball_arithmetic_stops_at_the_cutoff) {
    drlqr_instance *instance = crowded_modes(4, 2e-4, false);
    budget limits = test_budget();
    double gain[4], cost;
    instance_doubles(gain, instance, instance->gain, 4);
    trainer setup;
    trainer_init(&setup, instance, &limits);
    setup.cutoff = &limits;
    trainer_costs(&cost, &setup, gain, 1, JUDGE_ON_RULE);
    ck_assert(isfinite(cost) && kernel_last_resorts(trainer_worker(&setup)) == 1);
    limits.deadline = 0;
    trainer_costs(&cost, &setup, gain, 1, JUDGE_ON_RULE);
    ck_assert(isinf(cost) && kernel_last_resorts(trainer_worker(&setup)) == 1);
    trainer_clear(&setup);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_error_of_a_lattice_holds_and_is_small, 0, 3);
    tcase_add_test(tests, the_errors_of_a_gauss_rule_and_of_a_ball_hold);
    tcase_add_loop_test(tests, the_rounding_error_holds_however_ill_conditioned, 0, 12);
    tcase_add_test(tests, no_guarantee_rests_on_a_loop_beyond_double_precision);
    tcase_add_test(tests, ball_arithmetic_stops_at_the_cutoff);
}
