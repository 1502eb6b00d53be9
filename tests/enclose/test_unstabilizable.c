/* Unstable modes out of the inputs' reach, in coordinates that hide them. */
#include "src/base/memory.h"
#include "tests/support/support.h"
#include "verify/check/system/unstabilizable.h"

#define CONTINUOUS(rule) "continuous\ndt: 0.5\ndiscretization: " rule

static const struct {
    const char *time, *mode, *leak;
    bool unstabilizable;
} cases[] = {
    {"discrete", "1", "0", true},
    {"discrete", "-1.1", "0", true},
    {"discrete", "0.999999999999999999999", "0", false},
    {"discrete", "4", "1e-30", false},
    {"discrete", "4", "p - 0.5", true},
    {"discrete", "4", "p - 1", true},
    {"discrete", "p", "0", true},
    {CONTINUOUS("zoh"), "0", "0", true},
    {CONTINUOUS("zoh"), "1", "0", true},
    {CONTINUOUS("zoh"), "-1e-30", "0", false},
    {CONTINUOUS("zoh"), "-5", "0", false},
    {CONTINUOUS("tustin"), "0.1", "0", true},
    {CONTINUOUS("tustin"), "-5", "0", false},
    {CONTINUOUS("euler"), "-4", "0", true},
    {CONTINUOUS("euler"), "-3.9", "0", false},
};

/* The row [1 2 -1] is a left eigenvector of A for the mode, and takes B to the leak. The other two
 * modes are unstable in either kind of time, but within reach. */
START_TEST(only_a_hidden_unstable_mode_is_reported) {
    char *yaml = string_printf(
        "parameters: {p: {uniform: [0, 1]}}\ndefinitions: {m: '%s', leak: '%s'}\ntime: %s\n"
        "A: [[3, 1, 0], [0, 2, 0], [3 - m, 5 - 2*m, m]]\nB: [[0], [1], [2 - leak]]\nQ: 1\nR: 1\n",
        cases[_i].mode, cases[_i].leak, cases[_i].time);
    drlqr_instance *instance = inline_instance(yaml);
    double *point = find_unstabilizable(instance);
    ck_assert_int_eq(point != NULL, cases[_i].unstabilizable);
    free(point);
    drlqr_instance_free(instance);
    free(yaml);
}
END_TEST

START_TEST(the_system_of_a_set_is_named) {
    drlqr_instance *instance = inline_instance(
        "time: discrete\nsystems: [{A: 2, B: 1}, {A: 0.5, B: 0}, {A: 2, B: 0}]\nQ: 1\nR: 1\n");
    double *point = find_unstabilizable(instance);
    ck_assert(point && point[0] == 2);
    free(point);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, only_a_hidden_unstable_mode_is_reported, 0, COUNT_OF(cases));
    tcase_add_test(tests, the_system_of_a_set_is_named);
}
