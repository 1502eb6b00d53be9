/* The theorem for many small steps: its algebra, its numbers, and what they do when they are run.
 */
#include <math.h>
#include <string.h>

#include "bounds/certified/algebra.h"
#include "bounds/certified/hyperparameters.h"
#include "reports/certified.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "tests/support/support.h"
#include "verify/jobs/settle.h"
#include "verify/search/prescription/stages.h"

START_TEST(the_algebra_is_proved) {
    proof_report report = {0};
    ck_assert_msg(algebra_check(&report, &STAGE_ALGEBRA), "%s", report.missing);
    ck_assert_int_gt(report.steps.count, 10);
    proof_report_clear(&report);
}
END_TEST

static const char *const false_steps[] = {
    "5 / 4 * lambda * eta^2 * s2 / (2 * M) = eta / 5",
    "A * (1 - h)^2 + 1 / 2 <= 1 - h / 2",
    "A * (1 - m + 2 * t) * (1 - t)^2 <= a",
    "(1 - t) * (1 - A + t) <= 1 - A",
    "weight * gap = start",
    "0 < 1 - h",
    "S = S + unknown",
    "no relation",
};

START_TEST(false_algebra_is_not_proved) {
    ck_assert(!algebra_proves(&STAGE_ALGEBRA, false_steps[_i]));
}
END_TEST

static const double DELTA = 0.05;
static const certified_run mild = {.stages = {{.smoothness = 10,
                                               .curvature = 1,
                                               .variance = 2,
                                               .deviation = 2,
                                               .gap = 1,
                                               .room = 1.5,
                                               .gamma = 30}},
                                   .count = 1,
                                   .epsilon = 0.1};

/* The theorem of docs/proofs/small-steps.md, written out a second time. */
START_TEST(the_bound_is_the_documented_one) {
    const double eta = 1e-3, steps = 4000, batch = 2, gamma = 30, h = 40 * eta, m = eta;
    const double c = eta * gamma * (1 - eta * gamma), proxy = 12 / (8 * log(2));
    const double lambda = 2 * batch / (5 * eta * proxy), decay = exp(-steps * m);
    const double nu = eta * h * 2 * (1 + exp(batch * h * 4 / proxy)) / (4 * batch);
    const double start = m * decay / (m + c * (1 - decay)) * (1 + gamma);
    const double miss = exp(-lambda * (0.1 - start - nu * (1 + log(1 + c / m) / c)));
    prescription values = {.eta = {"0.001"}, .steps = {"4000"}, .batch = {"2"}};
    ck_assert_double_eq_tol(certified_failure_bound(&mild, &values) / miss, 1, 1e-9);
    certified_run run = mild;
    run.stages[0].room = 1.01;
    ck_assert_double_eq_tol(
        certified_failure_bound(&run, &values) / (miss + steps * exp(-lambda * 0.01)), 1, 1e-9);
    run.stages[0].gamma = 1.9;
    ck_assert(certified_failure_bound(&run, &values) == INFINITY);
    run.stages[0].gamma = 991;
    ck_assert(certified_failure_bound(&run, &values) == INFINITY);
    values.batch = (decimal){"2.5"};
    ck_assert(certified_failure_bound(&mild, &values) == INFINITY);
}
END_TEST

START_TEST(stages_add_their_bounds_and_share_the_steps) {
    certified_run inner = mild, run = mild;
    inner.stages[0] =
        (certified_stage){8, 1, 1.5, 1.2, .gap = mild.epsilon, .room = 0.2, .gamma = 20};
    inner.epsilon = 0.02;
    run.stages[0].steps = 4000;
    run.stages[run.count++] = inner.stages[0];
    run.epsilon = inner.epsilon;
    const prescription first = {.eta = {"0.001"}, .steps = {"4000"}, .batch = {"2"}};
    const prescription second = {.eta = {"0.001"}, .steps = {"9000"}, .batch = {"2"}};
    const prescription both = {.eta = {"0.001"}, .steps = {"13000"}, .batch = {"2"}};
    const double sum =
        certified_failure_bound(&mild, &first) + certified_failure_bound(&inner, &second);
    ck_assert_double_eq_tol(certified_failure_bound(&run, &both) / sum, 1, 1e-9);
    ck_assert(certified_failure_bound(&run, &first) == INFINITY);
    run.stages[0].steps = 4000.5;
    ck_assert(certified_failure_bound(&run, &both) == INFINITY);
    run.stages[0].steps = 4000;
    run.stages[1].room = run.stages[1].gap;
    ck_assert(certified_failure_bound(&run, &both) == INFINITY);
}
END_TEST

/* On x^2 / 2 + 5 y^2, with noise of the largest variance allowed, in the flat or steep direction.
 */
START_TEST(the_prescription_holds_on_a_quadratic) {
    prescription values = {0};
    double bound;
    certified_run run = mild;
    ck_assert(certified_hyperparameters(&values, &bound, &run, DELTA));
    ck_assert_double_le(bound, DELTA);
    const double eta = strtod(values.eta.digits, NULL);
    const long steps = lround(strtod(values.steps.digits, NULL));
    const long batch = lround(strtod(values.batch.digits, NULL));
    random_stream stream = random_open(5, RANDOM_TESTS, (uint64_t)_i, 0, 0);
    int failures = 0;
    for (int trial = 0; trial < 100; trial++) {
        double point[2] = {sqrt(2), 0};
        for (long k = 0; k < steps; k++) {
            point[0] -= eta * point[0];
            point[1] -= eta * 10 * point[1];
            for (long i = 0; i < batch; i++)
                point[_i] -= eta * (random_uniform(&stream) < 1.0 / 3 ? 2 : -1) / (double)batch;
        }
        failures += point[0] * point[0] / 2 + 5 * point[1] * point[1] > mild.epsilon;
    }
    ck_assert_int_le(failures, 5);
}
END_TEST

START_TEST(the_cartpole_needs_few_gradients) {
    certified_run cartpole = {.stages = {{6850, 3.42e6, 4190, 3.57, .gap = 38.46, .room = 44.2},
                                         {5480, 2.26e6, 3350, 4.28, .gap = 9.4, .room = 18.8}},
                              .count = 2,
                              .epsilon = 1};
    prescription values = {0};
    double bound;
    ck_assert(certified_hyperparameters(&values, &bound, &cartpole, DELTA));
    ck_assert_double_le(prescription_gradients(&values), 1e8);
}
END_TEST

static json_t *prescribe(drlqr_instance *instance, const char *epsilon) {
    const budget limits = test_budget();
    target goal;
    certified_result result;
    target_init(&goal);
    ck_assert(target_read(&goal, epsilon, "0.05", NULL));
    certified_prescribe(&result, instance, &goal, &(certified_request){0}, &limits);
    json_t *json = certified_json(&result);
    certified_result_clear(&result);
    target_clear(&goal);
    drlqr_instance_free(instance);
    return json;
}

#define SCALAR_PLANT                                                                               \
    "parameters: {a: {uniform: [0.8, 1.2]}}\ntime: discrete\nA: a\nB: 1\nQ: 1\nR: 1\n"

/* On a finite set J_DR has a closed form, so each stage's constants can be held against it. */
START_TEST(every_stage_bounds_its_sublevel_set) {
    drlqr_instance *instance = inline_instance(
        "time: discrete\nsystems: [{A: 0.8, B: 1}, {A: 1.2, B: 1}]\nQ: 1\nR: 1\nK0: 0.4\n");
    const budget limits = test_budget();
    arb_mat_t start;
    basin near_minimum;
    stage_proof proof;
    arb_mat_init(start, 1, 1);
    instance_balls(start, instance, instance->gain, 128);
    basin_init(&near_minimum, instance, &(double){0.4}, &limits);
    stage_proof_init(&proof);
    stages_prove_first(&proof, &near_minimum, start, 2.3016, 0.05);
    stages_extend(&proof, &near_minimum, 0.001);
    const certified_run *run = &proof.found.run;
    const double minimum = enclosure_upper(&proof.found.region.minimum);
    ck_assert_int_ge(run->count, 3);
    for (int i = 250; i < 1750; i++) {
        const double gain = i / 1000.0;
        double cost = 0, curvature = 0, slopes[2];
        for (int k = 0; k < 2; k++) {
            const double loop = 0.8 + 0.4 * k - gain, sigma = 1 / (1 - loop * loop);
            const double own = (1 + gain * gain) * sigma;
            slopes[k] = 2 * (gain - loop * own) * sigma;
            cost += own / 2;
            curvature += (1 + own - 2 * loop * slopes[k]) * sigma;
        }
        const double deviation = fabs(slopes[0] - slopes[1]) / 2;
        for (int k = 0; k < run->count && cost <= minimum + run->stages[k].room; k++) {
            ck_assert_double_le(curvature, run->stages[k].smoothness);
            ck_assert_double_ge(curvature, run->stages[k].curvature);
            ck_assert_double_le(deviation, run->stages[k].deviation);
            ck_assert_double_le(deviation * deviation, run->stages[k].variance);
        }
    }
    stage_proof_clear(&proof);
    basin_clear(&near_minimum);
    arb_mat_clear(start);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(a_local_minimum_is_not_called_global) {
    json_t *found = prescribe(example_instance("two-minima"), "0.01");
    ck_assert_str_eq(string_at(found, "N"), "0");
    ck_assert_str_eq(string_at(found, "optimum"), "local");
    json_decref(found);
}
END_TEST

/* A default from a loose enclosure of J0 is below the one that a tight enclosure would give. */
START_TEST(a_settled_epsilon_is_the_one_proved) {
    drlqr_instance *instance = inline_instance(SCALAR_PLANT "K0: 0.9\n");
    const budget limits = test_budget();
    target goal;
    enclosure cost;
    certified_result result;
    target_init(&goal);
    enclosure_init(&cost);
    certified_prescribe(&result, instance, &goal, &(certified_request){0}, &limits);
    ck_assert_ptr_nonnull(strstr(result.answer.values.reason, "pass --epsilon"));
    certified_result_clear(&result);
    settle_epsilon(&goal, instance, &cost);
    ck_assert_str_eq(target_decimal(goal.epsilon).digits, "0.018");
    settle_start(&goal, &cost, instance, &limits);
    ck_assert_str_eq(target_decimal(goal.epsilon).digits, "0.018");
    certified_prescribe(&result, instance, &goal, &(certified_request){.certificate = true},
                        &limits);
    ck_assert_str_eq(string_at(result.certificate, "claims.prescription.epsilon"), "0.018");
    certified_result_clear(&result);
    enclosure_clear(&cost);
    target_clear(&goal);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(an_offered_start_works) {
    json_t *found = prescribe(inline_instance(SCALAR_PLANT "K0: 0.1\n"), "0.001");
    ck_assert_str_eq(string_at(found, "guarantee"), "none");
    ck_assert_ptr_nonnull(strstr(string_at(found, "reason"), "does not stabilize"));
    char *yaml = string_printf(SCALAR_PLANT "K0: %s\n", string_at(found, "offered_start.gain"));
    json_t *again = prescribe(inline_instance(yaml), "0.001");
    ck_assert_str_eq(string_at(again, "guarantee"), "proved");
    ck_assert_double_gt(number_at(again, "N"), 0);
    json_decref(again);
    json_decref(found);
    free(yaml);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_algebra_is_proved);
    tcase_add_loop_test(tests, false_algebra_is_not_proved, 0, COUNT_OF(false_steps));
    tcase_add_test(tests, the_bound_is_the_documented_one);
    tcase_add_test(tests, stages_add_their_bounds_and_share_the_steps);
    tcase_add_loop_test(tests, the_prescription_holds_on_a_quadratic, 0, 2);
    tcase_add_test(tests, the_cartpole_needs_few_gradients);
    tcase_add_test(tests, every_stage_bounds_its_sublevel_set);
    tcase_add_test(tests, a_local_minimum_is_not_called_global);
    tcase_add_test(tests, a_settled_epsilon_is_the_one_proved);
    tcase_add_test(tests, an_offered_start_works);
}
