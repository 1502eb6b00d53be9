/* The optimal cost of single systems on which the Riccati equation is hard, against closed forms.
 */
#include <math.h>

#include "src/base/memory.h"
#include "tests/support/support.h"
#include "verify/search/enclose/dispatch.h"

static const struct {
    const char *system;
    double optimum;
} CASES[] = {
    /* The free input zeroes x1 + x2, the only cost, and leaves a mode at 1. */
    {"A: [[1, 0], [0, 0]]\nB: [[0], [1]]\nQ: [[1, 1], [1, 1]]\nR: 0", 2},
    /* Only x1 - x2 costs. It is scalar with a = b = r = 1, noise 2, and P the golden ratio. */
    {"A: [[1, 0], [0, 1]]\nB: [[1, 1], [0, 1]]\nQ: [[1, -1], [-1, 1]]\nR: 1", 3.2360679774997897},
    /* P = (a^2 - 1) r / b^2 + a^2 q / (a^2 - 1), to first order in b^2. */
    {"A: [[2, 0], [0, 0]]\nB: [[1e-11], [1]]\nQ: [[1, 0], [0, 0]]\nR: 1", 3e22},
};

static double floor_of(const char *yaml) {
    const budget limits = test_budget();
    drlqr_instance *instance = inline_instance(yaml);
    double floor;
    json_t *proof = prove_optimal_floor(&floor, instance, 1e-6, &limits);
    domain_findings checked;
    domain_findings_init(&checked, instance);
    ck_assert(optimal_proof_check(&checked, proof, instance, &limits, NULL));
    ck_assert_double_eq(enclosure_lower(&checked.optimal_mean), floor);
    domain_findings_clear(&checked);
    json_decref(proof);
    drlqr_instance_free(instance);
    return floor;
}

START_TEST(the_floor_is_tight) {
    char *yaml = string_printf("time: discrete\n%s\n", CASES[_i].system);
    const double floor = floor_of(yaml), optimum = CASES[_i].optimum;
    ck_assert_msg(floor <= optimum * (1 + 1e-14) && floor > optimum * (1 - 1e-6), "%.15g", floor);
    free(yaml);
}
END_TEST

/* A stabilizing gain must pay for an unstable mode that the cost does not see: (a^2 - 1) r / b^2.
 */
START_TEST(a_discount_does_not_forgive_an_unstable_mode) {
    const double floor =
        floor_of("time: discrete\nA: [[1.5, 0.5], [0.5, 1.5]]\nB: [[1, 0], [0, 1]]\n"
                 "Q: 0\nR: 1\n");
    ck_assert_msg(floor <= 3 && floor > 3 - 1e-6, "%.15g", floor);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_floor_is_tight, 0, COUNT_OF(CASES));
    tcase_add_test(tests, a_discount_does_not_forgive_an_unstable_mode);
}
