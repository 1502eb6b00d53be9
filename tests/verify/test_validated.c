#include <math.h>
#include <string.h>

#include "reports/validated.h"
#include "src/base/binomial.h"
#include "tests/support/support.h"
#include "verify/empirical/validated/evidence.h"

static const double PENDULUM_OPTIMUM = 7914.3095828; /* by SciPy */

static validated_result prescribe_for(drlqr_instance *instance, validated_request request,
                                      budget limits) {
    validated_result result;
    validated_prescribe(&result, instance, &request, &limits);
    drlqr_instance_free(instance);
    return result;
}

static validated_result on_pendulum(validated_request request) {
    return prescribe_for(example_instance("pendulum"), request, test_budget());
}

START_TEST(training_with_another_seed_bears_it_out) {
    validated_result result = on_pendulum((validated_request){.epsilon = 5, .delta = 0.2});
    const prescription *answer = &result.prescription;
    ck_assert_int_eq(answer->guarantee, GUARANTEE_STATISTICAL);
    ck_assert_double_eq_tol(result.reference, PENDULUM_OPTIMUM, 1e-5);
    ck_assert_double_eq_tol(result.risk, 0.01 / (3 << result.attempts), 1e-15);
    ck_assert(clopper_pearson_upper(result.failures, result.trials, result.risk) <= 0.2);
    run_result run = run_program("train examples/pendulum.yaml --json --seed 7 --trials 200 "
                                 "--eta %s --steps %s --batch %s",
                                 answer->eta.digits, answer->steps.digits, answer->batch.digits);
    int missed = 0;
    for (size_t i = 0; i < 200; i++)
        missed += number_at(json_array_get(json_at(run.json, "trials"), i), "cost") >
                  PENDULUM_OPTIMUM + 5;
    ck_assert_int_le(missed, 40);
    for (int i = 1; i < result.trade_count; i++)
        ck_assert(result.trades[i].steps < result.trades[i - 1].steps &&
                  result.trades[i].batch > result.trades[i - 1].batch);
    run_result_clear(&run);
    validated_result_clear(&result);
}
END_TEST

START_TEST(the_answer_ignores_threads) {
    budget limits = test_budget();
    json_t *documents[2];
    for (int k = 0; k < 2; k++) {
        limits.threads = 1 + 2 * k;
        validated_result result =
            prescribe_for(example_instance("two-masses"),
                          (validated_request){.epsilon = 1, .delta = 0.3}, limits);
        ck_assert(result.prescription.has_values);
        documents[k] = validated_json(&result);
        validated_result_clear(&result);
    }
    ck_assert(json_equal(documents[0], documents[1]));
    json_decref(documents[0]);
    json_decref(documents[1]);
}
END_TEST

START_TEST(evidence_rejects_a_schedule_that_misses) {
    drlqr_instance *instance = example_instance("pendulum");
    const budget limits = test_budget();
    trainer setup;
    trainer_init(&setup, instance, &limits);
    const double start[] = {30, 10};
    instability_hunt hunt;
    hunt_init(&hunt, instance, start, &limits);
    evidence_test test = {&setup, start, {.value = PENDULUM_OPTIMUM}, 5, &hunt};
    validated_result result = {.delta = 0.05, .confidence = 0.99, .reference = PENDULUM_OPTIMUM};
    const schedule too_short = {1e-3, 3, 4}, unstable = {10, 3, 4}, good = {1e-3, 3000, 32};
    ck_assert_int_eq(gather_evidence(&result, &test, too_short, 20, &limits), EVIDENCE_REJECTS);
    ck_assert_int_eq(gather_evidence(&result, &test, unstable, 20, &limits), EVIDENCE_REJECTS);
    ck_assert_int_eq(result.failures, 20);
    /* No failures, but too few trials to show it. */
    ck_assert_int_eq(gather_evidence(&result, &test, good, 20, &limits), EVIDENCE_REJECTS);
    ck_assert_int_eq(result.failures, 0);
    ck_assert_double_eq_tol(result.failure_bound, 1 - pow(0.01 / 24, 1.0 / 20), 1e-9);
    /* At the fourth attempt's risk it takes 166 trials, which only the second look has. */
    ck_assert_int_eq(gather_evidence(&result, &test, good, 120, &limits), EVIDENCE_ACCEPTS);
    ck_assert_int_eq(result.trials, 200);
    /* The same gaps fail once they cannot be told from larger ones. */
    test.optimum.doubts[0] = 6;
    ck_assert_int_eq(gather_evidence(&result, &test, good, 5, &limits), EVIDENCE_REJECTS);
    ck_assert_int_eq(result.failures, 5);
    hunt_clear(&hunt);
    trainer_clear(&setup);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(a_close_lower_bound_becomes_the_reference) {
    const double slack = _i ? 500 : 10;
    validated_result result =
        on_pendulum((validated_request){.epsilon = 20,
                                        .delta = 0.3,
                                        .has_lower_bound = true,
                                        .lower_bound = PENDULUM_OPTIMUM - slack});
    ck_assert(result.prescription.has_values && result.reference_is_proved == !_i);
    ck_assert_double_eq_tol(result.reference, PENDULUM_OPTIMUM - (_i ? 0 : slack), 1e-5);
    ck_assert_double_eq_tol(result.global_gap, _i ? 520 : 20, 1e-4);
    ck_assert(result.median_gap <= 20);
    validated_result_clear(&result);
}
END_TEST

START_TEST(a_start_within_epsilon_needs_no_steps) {
    validated_result result = on_pendulum((validated_request){.epsilon = 700, .delta = 0.3});
    ck_assert_str_eq(result.prescription.steps.digits, "0");
    ck_assert_str_eq(result.prescription.batch.digits, "1");
    validated_result_clear(&result);
}
END_TEST

static void assert_no_answer(validated_result result, const char *reason) {
    ck_assert(!result.prescription.has_values && result.prescription.guarantee == GUARANTEE_NONE);
    ck_assert_msg(strstr(result.prescription.reason, reason), "%s", result.prescription.reason);
    validated_result_clear(&result);
}

START_TEST(no_answer_comes_with_a_reason) {
    const validated_request request = {.epsilon = 1, .delta = 0.05};
    budget late = test_budget();
    late.deadline = 0;
    assert_no_answer(prescribe_for(example_instance("pendulum"), request, late), "time ran out");
    assert_no_answer(on_pendulum((validated_request){.epsilon = 1e-12, .delta = 0.05}), "double");
    assert_no_answer(on_pendulum((validated_request){.epsilon = 1, .delta = 1e-15}), "too many");
    assert_no_answer(
        prescribe_for(inline_instance("time: discrete\nA: [[2]]\nB: [[1]]\nQ: 1\nR: 1\n"
                                      "K0: [[0]]\n"),
                      request, test_budget()),
        "does not stabilize");
    /* At the corner a - b K = 0.9 - 4 K, and the mean cost is least at a K above 0.475. */
    assert_no_answer(
        prescribe_for(
            inline_instance(
                "time: discrete\nA: [[0.9]]\nB: [[1 + 3*(p*q*r*s*t)^4]]\nQ: 1\nR: 1\nK0: [[0.3]]\n"
                "parameters: {p: {uniform: [0, 1]}, q: {uniform: [0, 1]}, r: {uniform: [0, 1]}, s: "
                "{uniform: [0, 1]}, t: {uniform: [0, 1]}}\n"),
            (validated_request){.epsilon = 0.001, .delta = 0.3}, test_budget()),
        "extreme system");
}
END_TEST

/* A ranges from 0.55 to 1.45, but is seldom far from 1. */
static drlqr_instance *fifteen_parameters(double input_weight) {
    text yaml = {0};
    text_printf(&yaml, "time: discrete\nB: 1\nQ: 1\nR: %g\nK0: 0.9\nparameters:\n", input_weight);
    for (int i = 0; i < 15; i++)
        text_printf(&yaml, "  p%d: {uniform: [-0.03, 0.03]}\n", i);
    text_puts(&yaml, "A: [[1");
    for (int i = 0; i < 15; i++)
        text_printf(&yaml, " + p%d", i);
    text_puts(&yaml, "]]\n");
    drlqr_instance *instance = inline_instance(yaml.data);
    text_clear(&yaml);
    return instance;
}

/* With R = 4 the mean cost is least near K = 0.41, which fails on one corner of 32,768. With R = 1
 * it is least near 0.62, which fails on none. */
START_TEST(a_rare_unstable_corner_denies_the_guarantee) {
    const validated_request request = {.epsilon = 0.05, .delta = 0.3};
    assert_no_answer(prescribe_for(fifteen_parameters(4), request, test_budget()),
                     "extreme system");
    validated_result result = prescribe_for(fifteen_parameters(1), request, test_budget());
    ck_assert_int_eq(result.prescription.guarantee, GUARANTEE_STATISTICAL);
    validated_result_clear(&result);
}
END_TEST

/* The ball moves the eigenvalue 1 - k by up to 0.35 sqrt(1 + k^2), so k must exceed 0.3736. */
START_TEST(the_hunt_finds_the_weak_mode_of_each_gain_on_a_ball) {
    drlqr_instance *instance =
        inline_instance("time: discrete\nA: {diag: [1, 1, 1]}\nB: {diag: [1, 1, 1]}\nQ: 1\nR: 1\n"
                        "ball: {radius: 0.35, norm: frobenius}\n");
    const budget limits = test_budget();
    double gain[9] = {0.42, 0, 0, 0, 0.42, 0, 0, 0, 0.42};
    instability_hunt hunt;
    hunt_init(&hunt, instance, gain, &limits);
    ck_assert(!hunt.minimizer_fails);
    gain[4 * _i] = 0.38;
    ck_assert(!hunt_finds_instability(&hunt, gain, &limits));
    gain[4 * _i] = 0.37;
    ck_assert(hunt_finds_instability(&hunt, gain, &limits));
    hunt_clear(&hunt);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(a_cost_outside_its_proved_enclosure_is_no_result) {
    enclosure proved;
    enclosure_init(&proved);
    validated_request request = {.epsilon = 700, .delta = 0.3, .start_cost = &proved};
    arf_set_d(proved.lower, 9000); /* J0 is 8522.4 */
    assert_no_answer(on_pendulum(request), "outside their proved enclosures");
    arf_pos_inf(proved.lower);
    assert_no_answer(on_pendulum(request), "proved not to stabilize");
    enclosure_clear(&proved);
    request = (validated_request){.epsilon = 700,
                                  .delta = 0.3,
                                  .has_lower_bound = true,
                                  .lower_bound = PENDULUM_OPTIMUM + 100};
    assert_no_answer(on_pendulum(request), "outside their proved enclosures");
}
END_TEST

/* By symmetry the gradient vanishes at K0, which is not within epsilon of any minimum. */
START_TEST(a_saddle_point_is_not_taken_for_a_minimum) {
    validated_result result =
        prescribe_for(inline_instance("time: discrete\nQ: 1\nR: 1\nK0: [[0, 0]]\nsystems:\n"
                                      "- {A: [[-0.25, 0], [-1.5, -0.9]], B: [[0.75], [-2]]}\n"
                                      "- {A: [[-0.25, 0], [-1.5, -0.9]], B: [[-0.75], [2]]}\n"),
                      (validated_request){.epsilon = 0.01, .delta = 0.3}, test_budget());
    ck_assert(result.offer.gain && fabs(result.offer.gain[0]) > 0.1);
    assert_no_answer(result, "saddle");
}
END_TEST

static double measured_minimum(const enclosure *proved, double *error) {
    drlqr_instance *instance = inline_instance(
        "parameters: {a: {uniform: [0, 0.2]}, b: {uniform: [0, 0.2]}, c: {uniform: [0, 0.2]},\n"
        "  d: {uniform: [0, 0.2]}, e: {uniform: [0, 0.2]}, f: {uniform: [0, 0.2]},\n"
        "  g: {uniform: [0, 0.2]}, h: {uniform: [0, 0.2]}}\ntime: discrete\n"
        "A: a + b + c + d + e\nB: 1 + f + g + h\nQ: 1\nR: 1\nK0: 0.25\n");
    const budget limits = test_budget();
    validated_result result;
    validated_prescribe(&result, instance,
                        &(validated_request){.epsilon = 0.1, .delta = 0.05, .minimum = proved},
                        &limits);
    const double cost = result.reference;
    *error = result.cost_error;
    validated_result_clear(&result);
    drlqr_instance_free(instance);
    return cost;
}

START_TEST(a_measured_minimum_keeps_to_the_proved_one) {
    double error;
    const double alone = measured_minimum(NULL, &error), near = alone + error / 2;
    ck_assert_double_gt(near, alone);
    enclosure proved;
    enclosure_init(&proved);
    enclosure_set_doubles(&proved, near, alone + error);
    ck_assert_double_eq(measured_minimum(&proved, &error), near);
    enclosure_set_doubles(&proved, alone + 0.01, alone + 0.02); /* another valley */
    ck_assert_double_eq(measured_minimum(&proved, &error), alone);
    enclosure_clear(&proved);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_measured_minimum_keeps_to_the_proved_one);
    tcase_add_test(tests, training_with_another_seed_bears_it_out);
    tcase_add_test(tests, the_answer_ignores_threads);
    tcase_add_test(tests, a_rare_unstable_corner_denies_the_guarantee);
    tcase_add_loop_test(tests, the_hunt_finds_the_weak_mode_of_each_gain_on_a_ball, 0, 3);
    tcase_add_test(tests, evidence_rejects_a_schedule_that_misses);
    tcase_add_loop_test(tests, a_close_lower_bound_becomes_the_reference, 0, 2);
    tcase_add_test(tests, a_start_within_epsilon_needs_no_steps);
    tcase_add_test(tests, no_answer_comes_with_a_reason);
    tcase_add_test(tests, a_cost_outside_its_proved_enclosure_is_no_result);
    tcase_add_test(tests, a_saddle_point_is_not_taken_for_a_minimum);
}
