#include <string.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "src/problem/variant.h"
#include "src/read/width.h"
#include "tests/support/support.h"

static drlqr_instance *plant(const char *lines) {
    char *yaml = string_printf("time: discrete\nQ: 1\nR: 1\n%s\n", lines);
    drlqr_instance *instance = inline_instance(yaml);
    free(yaml);
    return instance;
}

static void assert_same_problem(const drlqr_instance *found, const char *lines) {
    drlqr_instance *expected = plant(lines);
    text left = {0}, right = {0};
    instance_append_yaml(&left, found);
    instance_append_yaml(&right, expected);
    ck_assert_str_eq(left.data, right.data);
    text_clear(&left);
    text_clear(&right);
    drlqr_instance_free(expected);
}

#define LAW(law) "A: p\nB: 1\nparameters: {p: {" law "}}"

static const struct {
    const char *before, *width, *after;
} scalings[] = {
    {LAW("uniform: [1, 3]"), "1/3", LAW("uniform: [5/3, 7/3]")},
    {LAW("uniform: [1, 3]"), "1e-40", LAW("uniform: [2 - 1e-40, 2 + 1e-40]")},
    {LAW("uniform: [1, 3]"), "1e9", LAW("uniform: [2 - 1e9, 2 + 1e9]")},
    {LAW("uniform: [1, 3]"), "0", "A: 2\nB: 1"},
    {LAW("log_uniform: [1, 3]"), "1.5", LAW("log_uniform: [0.5, 3.5]")},
    {LAW("triangular: [1, 1.5, 3]"), "2", LAW("triangular: [0, 1, 4]")},
    {LAW("truncated_normal: [1, 4, 1, 3]"), "0.5", LAW("truncated_normal: [1.5, 2, 1.5, 2.5]")},
    {"A: 2\nB: 1\nbox: {relative: 0.1}", "3", "A: 2\nB: 1\nbox: {relative: 0.3}"},
    {"A: 2\nB: 0\nball: {spectral: 0.5}", "2", "A: 2\nB: 0\nball: {spectral: 1}"},
    {"A: 2\nB: 0\nball: {frobenius: 1}", "0", "A: 2\nB: 0"},
    {"systems: [{A: 0, B: 1, w: 3}, {A: 4, B: 1, w: 1}]", "2",
     "systems: [{A: -1, B: 1, w: 3}, {A: 7, B: 1, w: 1}]"},
    {"systems: [{A: 0, B: 1, w: 3}, {A: 4, B: 1, w: 1}]", "0", "A: 1\nB: 1"},
};

START_TEST(a_width_scales_theta_about_its_centre) {
    drlqr_instance *before = plant(scalings[_i].before);
    drlqr_error error = {0};
    drlqr_instance *after = instance_read_width(before, scalings[_i].width, &error);
    ck_assert_msg(after, "%s", error.message);
    assert_same_problem(before, scalings[_i].before);
    drlqr_instance_free(before);
    assert_same_problem(after, scalings[_i].after);
    drlqr_instance_free(after);
}
END_TEST

static const struct {
    const char *lines, *width, *cause;
} refusals[] = {
    {LAW("log_uniform: [1, 3]"), "2", "must be positive, which fails at width 2"},
    {LAW("uniform: [1, 3]"), "-1", "0 or more"},
    {LAW("uniform: [1, 3]"), "pi", "a decimal or a fraction"},
    {LAW("uniform: [1, 3]"), "1e400", "double precision"},
    {"A: 1/p\nB: 1\nparameters: {p: {uniform: [1, 3]}}", "3", ":4: division by zero at p = 0"},
};

START_TEST(a_width_that_cannot_be_is_refused) {
    drlqr_instance *instance = plant(refusals[_i].lines);
    drlqr_error error;
    ck_assert(!instance_read_width(instance, refusals[_i].width, &error));
    ck_assert_msg(strstr(error.message, refusals[_i].cause), "%s", error.message);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(a_support_passes_zero_and_is_undefined_only_there) {
    drlqr_instance *instance = plant("A: 1/p\nB: 1\nparameters: {p: {log_uniform: [1, 3]}}");
    fmpq_t two;
    fmpq_init(two);
    fmpq_set_si(two, 2, 1);
    drlqr_instance *twice = instance_support_at_width(instance, two, NULL);
    drlqr_instance *wide = instance_with_width(twice, two, NULL);
    ck_assert_str_eq(wide->width, "4");
    arb_mat_t theta;
    arb_mat_init(theta, 1, 2);
    ck_assert(!domain_system_ball(theta, wide, (double[]){0.25}, 64));
    ck_assert(domain_system_ball(theta, wide, (double[]){0.125}, 64));
    ck_assert(arb_equal_si(arb_mat_entry(theta, 0, 0), -1));
    arb_mat_clear(theta);
    fmpq_clear(two);
    drlqr_instance_free(wide);
    drlqr_instance_free(twice);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(a_new_gain_leaves_the_old_instance_alone) {
    drlqr_instance *old = plant("A: 2\nB: 1\nK0: 1.5");
    drlqr_instance *fresh = instance_with_gain(old, (double[]){1.23456}, 3, GAIN_GIVEN);
    assert_same_problem(old, "A: 2\nB: 1\nK0: 1.5");
    drlqr_instance_free(old);
    assert_same_problem(fresh, "A: 2\nB: 1\nK0: 1.23");
    drlqr_instance_free(fresh);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, flint_cleanup);
    tcase_add_loop_test(tests, a_width_scales_theta_about_its_centre, 0, COUNT_OF(scalings));
    tcase_add_loop_test(tests, a_width_that_cannot_be_is_refused, 0, COUNT_OF(refusals));
    tcase_add_test(tests, a_support_passes_zero_and_is_undefined_only_there);
    tcase_add_test(tests, a_new_gain_leaves_the_old_instance_alone);
}
