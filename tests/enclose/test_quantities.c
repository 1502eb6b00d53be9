#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "tests/support/support.h"
#include "verify/search/enclose/quantities.h"

/* From SciPy, by quadrature and local search, to 11 digits; in the order of `quantity`. */
static const struct {
    const char *name;
    double values[QUANTITY_COUNT];
} REFERENCES[] = {
    {"cartpole",
     {8155.7689528, 12386.840649, 8117.3094257, 7721.9007895, 10909.150476, 1.4820675926,
      0.079870032929, 0.62834550919, 377.42072542}},
    {"narrow",
     {1.132782927, 1.1327832075, 1.1327824995, 1.1327824995, 1.1327827806, 1.118034436, 1.0, 1e-06,
      0.001963998533}},
    {"pendulum",
     {8522.4437911, 19850.478513, 7914.3095828, 7656.9648225, 19822.273833, 1.073705264,
      0.023703703704, 0.056478301035, 262.93876218}},
    {"radius-counterexample",
     {2.0, 2.0, 1.9811253537, 1.9811253537, 1.9811253537, 1.4142135624, 1.0, 0.0, 2.0}},
    {"smoothness-counterexample",
     {1028.2051282, 1028.2051282, 161.80339887, 161.80339887, 161.80339887, 1.4142135624, 1.0, 0.0,
      19934.25378}},
    {"two-masses",
     {378.59595207, 441.45450591, 368.49962924, 367.33879036, 423.88539921, 1.187365094,
      0.12424893156, 0.36097722003, 30.178393797}},
    {"two-minima",
     {27.25245464, 40.320123646, 26.841490377, 9.226094087, 29.001575405, 4.1343591417, 3.811,
      7.511, 0.42432780657}},
};

static void enclose(quantities *found, drlqr_instance *instance, int threads, slong prec) {
    budget limits = test_budget();
    limits.threads = threads;
    quantities_init(found);
    enclose_quantities(found, instance, &limits, prec);
    drlqr_instance_free(instance);
}

static void enclose_yaml(quantities *found, const char *yaml) {
    enclose(found, inline_instance(yaml), 1, DEFAULT_PRECISION);
}

/* One state, with B = Q = R = 1 and p uniform on [0, 1]. */
static void enclose_scalar(quantities *found, const char *state, const char *gain) {
    char *yaml = string_printf("parameters: {p: {uniform: [0, 1]}}\ntime: discrete\n"
                               "A: [['%s']]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[%s]]\n",
                               state, gain);
    enclose_yaml(found, yaml);
    free(yaml);
}

static void assert_accurate(const quantities *found, quantity which) {
    const double lower = enclosure_lower(&found->values[which]),
                 upper = enclosure_upper(&found->values[which]);
    ck_assert_msg(upper - lower <= (which == QUANTITY_J0 ? 1e-9 : 1e-4) * lower,
                  "%s is [%.12g, %.12g]", quantity_name(which), lower, upper);
}

static void assert_all_accurate(const quantities *found) {
    ck_assert(found->status.stable == VERDICT_PROVED && !found->cut_short);
    for (quantity which = 0; which < QUANTITY_COUNT; which++)
        if (which != QUANTITY_J_STAR)
            assert_accurate(found, which);
}

static void assert_value(const quantities *found, quantity which, double value) {
    assert_encloses(&found->values[which], value, 1e-13);
    assert_accurate(found, which);
}

START_TEST(examples_contain_their_reference_values) {
    quantities found;
    enclose(&found, example_instance(REFERENCES[_i].name), 1, DEFAULT_PRECISION);
    assert_all_accurate(&found);
    for (quantity which = 0; which < QUANTITY_COUNT; which++)
        assert_encloses(&found.values[which], REFERENCES[_i].values[which], 1e-9);
    ck_assert_double_le(enclosure_upper(&found.values[QUANTITY_J_STAR]),
                        REFERENCES[_i].values[QUANTITY_J_STAR] * (1 + 1e-6));
    quantities_clear(&found);
}
END_TEST

START_TEST(precision_buys_digits) {
    quantities found;
    arb_t reference, cost;
    arb_init(reference);
    arb_init(cost);
    enclose(&found, example_instance("cartpole"), 2, 256);
    arb_set_str(reference, "8155.768952810151097135842563947859008 +/- 1e-33", 256);
    enclosure_get_ball(cost, &found.values[QUANTITY_J0], 256);
    ck_assert(arb_overlaps(cost, reference) && arb_rel_accuracy_bits(cost) > 104);
    arb_clear(reference);
    arb_clear(cost);
    quantities_clear(&found);
}
END_TEST

START_TEST(threads_do_not_change_the_result) {
    quantities one, three;
    enclose(&one, example_instance("two-minima"), 1, DEFAULT_PRECISION);
    enclose(&three, example_instance("two-minima"), 3, DEFAULT_PRECISION);
    for (quantity which = 0; which < QUANTITY_COUNT; which++)
        ck_assert(arf_equal(one.values[which].lower, three.values[which].lower) &&
                  arf_equal(one.values[which].upper, three.values[which].upper));
    quantities_clear(&one);
    quantities_clear(&three);
}
END_TEST

static const char *const SPIKES[] = {"exp(-((p - 0.3137)/1e-7)^2)", "1/(1 + ((p - 0.3137)/1e-7)^2)",
                                     "(1 - tanh(1e14*(p - 0.3137)*(p - 0.3137)))"};

START_TEST(a_thin_spike_is_seen) {
    quantities found;
    char *state = string_printf("0.5 + 0.4*%s", SPIKES[_i]);
    enclose_scalar(&found, state, "0");
    assert_all_accurate(&found);
    assert_value(&found, QUANTITY_J0_MAX, 1 / (1 - 0.81));
    assert_value(&found, QUANTITY_THETA_BAR, sqrt(1.81));
    assert_value(&found, QUANTITY_DIAM, 0.4);
    ck_assert_double_gt(enclosure_lower(&found.values[QUANTITY_J0]), 4.0 / 3 + 1e-7);
    quantities_clear(&found);
    free(state);

    state = string_printf("0.5 + 0.6*%s", SPIKES[_i]);
    enclose_scalar(&found, state, "0");
    ck_assert_int_eq(found.status.stable, VERDICT_REFUTED);
    ck_assert_double_eq_tol(found.status.witness[0], 0.3137, 1e-7);
    ck_assert(isinf(enclosure_lower(&found.values[QUANTITY_J0])));
    quantities_clear(&found);
    free(state);
}
END_TEST

START_TEST(marginal_instability_at_an_end_is_refuted) {
    quantities found;
    enclose_scalar(&found, "0.3 + 0.8*p", "0.1");
    ck_assert(found.status.stable == VERDICT_REFUTED && found.status.witness[0] == 1);
    assert_accurate(&found, QUANTITY_J_LQR_MEAN);
    ck_assert(enclosure_is_finite(&found.values[QUANTITY_J_STAR]));
    quantities_clear(&found);

    /* No feedback from the position of a cart leaves an eigenvalue at exactly 1. */
    enclose_yaml(&found, "time: continuous\ndt: 0.1\nA: [[0, 1], [0, -0.3]]\nB: [[0], [1]]\n"
                         "Q: 1\nR: 1\nK0: [[0, 0.7]]\n");
    ck_assert_int_eq(found.status.stable, VERDICT_REFUTED);
    quantities_clear(&found);
}
END_TEST

START_TEST(touching_the_circle_between_doubles_is_not_proved) {
    quantities found;
    enclose_scalar(&found, "1 - (p - 1/3)^2", "0");
    ck_assert_int_ne(found.status.stable, VERDICT_PROVED);
    ck_assert(isinf(enclosure_upper(&found.values[QUANTITY_J0])));
    quantities_clear(&found);
}
END_TEST

/* The dip below zero is too shallow for the reader to refuse. */
START_TEST(only_a_root_that_is_defined_everywhere_is_proved) {
    quantities found;
    enclose_scalar(&found, "sqrt(0.3 - 0.3*p)", "0");
    ck_assert_int_eq(found.status.stable, VERDICT_PROVED);
    assert_value(&found, QUANTITY_J0, -log(0.7) / 0.3);
    quantities_clear(&found);

    enclose_scalar(&found, "sqrt(0.3 - 0.3*p - 1e-200)", "0");
    ck_assert_int_eq(found.status.stable, VERDICT_UNDECIDED);
    ck_assert(isinf(enclosure_upper(&found.values[QUANTITY_J0])));
    quantities_clear(&found);
}
END_TEST

/* For A = a p and K = 0, J_DR = atanh(a) / a. */
START_TEST(a_nearly_unstable_loop_keeps_its_accuracy) {
    quantities found;
    enclose_scalar(&found, "(1 - 1e-9)*p", "0");
    assert_all_accurate(&found);
    assert_value(&found, QUANTITY_J0, log((2 - 1e-9) / 1e-9) / 2 / (1 - 1e-9));
    assert_value(&found, QUANTITY_J0_MAX, 1 / (1e-9 * (2 - 1e-9)));
    quantities_clear(&found);

    enclose_yaml(&found, "time: discrete\nA: [[1 - 1e-18]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\n");
    assert_value(&found, QUANTITY_J0, 0.5e18);
    quantities_clear(&found);
}
END_TEST

START_TEST(semidefinite_weights_and_nilpotent_systems_are_as_tight) {
    static const char *const weights[] = {"Q: [[1, 0], [0, 0]]\nSigma_w: [[0, 0], [0, 1]]",
                                          "Q: [[1, 1e-9], [1e-9, 0]]\nSigma_w: [[0, 0], [0, 1]]"};
    char *yaml =
        string_printf("parameters: {p: {uniform: [1, 4]}}\ntime: discrete\nA: [[0, p], [0, 0]]\n"
                      "B: [[0], [1]]\nR: 1\nK0: [[0, 0]]\n%s\n",
                      weights[_i]);
    quantities found;
    enclose_yaml(&found, yaml);
    assert_value(&found, QUANTITY_J0, 7);
    assert_value(&found, QUANTITY_J0_MAX, 16);
    assert_value(&found, QUANTITY_J_LQR_MEAN, 7);
    quantities_clear(&found);
    free(yaml);
}
END_TEST

/* The speed alone is an integrator, whose optimal cost is the golden ratio. */
START_TEST(a_position_that_costs_nothing_leaves_the_optimum_tight) {
    quantities found;
    enclose_yaml(&found, "parameters: {p: {uniform: [1, 2]}}\ntime: discrete\nA: [[1, p], [0, 1]]\n"
                         "B: [[0], [1]]\nQ: [[0, 0], [0, 1]]\nR: 1\nK0: [[0.1, 1]]\n");
    assert_all_accurate(&found);
    assert_value(&found, QUANTITY_J_LQR_MEAN, (1 + sqrt(5)) / 2);
    quantities_clear(&found);
}
END_TEST

/* J = 1 / (1 - A^2) and A = p q r / 2 make J_DR the sum of 4^-k / (2 k + 1)^3. */
START_TEST(three_parameters_meet_the_tolerances) {
    quantities found;
    enclose_yaml(&found,
                 "parameters: {p: {uniform: [0, 1]}, q: {uniform: [0, 1]}, r: {uniform: [0, 1]}}\n"
                 "time: discrete\nA: [[p*q*r/2]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\n");
    double sum = 0;
    for (int k = 40; k >= 0; k--)
        sum += pow(4, -k) / pow(2 * k + 1, 3);
    assert_all_accurate(&found);
    assert_value(&found, QUANTITY_J0, sum);
    assert_value(&found, QUANTITY_DIAM, 0.5);
    quantities_clear(&found);
}
END_TEST

START_TEST(an_unstable_mode_that_costs_nothing_is_still_refuted) {
    quantities found;
    enclose_yaml(&found,
                 "parameters: {p: {uniform: [0.5, 1.01]}}\ntime: discrete\nA: [[0.5, 0], [0, p]]\n"
                 "B: [[1], [0]]\nQ: [[1, 0], [0, 0]]\nR: 1\nK0: [[0.1, 0]]\n");
    ck_assert_int_eq(found.status.stable, VERDICT_REFUTED);
    ck_assert(isinf(enclosure_upper(&found.values[QUANTITY_J_LQR_MAX])) && !found.best_gain);
    assert_value(&found, QUANTITY_DIAM, 0.51);
    quantities_clear(&found);
}
END_TEST

START_TEST(a_change_of_units_leaves_the_costs) {
    static const char *const scales[] = {"1", "1e6"};
    quantities found[2];
    for (int i = 0; i < 2; i++) {
        char *yaml = string_printf(
            "parameters: {p: {uniform: [1, 2]}}\nconstants: {s: %s}\n"
            "time: continuous\ndt: 0.1\nA: [[0, s], [p/s, -0.1]]\nB: [[0], [1/p]]\n"
            "Q: [[1/s^2, 0], [0, 1]]\nR: 1\nSigma_w: [[s^2, 0], [0, 1]]\nK0: [[7/s, 4]]\n",
            scales[i]);
        enclose_yaml(&found[i], yaml);
        assert_all_accurate(&found[i]);
        free(yaml);
    }
    for (quantity which = QUANTITY_J0; which <= QUANTITY_J_LQR_MAX; which++)
        ck_assert(enclosure_at_most(&found[0].values[which], &found[1].values[which]) ==
                  VERDICT_UNDECIDED);
    quantities_clear(&found[0]);
    quantities_clear(&found[1]);
}
END_TEST

START_TEST(constant_suprema_do_not_explode) {
    quantities found;
    enclose_yaml(&found, "parameters: {p: {uniform: [0, 7]}}\ntime: discrete\n"
                         "A: [[cos(p)/2, sin(p)/2], [-sin(p)/2, cos(p)/2]]\nB: [[0], [1]]\nQ: "
                         "1\nR: 1\nK0: [[0, 0]]\n");
    assert_value(&found, QUANTITY_J0_MAX, 8.0 / 3);
    assert_value(&found, QUANTITY_THETA_BAR, sqrt(1.25));
    assert_value(&found, QUANTITY_DIAM, M_SQRT2);
    quantities_clear(&found);
}
END_TEST

/* For A = a / 2 with a uniform on [0, 1], the gradient at K = 0 is the mean of
 * -2 A / (1 - A^2)^2, which is -2/3. */
START_TEST(the_gradient_has_its_sign_and_a_spent_budget_claims_nothing) {
    drlqr_instance *instance =
        inline_instance("parameters: {a: {uniform: [0, 1]}}\ntime: discrete\n"
                        "A: [[a/2]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\n");
    budget limits = test_budget();
    arb_mat_t gain, gradient;
    arb_mat_init(gain, 1, 1);
    arb_mat_init(gradient, 1, 1);
    ck_assert(enclose_gradient(gradient, instance, gain, 1e-12, &limits, DEFAULT_PRECISION));
    arb_mat_scalar_mul_si(gradient, gradient, 3, 128);
    ck_assert(arb_contains_si(arb_mat_entry(gradient, 0, 0), -2));
    ck_assert_int_ge(arb_rel_accuracy_bits(arb_mat_entry(gradient, 0, 0)), 39);

    quantities found;
    quantities_init(&found);
    limits.deadline = 0;
    enclose_quantities(&found, instance, &limits, DEFAULT_PRECISION);
    ck_assert(found.cut_short && found.status.stable != VERDICT_REFUTED);
    assert_encloses(&found.values[QUANTITY_J0], log(3), 1e-15);
    quantities_clear(&found);
    arb_mat_clear(gain);
    arb_mat_clear(gradient);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, examples_contain_their_reference_values, 0, COUNT_OF(REFERENCES));
    tcase_add_test(tests, precision_buys_digits);
    tcase_add_test(tests, threads_do_not_change_the_result);
    tcase_add_loop_test(tests, a_thin_spike_is_seen, 0, COUNT_OF(SPIKES));
    tcase_add_test(tests, marginal_instability_at_an_end_is_refuted);
    tcase_add_test(tests, touching_the_circle_between_doubles_is_not_proved);
    tcase_add_test(tests, only_a_root_that_is_defined_everywhere_is_proved);
    tcase_add_test(tests, a_nearly_unstable_loop_keeps_its_accuracy);
    tcase_add_loop_test(tests, semidefinite_weights_and_nilpotent_systems_are_as_tight, 0, 2);
    tcase_add_test(tests, a_position_that_costs_nothing_leaves_the_optimum_tight);
    tcase_add_test(tests, three_parameters_meet_the_tolerances);
    tcase_add_test(tests, an_unstable_mode_that_costs_nothing_is_still_refuted);
    tcase_add_test(tests, a_change_of_units_leaves_the_costs);
    tcase_add_test(tests, constant_suprema_do_not_explode);
    tcase_add_test(tests, the_gradient_has_its_sign_and_a_spent_budget_claims_nothing);
}
