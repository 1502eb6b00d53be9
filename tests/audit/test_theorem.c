#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "tests/support/support.h"
#include "verify/jobs/theorem/convexity.h"
#include "verify/jobs/theorem/theorem.h"

#define SCALAR "time: discrete\nA: [[0.5]]\nB: [[1]]\nK0: [[0.2]]\n"
#define NARROW                                                                                     \
    "time: discrete\nparameters: {a: {uniform: [0.5, 0.500001]}}\nA: [[a]]\nB: [[1]]\n"            \
    "K0: [[0.266]]\n"

static void apply(theorem *result, const char *yaml, const char *epsilon) {
    drlqr_instance *instance = inline_instance(yaml);
    const budget limits = test_budget();
    target goal;
    target_init(&goal);
    ck_assert(target_read(&goal, epsilon, NULL, NULL));
    theorem_init(result);
    theorem_apply(result, instance, &goal, &limits, DEFAULT_PRECISION);
    target_clear(&goal);
    drlqr_instance_free(instance);
}

START_TEST(targets_are_exact_and_checked) {
    static const char *const bad[][2] = {{"0", NULL},  {"-1", NULL}, {"nan", NULL}, {"", NULL},
                                         {"1x", NULL}, {NULL, "0"},  {NULL, "1"},   {NULL, "1.5"}};
    target goal;
    for (int i = 0; i < COUNT_OF(bad); i++) {
        drlqr_error error;
        target_init(&goal);
        ck_assert(!target_read(&goal, bad[i][0], bad[i][1], &error));
        ck_assert_ptr_nonnull(strstr(error.message, bad[i][0] ? "epsilon" : "delta"));
        target_clear(&goal);
    }
    target_init(&goal);
    ck_assert(target_read(&goal, "0.1", "1e-400", NULL));
    ck_assert(fmpz_is_one(fmpq_numref(goal.epsilon)) &&
              fmpz_equal_si(fmpq_denref(goal.epsilon), 10));
    ck_assert_str_eq(target_decimal(goal.delta).digits, "1e-400");
    target_clear(&goal);
}
END_TEST

static const struct {
    const char *weights;
    verdict dominates;
    double least_scale, most_scale;
} dominations[] = {
    {"Q: 1\nR: 1\n", VERDICT_PROVED, 1, 1},
    {"Q: 51\nR: 51\nS: [[50]]\n", VERDICT_PROVED, 1, 1},
    {"Q: 1.1\nR: 1.1\nS: [[0.1]]\n", VERDICT_PROVED, 1, 1},
    {"Q: 51\nR: 51\nS: [[50.000000000000000000000000000000000000000000000001]]\n", VERDICT_PROVED,
     1.000000001, 1.0000001},
    {"Q: 0.01\nR: 3\n", VERDICT_PROVED, 100, 100},
    {"Q: 1\nR: 0.3\n", VERDICT_PROVED, 3.333333334, 3.3333334},
    {"Q: 1/pi\nR: 1\n", VERDICT_PROVED, 3.14159265359, 3.1415927},
    {"Q: 0\nR: 1\n", VERDICT_REFUTED, 1, 1},
    {"Q: 2\nR: 2\nS: [[2]]\n", VERDICT_REFUTED, 1, 1},
};

START_TEST(the_cost_is_scaled_only_as_far_as_it_must_be) {
    char *yaml = string_printf(SCALAR "%s", dominations[_i].weights);
    theorem applied;
    apply(&applied, yaml, "1e-6");
    ck_assert_int_eq(applied.hypotheses[HYPOTHESIS_COST].verdict, dominations[_i].dominates);
    ck_assert_double_ge(enclosure_lower(&applied.inputs.cost_scale), dominations[_i].least_scale);
    ck_assert_double_le(enclosure_upper(&applied.inputs.cost_scale), dominations[_i].most_scale);
    const bool definite = dominations[_i].dominates == VERDICT_PROVED;
    ck_assert(applied.prescriptions[EDITION_REPAIRED].has_values == definite);
    ck_assert(enclosure_is_finite(&applied.quantities.values[QUANTITY_J0]));
    theorem_clear(&applied);
    free(yaml);
}
END_TEST

START_TEST(a_change_of_units_moves_only_eta_and_the_constants) {
    static const int powers[CONSTANT_COUNT] = {1, 0, 1, 1, 1, 2, 1, 0, 1};
    theorem unit, small;
    apply(&unit, NARROW "Q: 1\nR: 1\n", "1e-8");
    apply(&small, NARROW "Q: 0.01\nR: 0.01\nSigma_w: 0.1\n", "1e-11");
    ck_assert_int_eq(small.applies, VERDICT_PROVED);
    enclosure left, right;
    enclosure_init(&left);
    enclosure_init(&right);
    for (edition version = 0; version < EDITION_COUNT; version++) {
        const prescription *from = &unit.prescriptions[version];
        const prescription *to = &small.prescriptions[version];
        ck_assert_double_eq_tol(strtod(to->eta.digits, NULL) / strtod(from->eta.digits, NULL), 1000,
                                0.1);
        ck_assert_double_eq_tol(prescription_gradients(to) / prescription_gradients(from), 1, 0.02);
    }
    for (formula which = 0; which < CONSTANT_COUNT; which++) {
        theorem_constant(&left, &unit, EDITION_PRINTED, which);
        theorem_constant(&right, &small, EDITION_PRINTED, which);
        assert_encloses(&right, enclosure_upper(&left) * pow(1e-3, powers[which]), 1e-3);
    }
    enclosure_clear(&left);
    enclosure_clear(&right);
    theorem_clear(&unit);
    theorem_clear(&small);
}
END_TEST

START_TEST(both_theorems_prescribe_on_a_narrow_domain) {
    theorem applied;
    apply(&applied, NARROW "Q: 1\nR: 1\n", _i ? "1e-8" : NULL);
    ck_assert(applied.already_there == !_i);
    ck_assert_str_eq(applied.prescriptions[EDITION_PRINTED].steps.digits, _i ? "6951" : "0");
    for (edition version = 0; version < EDITION_COUNT; version++)
        ck_assert_int_eq(applied.prescriptions[version].guarantee, GUARANTEE_PROVED);
    theorem_clear(&applied);
}
END_TEST

/* Two systems are no convex set, and K0 is far outside S. The second pair is too far apart. */
START_TEST(the_repaired_theorem_asks_for_less) {
    char *yaml = string_printf("time: discrete\nsystems:\n  - {A: [[0.5]], B: [[1]]}\n"
                               "  - {A: [[%s]], B: [[1]]}\nQ: 1\nR: 1\nK0: [[0]]\n",
                               _i ? "0.6" : "0.52");
    theorem applied;
    apply(&applied, yaml, "1e-3");
    for (hypothesis_id which = HYPOTHESIS_HETEROGENEITY; which < HYPOTHESIS_COUNT; which += 2)
        ck_assert_int_eq(applied.hypotheses[which].verdict, VERDICT_REFUTED);
    ck_assert_int_eq(applied.hypotheses[HYPOTHESIS_CONVEX].verdict, VERDICT_REFUTED);
    ck_assert_int_eq(applied.repaired_applies, _i ? VERDICT_REFUTED : VERDICT_PROVED);
    ck_assert_int_eq(applied.prescriptions[EDITION_PRINTED].guarantee, GUARANTEE_NONE);
    ck_assert(applied.prescriptions[EDITION_REPAIRED].has_values);
    ck_assert_int_eq(applied.prescriptions[EDITION_REPAIRED].guarantee,
                     _i ? GUARANTEE_NONE : GUARANTEE_PROVED);
    theorem_clear(&applied);
    free(yaml);
}
END_TEST

#define ONE "parameters: {p: {uniform: [1, 2]}}\n"
#define TWO "parameters: {p: {uniform: [1, 2]}, r: {uniform: [1, 2]}}\n"
#define DISCRETE "time: discrete\n"
#define CONTINUOUS "time: continuous\ndt: 0.5\n"

static const struct {
    const char *yaml;
    verdict convex;
} domains[] = {
    {DISCRETE "A: [[1]]\nB: [[1]]\n", VERDICT_PROVED},
    {DISCRETE TWO "A: [[p + pi*r]]\nB: [[p/3 - r]]\n", VERDICT_PROVED},
    {DISCRETE ONE "A: [[2/p + 1]]\nB: [[-3/p]]\n", VERDICT_PROVED},
    {DISCRETE ONE "A: [[p + sin(p)]]\nB: [[1]]\n", VERDICT_PROVED},
    {DISCRETE ONE "A: [[p + p^2]]\nB: [[2*(p + p^2)]]\n", VERDICT_PROVED},
    {DISCRETE TWO "A: [[exp(p)]]\nB: [[r^2]]\n", VERDICT_PROVED},
    {CONTINUOUS ONE "A: [[1]]\nB: [[1/p]]\n", VERDICT_PROVED},
    {CONTINUOUS ONE "discretization: euler\nA: [[p]]\nB: [[1]]\n", VERDICT_PROVED},
    {CONTINUOUS ONE "A: [[p]]\nB: [[1]]\n", VERDICT_REFUTED},
    {DISCRETE ONE "A: [[p]]\nB: [[1/p]]\n", VERDICT_REFUTED},
    {DISCRETE ONE "A: [[p]]\nB: [[p + 1e-4*p^2]]\n", VERDICT_REFUTED},
    {DISCRETE ONE "A: [[cos(2*pi*p)]]\nB: [[sin(2*pi*p)]]\n", VERDICT_REFUTED},
    {DISCRETE TWO "A: [[p]]\nB: [[p^2*r]]\n", VERDICT_REFUTED},
    {DISCRETE "systems: [{A: [[1]], B: [[1]]}, {A: [[1]], B: [[1]]}]\n", VERDICT_PROVED},
    {DISCRETE "systems: [{A: [[1]], B: [[1]]}, {A: [[1]], B: [[2]]}]\n", VERDICT_REFUTED},
    {DISCRETE "A: [[1]]\nB: [[1]]\nbox: 0.1\n", VERDICT_PROVED},
    {DISCRETE "A: [[1]]\nB: [[1]]\nball: {radius: 0.1, norm: spectral}\n", VERDICT_PROVED},
    {CONTINUOUS "A: [[1]]\nB: [[1]]\nball: {radius: 0.1, norm: spectral}\n", VERDICT_UNDECIDED},
    /* Convex, though not by the rules known: a trapezium, and a line in disguise. */
    {DISCRETE TWO "A: [[p]]\nB: [[p*r]]\n", VERDICT_UNDECIDED},
    {DISCRETE ONE "A: [[sin(p)^2]]\nB: [[cos(p)^2]]\n", VERDICT_UNDECIDED},
};

START_TEST(convexity_is_decided_only_by_proof) {
    char *yaml = string_printf("%sQ: 1\nR: 1\n", domains[_i].yaml);
    drlqr_instance *instance = inline_instance(yaml);
    const budget limits = test_budget();
    text reason = {0};
    ck_assert_int_eq(decide_convexity(&reason, instance, &limits), domains[_i].convex);
    ck_assert_uint_gt(reason.length, 0);
    text_clear(&reason);
    drlqr_instance_free(instance);
    free(yaml);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_repaired_theorem_asks_for_less, 0, 2);
    tcase_add_test(tests, targets_are_exact_and_checked);
    tcase_add_loop_test(tests, the_cost_is_scaled_only_as_far_as_it_must_be, 0,
                        COUNT_OF(dominations));
    tcase_add_test(tests, a_change_of_units_moves_only_eta_and_the_constants);
    tcase_add_loop_test(tests, both_theorems_prescribe_on_a_narrow_domain, 0, 2);
    tcase_add_loop_test(tests, convexity_is_decided_only_by_proof, 0, COUNT_OF(domains));
}
