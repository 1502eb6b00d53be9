#include <math.h>
#include <string.h>

#include "api/start.h"
#include "tests/support/support.h"
#include "verify/search/enclose/quantities.h"

/* Scalar systems: K is stable on all of them exactly when |a - b K| < 1 at each corner. */
static drlqr_instance *scalar(const char *a, const char *b, const char *weights) {
    char yaml[400];
    snprintf(yaml, sizeof yaml,
             "parameters: {p: {uniform: [0, 1]}}\ntime: discrete\nA: [[%s]]\nB: [[%s]]\n%s\n", a, b,
             weights);
    return inline_instance(yaml);
}

static double found_gain(drlqr_instance *instance, gain_origin origin) {
    const budget limits = test_budget();
    double gain;
    ck_assert(ensure_starting_gain(instance, &limits));
    ck_assert_int_eq(instance->gain_origin, origin);
    instance_doubles(&gain, instance, instance->gain, 1);
    drlqr_instance_free(instance);
    return gain;
}

START_TEST(a_given_gain_is_kept_even_if_unstable) {
    ck_assert_double_eq(found_gain(scalar("2 + p", "1", "Q: 1\nR: 1\nK0: [[0.5]]"), GAIN_GIVEN),
                        0.5);
}
END_TEST

START_TEST(the_mean_lqr_gain_comes_first) {
    const double gain = found_gain(scalar("0.9 + 0.2*p", "1", "Q: 1\nR: 1"), GAIN_MEAN_LQR);
    ck_assert_double_eq_tol(gain, (sqrt(5) - 1) / 2, 1e-6);
}
END_TEST

START_TEST(annealing_finds_a_narrow_window_of_gains) {
    static const char *const weights[] = {"Q: 1\nR: 100", "Q: 0\nR: 1",
                                          "Q: 1\nR: 9\nSigma_w: 1e-9"};
    const double gain = found_gain(scalar("1.1 + 1.9*p", "1", weights[_i]), GAIN_ANNEALED);
    ck_assert(gain > 2 && gain < 2.1);
}
END_TEST

/* The input is so dear that the mean system's gain leaves its mode at 1 barely stable. */
START_TEST(a_start_is_found_when_the_input_is_dear) {
    drlqr_instance *instance =
        inline_instance("time: discrete\nA: [[3, 2], [-3, -2]]\nB: [[1], [-1]]\n"
                        "Q: [[9, 6], [6, 4]]\nR: 1e6\nbox: {relative: 0.01}\n");
    const budget limits = test_budget();
    ck_assert(ensure_starting_gain(instance, &limits));
    enclosure cost;
    stability status;
    enclosure_init(&cost);
    enclose_cost(&cost, &status, instance, NULL, INFINITY, &limits, DEFAULT_PRECISION);
    ck_assert_int_eq(status.stable, VERDICT_PROVED);
    enclosure_clear(&cost);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(no_stabilizing_gain_is_a_finding) {
    drlqr_instance *instance =
        _i ? scalar("1.1 + 2.1*p", "1", "Q: 1\nR: 1") : scalar("1 + p", "0", "Q: 1\nR: 1");
    const budget limits = test_budget();
    ck_assert(!ensure_starting_gain(instance, &limits));
    ck_assert_int_eq(instance->gain_origin, GAIN_ABSENT);
    ck_assert_ptr_nonnull(strstr(instance->notes[instance->note_count - 1],
                                 _i ? "stalled" : "out of the inputs' reach"));
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_given_gain_is_kept_even_if_unstable);
    tcase_add_test(tests, the_mean_lqr_gain_comes_first);
    tcase_add_loop_test(tests, annealing_finds_a_narrow_window_of_gains, 0, 3);
    tcase_add_test(tests, a_start_is_found_when_the_input_is_dear);
    tcase_add_loop_test(tests, no_stabilizing_gain_is_a_finding, 0, 2);
}
