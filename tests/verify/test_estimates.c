#include <math.h>

#include "tests/support/support.h"
#include "verify/empirical/estimates.h"

/* With a uniform on [-r, r] and K = 0, J = 1 / (1 - a^2), whose mean is atanh(r) / r. */
static estimates estimate_scalar(const char *radius, double most_cost) {
    text yaml = {0};
    text_printf(&yaml, "time: discrete\nA: [[0]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\nbox: {A: %s}\n",
                radius);
    drlqr_instance *instance = inline_instance(text_string(&yaml));
    quantities proved;
    quantities_init(&proved);
    arf_set_d(proved.values[QUANTITY_J0].upper, most_cost);
    const budget limits = test_budget();
    estimates sampled;
    estimate_quantities(&sampled, instance, &proved, &limits);
    quantities_clear(&proved);
    drlqr_instance_free(instance);
    text_clear(&yaml);
    return sampled;
}

START_TEST(the_interval_holds_the_closed_form) {
    const estimates sampled = estimate_scalar("0.5", INFINITY);
    const estimate cost = sampled.values[QUANTITY_J0];
    ck_assert(cost.known && cost.lower < 1.0986122887 && 1.0986122887 < cost.upper);
    ck_assert_double_lt(cost.upper - cost.lower, 0.01);
    ck_assert_double_eq_tol(sampled.values[QUANTITY_J0_MAX].value, 4.0 / 3, 0.01);
    ck_assert(sampled.unstable.lower == 0 && sampled.unstable.upper < 0.002);
}
END_TEST

START_TEST(unstable_draws_are_counted_and_leave_no_mean) {
    const estimates sampled = estimate_scalar("1.25", INFINITY);
    ck_assert(sampled.unstable.lower < 0.2 && 0.2 < sampled.unstable.upper);
    ck_assert(sampled.unstable.lower > 0.15 && !sampled.values[QUANTITY_J0].known);
}
END_TEST

START_TEST(an_estimate_stays_inside_what_is_proved) {
    const estimate cut = estimate_scalar("0.5", 1.09862).values[QUANTITY_J0];
    ck_assert(cut.known && cut.value <= 1.09862 && cut.upper == 1.09862);
    ck_assert(!estimate_scalar("0.5", 1.05).values[QUANTITY_J0].known);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, an_estimate_stays_inside_what_is_proved);
    tcase_add_test(tests, the_interval_holds_the_closed_form);
    tcase_add_test(tests, unstable_draws_are_counted_and_leave_no_mean);
}
