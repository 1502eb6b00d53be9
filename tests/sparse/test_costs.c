/* The prover for many parameters against quadrature with SLICOT, with good and spoilt witnesses. */
#include <string.h>

#include "src/base/memory.h"
#include "src/lqr/objective.h"
#include "src/problem/variant.h"
#include "tests/support/support.h"
#include "verify/check/sparse/series.h"
#include "verify/check/sparse/witness.h"
#include "verify/search/enclose/obstacle.h"
#include "verify/search/enclose/quantities.h"
#include "verify/search/sparse/box.h"

/* The quadrature is good to about this, relative. */
static const double SLACK = 1e-7;

static drlqr_instance *random_instance(random_stream *stream, int round) {
    static const char *const TIMES[] = {"discrete", "continuous\ndt: 0.1",
                                        "continuous\ndt: 0.1\ndiscretization: tustin"};
    double c[5];
    for (int k = 0; k < COUNT_OF(c); k++)
        c[k] = 0.05 + 0.1 * random_uniform(stream);
    const double shift = round % 3 ? -1 : 0.2;
    char *yaml = string_printf(
        "parameters:\n  p: {uniform: [-1, 1]}\n  q: {triangular: [-1, 0.5, 1]}\n"
        "  r: {log_uniform: [1, 2]}\n"
        "  s: {truncated_normal: {mean: 0.3, std: 0.4, range: [-1, 1]}}\ntime: %s\n"
        "A: [[\"%g + %.3f*p*q\", \"100*(0.2 + %.3f/r)\"], [\"%.3f*sin(s)/100\", \"%g - %.3f*q\"]]\n"
        "B: [[10], [\"0.4 + %.3f*p/r\"]]\nQ: [[1e-4, 0], [0, %d]]\nR: 0.5\nS: [[0.002], [0]]\n"
        "Sigma_w: [[%d, 0], [0, 1]]\nK0: [[0.001, 0.3]]\n",
        TIMES[round % 3], shift, c[0], c[1], c[2], shift, c[3], c[4], round % 2,
        round % 4 == 2 ? 0 : 3000);
    drlqr_instance *instance = inline_instance(yaml);
    free(yaml);
    return instance;
}

typedef struct {
    double mean, greatest, gradient[2];
} reference;

/* Of K0, and of each system's own optimal gain. */
static void integrate(reference *fixed, reference *optimal, const drlqr_instance *instance) {
    dr_objective rule;
    lqr_loop loop;
    double gain[2], own[2];
    dr_objective_init(&rule, instance, 1296, 0);
    ck_assert_int_eq(rule.kind, RULE_GAUSS);
    lqr_loop_init(&loop, &rule.weights);
    instance_doubles(gain, instance, instance->gain, 2);
    *fixed = *optimal = (reference){0};
    for (int k = 0; k < 2 * rule.count; k++) {
        const double *theta = rule.thetas + k / 2 * instance_theta_size(instance);
        reference *sum = k % 2 ? optimal : fixed;
        ck_assert(k % 2 == 0 || lqr_optimal(own, NULL, &rule.weights, theta));
        ck_assert(lqr_loop_solve(&loop, theta, k % 2 ? own : gain));
        sum->mean += rule.masses[k / 2] * loop.cost;
        sum->greatest = fmax(sum->greatest, loop.cost);
        dense_add(sum->gradient, rule.masses[k / 2], loop.gradient, 2);
    }
    lqr_loop_clear(&loop);
    dr_objective_clear(&rule);
}

static void assert_holds(const box_findings *found, const reference *truth) {
    ck_assert_double_le(found->lower, truth->mean * (1 + SLACK));
    ck_assert_double_ge(found->upper, truth->mean * (1 - SLACK));
    ck_assert_double_ge(found->greatest, truth->greatest);
    for (int k = 0; found->gradient && k < 2; k++)
        ck_assert(!(fabs(found->gradient->coefficients[k] - truth->gradient[k]) >
                    found->gradient->remainder[k] + 10 * SLACK * fabs(truth->gradient[k])));
}

/* Moves the constant and the first terms, where an error shows most in a mean. */
static sparse_matrix *spoilt(const sparse_matrix *series, double size, random_stream *stream) {
    if (!series)
        return NULL;
    sparse_matrix *copy = sparse_copy(series);
    const double unit = size * dense_frobenius(series->coefficients, series->size);
    for (int k = 0; k < FLINT_MIN(copy->count, 3) * copy->size; k++)
        copy->coefficients[k] += unit * random_normal(stream);
    series_round(copy, 1e-15, copy->rows == copy->columns);
    return copy;
}

/* Returns how many of the spoilt witnesses still bounded the mean from below. */
static int check_spoilt_witnesses(const box_attempt *good, const box_question *question,
                                  const reference *truth, random_stream *stream) {
    int bounded = 0;
    for (int k = 0; k < 8; k++) {
        box_witness bad = good->witness;
        const double size = exp2(-3 - 6 * random_uniform(stream));
        bad.cost_to_go = spoilt(bad.cost_to_go, k & 1 ? size : 0, stream);
        bad.covariance = spoilt(bad.covariance, k & 2 ? size : 0, stream);
        bad.gain = spoilt(bad.gain, k & 4 ? size : 0, stream);
        bad.cost_tolerance = bad.covariance_tolerance = k ? 1e-4 : 0.1;
        const box_findings found = box_check(question, &good->box, &bad);
        assert_holds(&found, truth);
        bounded += found.lower > 0;
        sparse_free(found.gradient);
        sparse_free(bad.cost_to_go);
        sparse_free(bad.covariance);
        sparse_free(bad.gain);
    }
    return bounded;
}

static void examine(const box_question *question, const reference *truth, random_stream *stream) {
    const sparse_box whole = sparse_box_whole(question->instance);
    box_search search;
    box_search_init(&search, question);
    box_attempt attempt = box_attempt_new(&whole);
    box_attempt_secure(&attempt, &search, FOR_MEANS);
    ck_assert_int_eq(attempt.state, BOX_STABLE);
    box_attempt_tighten(&attempt, &search, FOR_MEANS, 1e-4);
    assert_holds(&attempt.findings, truth);
    ck_assert_double_lt(attempt.findings.upper - attempt.findings.lower, 3e-3 * truth->mean);
    ck_assert_int_ge(check_spoilt_witnesses(&attempt, question, truth, stream), 3);
    box_attempt_clear(&attempt);
    box_search_clear(&search);
}

START_TEST(any_witness_encloses_the_truth_and_a_good_one_tightly) {
    random_stream stream = random_open(1, RANDOM_TESTS, 0, 0, 0);
    const budget limits = test_budget();
    for (int round = 0; round < 6 * test_multiplier(); round++) {
        drlqr_instance *instance = random_instance(&stream, round);
        reference fixed, optimal;
        integrate(&fixed, &optimal, instance);
        arb_mat_t gain;
        box_gain_init(gain, instance, NULL);
        examine(&(box_question){instance, gain, true, true, &limits}, &fixed, &stream);
        examine(&(box_question){instance, NULL, true, false, &limits}, &optimal, &stream);
        arb_mat_clear(gain);
        drlqr_instance_free(instance);
    }
}
END_TEST

static drlqr_instance *scalar_instance(const char *entry) {
    char *yaml = string_printf("parameters: {a: {uniform: [0, 1]}, b: {uniform: [0, 1]}, "
                               "c: {uniform: [0, 1]}, d: {uniform: [0, 1]}, e: {uniform: [0, 1]}}\n"
                               "time: discrete\nA: [[\"%s\"]]\nB: 1\nQ: 1\nR: 1\nK0: 0.25\n",
                               entry);
    drlqr_instance *instance = inline_instance(yaml);
    free(yaml);
    return instance;
}

static json_t *prove(enclosure *cost, stability *status, const drlqr_instance *instance,
                     double tolerance) {
    const budget limits = test_budget();
    return enclose_cost_with_proof(cost, status, instance, NULL, tolerance, &limits,
                                   DEFAULT_PRECISION);
}

/* The verdict of a proof on an instance; -1 if it is misshapen. */
static int verdict_of(enclosure *cost, const json_t *proof, const drlqr_instance *instance) {
    const budget limits = test_budget();
    drlqr_error error;
    gain_findings findings;
    gain_findings_init(&findings, instance);
    const bool shaped = gain_proof_check(&findings, proof, instance, NULL, &limits, &error);
    const int found = shaped ? (int)findings.status.stable : -1;
    enclosure_set(cost, &findings.cost);
    gain_findings_clear(&findings);
    return found;
}

START_TEST(a_saved_proof_gives_the_same_cost_and_no_other_instance) {
    drlqr_instance *stable = scalar_instance("0.25 + 0.95*a*b*(c + d + e)/3");
    drlqr_instance *unstable = scalar_instance("0.25 + 1.0001*a*b*(c + d + e)/3");
    enclosure live, saved;
    stability status;
    enclosure_init(&live);
    enclosure_init(&saved);
    json_t *proof = prove(&live, &status, stable, 1e-3);
    ck_assert_int_eq(status.stable, VERDICT_PROVED);
    char *written = json_dumps(proof, 0);
    json_t *read = json_loads(written, 0, NULL);
    ck_assert_int_eq(verdict_of(&saved, read, stable), VERDICT_PROVED);
    ck_assert(arf_equal(live.lower, saved.lower) && arf_equal(live.upper, saved.upper));
    ck_assert_int_eq(verdict_of(&saved, read, unstable), VERDICT_UNDECIDED);
    free(written);
    json_decref(proof);
    json_decref(read);
    enclosure_clear(&live);
    enclosure_clear(&saved);
    drlqr_instance_free(stable);
    drlqr_instance_free(unstable);
}
END_TEST

static int verdict_by_hand(const char *entry, const char *tree, const char *term) {
    char *written = string_printf(
        "[{\"sparse\": {\"tree\": %s, \"boxes\": [{\"state\": [1], \"input\": [1], \"tolerances\": "
        "[1e-6, 1e-6, 1e-6, 0, 0, 0, 1e-9], \"U\": {\"unit\": 0, \"terms\": [\"%s\"]}}]}}]",
        tree, term);
    drlqr_instance *instance = scalar_instance(entry);
    json_t *proof = json_loads(written, 0, NULL);
    enclosure cost;
    enclosure_init(&cost);
    const int found = verdict_of(&cost, proof, instance);
    enclosure_clear(&cost);
    json_decref(proof);
    drlqr_instance_free(instance);
    free(written);
    return found;
}

START_TEST(false_and_misshapen_witnesses_prove_nothing) {
    const char *stable = "0.1*(a + b + c + d + e)", *one = "0 0 0 0 0: 1";
    ck_assert_int_eq(verdict_by_hand(stable, "[-1]", one), VERDICT_PROVED);
    /* U - F' U F is positive, but U is not. */
    ck_assert_int_eq(verdict_by_hand("2 + a*b*c*d*e", "[-1]", "0 0 0 0 0: -1"), VERDICT_UNDECIDED);
    /* Unstable at one corner alone, on a thin spike, and not seen to be defined. */
    ck_assert_int_eq(verdict_by_hand("0.25 + a*b*c*d*e", "[-1]", one), VERDICT_UNDECIDED);
    ck_assert_int_eq(verdict_by_hand("b*c*d*e/9 + 2/(1 + 1e12*(a - 0.3)^2)", "[-1]", one),
                     VERDICT_UNDECIDED);
    ck_assert_int_eq(verdict_by_hand("b*c*d*e/9 + sqrt(a - a^2)", "[-1]", one), VERDICT_UNDECIDED);
    const char *const trees[] = {"[]", "[0, -1]", "[0, -1, -1]", "[5, -1, -1]", "[-1, -1]", "[-2]"};
    for (int k = 0; k < COUNT_OF(trees); k++)
        ck_assert_int_eq(verdict_by_hand(stable, trees[k], one), -1);
    const char *const terms[] = {"0 0 0 0: 1",     "0 0 0 0 0: 1 1", "0 0 0 0 128: 1",
                                 "0 0 0 0 0: 1.5", "0 0 0 0 0",      "0 0 0 0 0: 9007199254740993"};
    for (int k = 0; k < COUNT_OF(terms); k++)
        ck_assert_int_eq(verdict_by_hand(stable, "[-1]", terms[k]), -1);
}
END_TEST

static void assert_obstacle(const char *entry, double seconds, stability_obstacle expected,
                            const char *words) {
    drlqr_instance *instance = scalar_instance(entry);
    budget limits = test_budget();
    limits.deadline = seconds_now() + seconds;
    enclosure cost;
    stability status;
    text said = {0};
    enclosure_init(&cost);
    enclose_cost(&cost, &status, instance, NULL, 0, &limits, DEFAULT_PRECISION);
    ck_assert_int_eq(status.stable, VERDICT_UNDECIDED);
    ck_assert_int_eq(status.obstacle, expected);
    say_obstacle_and_remedy(&said, instance, &status);
    ck_assert_msg(strstr(text_string(&said), words), "%s", text_string(&said));
    text_clear(&said);
    enclosure_clear(&cost);
    drlqr_instance_free(instance);
}

START_TEST(an_undecided_gain_names_its_obstacle) {
    assert_obstacle("b*c*d*e/9 + sqrt(a - a^2)", INFINITY, OBSTACLE_UNDEFINED,
                    "could not be proved defined");
    assert_obstacle("0.25 + (1 - 1e-70)*a - 0.1*b*c*d*e", INFINITY, OBSTACLE_MARGINAL,
                    "More time would not help");
    assert_obstacle("0.25 + 0.99/(1 + 1e4*(a - 0.3)^2) - b*c*d*e/9", -1, OBSTACLE_TIME,
                    "--time-limit");
}
END_TEST

/* The cost has a pole just past a corner, but a Lyapunov matrix with few terms exists. */
START_TEST(stability_is_proved_close_to_its_edge) {
    drlqr_instance *plant = example_instance("plants/qube-furuta");
    drlqr_error error;
    fmpq_t width;
    enclosure cost;
    fmpq_init(width);
    enclosure_init(&cost);
    for (int beyond = 0; beyond < 2; beyond++) {
        stability status;
        fmpq_set_si(width, beyond ? 1272 : 1200, 1000); /* NumPy finds a failure at 1.2707 */
        drlqr_instance *wider = instance_with_width(plant, width, &error);
        json_decref(prove(&cost, &status, wider, STABILITY_ALONE));
        ck_assert_int_eq(status.stable, beyond ? VERDICT_REFUTED : VERDICT_PROVED);
        free(status.witness);
        drlqr_instance_free(wider);
    }
    fmpq_clear(width);
    enclosure_clear(&cost);
    drlqr_instance_free(plant);
}
END_TEST

/* An affine model cannot see that this entry hardly varies. */
START_TEST(a_tiny_domain_is_proved) {
    drlqr_instance *instance =
        scalar_instance("0.5 + 1e-9*(1/(1 + (2*a - 1)*(2*a - 1)) + b + c + d + e)");
    enclosure cost;
    stability status;
    enclosure_init(&cost);
    json_decref(prove(&cost, &status, instance, 1e-7));
    ck_assert_int_eq(status.stable, VERDICT_PROVED);
    assert_encloses(&cost, 17.0 / 15, 1e-8);
    ck_assert_double_lt(enclosure_upper(&cost) - enclosure_lower(&cost), 1e-6);
    enclosure_clear(&cost);
    drlqr_instance_free(instance);
}
END_TEST

/* The references are those of bench/plants.json, from NumPy. */
START_TEST(a_real_plant_is_enclosed_tightly) {
    drlqr_instance *instance = example_instance("plants/helicopter-3dof");
    const budget limits = test_budget();
    quantities found;
    quantities_init(&found);
    enclose_quantities(&found, instance, &limits, DEFAULT_PRECISION);
    ck_assert_int_eq(found.status.stable, VERDICT_PROVED);
    assert_encloses(&found.values[QUANTITY_J0], 16273.5347, 2.4e-5);
    assert_encloses(&found.values[QUANTITY_J_LQR_MEAN], 16166.06338, 2.4e-5);
    assert_encloses(&found.values[QUANTITY_J0_MAX], 21408.45576, 1e-6);
    static const double WIDTHS[QUANTITY_COUNT] = {
        [QUANTITY_J0] = 1e-4,         [QUANTITY_J0_MAX] = 0.1,    [QUANTITY_J_STAR] = 1e-2,
        [QUANTITY_J_LQR_MEAN] = 1e-3, [QUANTITY_J_LQR_MAX] = 0.1, [QUANTITY_THETA_BAR] = 1e-2,
        [QUANTITY_B_BAR] = 1e-2,      [QUANTITY_DIAM] = 0.05,     [QUANTITY_GRAD_NORM] = 0.7};
    for (int k = 0; k < QUANTITY_COUNT; k++) {
        const double lower = enclosure_lower(&found.values[k]);
        const double upper = enclosure_upper(&found.values[k]);
        ck_assert_msg(lower <= upper && lower >= (1 - WIDTHS[k]) * upper, "%s is in [%g, %g]",
                      quantity_name((quantity)k), lower, upper);
    }
    quantities_clear(&found);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, any_witness_encloses_the_truth_and_a_good_one_tightly);
    tcase_add_test(tests, a_saved_proof_gives_the_same_cost_and_no_other_instance);
    tcase_add_test(tests, false_and_misshapen_witnesses_prove_nothing);
    tcase_add_test(tests, an_undecided_gain_names_its_obstacle);
    tcase_add_test(tests, stability_is_proved_close_to_its_edge);
    tcase_add_test(tests, a_tiny_domain_is_proved);
    tcase_add_test(tests, a_real_plant_is_enclosed_tightly);
}
