/* Whole searches, and their certificates. */
#include <math.h>
#include <string.h>

#include "reports/global.h"
#include "src/base/memory.h"
#include "tests/support/support.h"
#include "verify/check/global/check.h"
#include "verify/search/global/search.h"

/* The two minima of examples/two-minima.yaml, from an independent SciPy computation. */
static const double GLOBAL_MINIMUM = 26.841490377, LOCAL_COST = 27.25245464;
static const double GLOBAL_MINIMIZER[] = {-0.45115533429, 0.00056057951674};

/* Its two minima cost the same, by symmetry. */
static const char SYMMETRIC_SET[] = "time: discrete\nQ: 1\nR: 1\nK0: [[0.46, 0]]\nsystems:\n"
                                    "  - {A: [[-0.3, 0], [-1.5, -0.9]], B: [[-0.8], [2.4]]}\n"
                                    "  - {A: [[-0.3, 0], [-1.5, -0.9]], B: [[0.8], [-2.4]]}\n";

static const char SCALAR[] = "time: discrete\nparameters: {b: {uniform: [0.5, 1.5]}}\n"
                             "A: [[1.2]]\nB: [[b]]\nQ: 1\nR: 1\n";

static double width_of(const global_search *search) {
    const enclosure *optimum = &global_result_of(search)->optimum;
    return enclosure_upper(optimum) - enclosure_lower(optimum);
}

/* Takes the reference to the section. */
static bool accepts(json_t *section, const drlqr_instance *instance, const gain_ellipsoid *region) {
    const budget limits = test_budget();
    global_result proved;
    drlqr_error error;
    const bool accepted =
        global_check(&proved, section, instance, region, -INFINITY, &limits, &error);
    global_result_clear(&proved);
    json_decref(section);
    return accepted;
}

static global_search *narrowed(const drlqr_instance *instance, double epsilon, int threads) {
    budget limits = test_budget();
    limits.threads = threads;
    global_search *search = global_open(instance, NULL, &limits);
    global_narrow(search, epsilon, 5, &limits);
    return search;
}

START_TEST(finds_the_better_minimum_and_narrows_with_effort) {
    drlqr_instance *instance = example_instance("two-minima");
    const budget limits = test_budget();
    global_search *search = global_open(instance, NULL, &limits);
    const global_result *result = global_result_of(search);
    const double first = width_of(search);
    global_narrow(search, 0.01, 0.05, &limits);
    ck_assert(!result->narrow && strstr(result->reason, "effort") && width_of(search) < first);
    assert_encloses(&result->optimum, GLOBAL_MINIMUM, 1e-10);
    ck_assert(accepts(global_certificate(search), instance, NULL));

    global_narrow(search, 0.01, INFINITY, &limits);
    ck_assert(result->narrow && width_of(search) <= 0.01);
    assert_encloses(&result->optimum, GLOBAL_MINIMUM, 1e-10);
    ck_assert_double_eq_tol(result->best_gain[0], GLOBAL_MINIMIZER[0], 1e-4);
    ck_assert(accepts(global_certificate(search), instance, NULL));

    enclosure cost;
    enclosure_init(&cost);
    enclosure_set_doubles(&cost, LOCAL_COST - 1e-6, LOCAL_COST + 1e-6);
    json_t *document = json_object();
    global_add_json(document, result, &cost, instance);
    ck_assert_str_eq(string_at(document, "global.suboptimal.verdict"), "proved");
    assert_encloses_at(document, "gap", LOCAL_COST - GLOBAL_MINIMUM, 0);
    json_decref(document);
    enclosure_clear(&cost);
    global_close(search);
    drlqr_instance_free(instance);
}

START_TEST(brackets_the_pendulum) {
    drlqr_instance *instance = example_instance("pendulum");
    global_search *search = narrowed(instance, 1, 2);
    ck_assert_double_le(width_of(search), 1);
    assert_encloses(&global_result_of(search)->optimum, 7914.3095828, 1e-10);
    global_close(search);
    drlqr_instance_free(instance);
}

START_TEST(threads_do_not_change_the_certificate) {
    drlqr_instance *instance = inline_instance(SYMMETRIC_SET);
    global_search *one = narrowed(instance, 0, 1), *three = narrowed(instance, 0, 3);
    json_t *first = global_certificate(one), *second = global_certificate(three);
    ck_assert(global_result_of(one)->narrow && json_equal(first, second));
    json_decref(first);
    ck_assert(accepts(second, instance, NULL));
    global_close(one);
    global_close(three);
    drlqr_instance_free(instance);
}

static json_t *with_number(const global_search *search, const char *path, double number) {
    json_t *section = global_certificate(search);
    char *digits = string_printf("%.17g", number);
    ck_assert_int_eq(json_string_set(json_at(section, path), digits), 0);
    free(digits);
    return section;
}

static json_t *with_text(const global_search *search, const char *path, const char *content) {
    json_t *section = global_certificate(search);
    ck_assert_int_eq(json_string_set(json_at(section, path), content), 0);
    return section;
}

START_TEST(rejects_altered_certificates) {
    drlqr_instance *instance = inline_instance(SCALAR);
    global_search *search = narrowed(instance, 0, 1);
    json_t *section = global_certificate(search);
    const double lower = number_at(section, "lower"), upper = number_at(section, "upper");
    ck_assert(accepts(with_number(search, "lower", lower - 1), instance, NULL));
    ck_assert(!accepts(with_number(search, "lower", (lower + upper) / 2), instance, NULL));
    ck_assert(!accepts(with_number(search, "upper", (lower + upper) / 2), instance, NULL));
    ck_assert(!accepts(with_number(search, "lower", NAN), instance, NULL));
    ck_assert(!accepts(with_number(search, "gain.0", 0), instance, NULL));
    ck_assert(!accepts(with_number(search, "branching.states.0", 0), instance, NULL));
    ck_assert(!accepts(with_text(search, "branching.start_plan", "g"), instance, NULL));

    /* A start region that leaves out the minimizer, and one shrunk by a little. */
    const double left = number_at(section, "branching.start_lower.0");
    const double right = number_at(section, "branching.start_upper.0");
    for (int tenths = 1; tenths < 10; tenths += 8) {
        const double moved = left + tenths * (right - left) / 10;
        ck_assert(!accepts(with_number(search, "branching.start_upper.0", moved), instance, NULL));
    }

    /* Each leaf in turn loses its plan, or goes altogether. */
    const char *tree = string_at(section, "branching.tree");
    ck_assert_ptr_nonnull(strchr(tree, '/'));
    for (const char *end = strchr(tree, '.'); end; end = strchr(end + 1, '.')) {
        const char *start = end;
        while (start[-1] != '.' && start[-2] != '/')
            start--;
        for (int gone = 0; gone < 2; gone++) {
            char *shorter = string_printf("%.*s%s", (int)(start - tree), tree, end + gone);
            ck_assert(!accepts(with_text(search, "branching.tree", shorter), instance, NULL));
            free(shorter);
        }
    }
    json_object_set_new(section, "confined", json_true());
    ck_assert(!accepts(section, instance, NULL));
    ck_assert(!accepts(json_array(), instance, NULL));
    global_close(search);
    drlqr_instance_free(instance);
}

START_TEST(rejects_what_it_would_not_check) {
    drlqr_instance *instance =
        inline_instance("time: discrete\nA: [[0.5]]\nB: [[1]]\nQ: 1\nR: 1\n");
    global_search *search = narrowed(instance, 0, 1);
    for (int inner = 0; inner < 2; inner++) {
        json_t *section = global_certificate(search);
        json_object_set_new(inner ? json_at(section, "branching") : section, "unique", json_true());
        ck_assert(!accepts(section, instance, NULL));
    }
    ck_assert(!accepts(with_number(search, "upper", INFINITY), instance, NULL));
    global_close(search);
    drlqr_instance_free(instance);
}

START_TEST(a_start_plan_may_not_use_bounds_that_hold_only_in_a_box) {
    drlqr_instance *instance =
        inline_instance("time: discrete\nA: [[0.5]]\nB: [[1]]\nQ: 1\nR: 1\n");
    global_search *search = narrowed(instance, 0, 1);
    ck_assert(accepts(with_text(search, "branching.start_plan", "A"), instance, NULL));
    ck_assert(!accepts(with_text(search, "branching.start_plan", "BjAeA"), instance, NULL));
    global_close(search);
    drlqr_instance_free(instance);
}

START_TEST(confines_only_a_unique_minimizer) {
    const budget limits = test_budget();
    const double shape[] = {20, 0, 0, 20}, tighter[] = {1e3, 0, 0, 1e3};
    drlqr_instance *instance = example_instance("two-minima");
    global_search *search = global_open(instance, NULL, &limits);
    const gain_ellipsoid local = {(const double[]){0.46, -0.003}, shape};
    const gain_ellipsoid region = {GLOBAL_MINIMIZER, shape}, smaller = {GLOBAL_MINIMIZER, tighter};
    ck_assert(!global_confine(search, &local, -INFINITY, 1, &limits));
    ck_assert(global_confine(search, &region, -INFINITY, 5, &limits));
    assert_encloses(&global_result_of(search)->optimum, GLOBAL_MINIMUM, 1e-10);
    ck_assert(accepts(global_certificate(search), instance, &region));
    ck_assert(!accepts(global_certificate(search), instance, &smaller));
    global_close(search);
    drlqr_instance_free(instance);

    instance = inline_instance(SYMMETRIC_SET);
    search = global_open(instance, NULL, &limits);
    const gain_ellipsoid half = {global_result_of(search)->best_gain, shape};
    ck_assert_double_gt(fabs(half.centre[0]), 0.1);
    ck_assert(!global_confine(search, &half, -INFINITY, 0.1, &limits));
    global_close(search);
    drlqr_instance_free(instance);
}

static const struct {
    const char *yaml;
    const char *reason; /* a word of it, or NULL when the bracket must be narrow */
} CASES[] = {
    {"A: [[1.2]]\nB: [[b]]\nQ: 1\nR: 1\nK0: [[-3]]\n", NULL},
    {"A: [[1, 0.2], [0, 1]]\nB: [[0], [b]]\nQ: [[1, 0], [0, 0]]\nR: 1\n", NULL},
    {"A: [[1, 0.2], [0, 1]]\nB: [[0], [b]]\nQ: 1e14\nR: 1e14\n", NULL},
    {"A: [[1, 1e5], [1e-7*b, 1]]\nB: [[0], [0.1*b]]\nQ: 1\nR: 1\n", NULL},
    {"A: [[1.3*(b - 0.5)^40 + 0.2]]\nB: [[1]]\nQ: 1\nR: 1\n", NULL},
    {"A: [[1, 0.2], [0, 1]]\nB: [[0], [b]]\nQ: 1\nR: 1\nSigma_w: [[0, 0], [0, 1]]\n", "singular"},
    {"A: [[0.5]]\nB: [[b]]\nQ: 0\nR: 1\nK0: [[0]]\n", NULL},
    {"A: [[1.2]]\nB: [[b - 1]]\nQ: 1\nR: 1\n", "stabilize"},
};

START_TEST(narrows_or_says_why_not) {
    char *yaml =
        string_printf("time: discrete\nparameters: {b: {uniform: [0.5, 1.5]}}\n%s", CASES[_i].yaml);
    drlqr_instance *instance = inline_instance(yaml);
    global_search *search = narrowed(instance, 0, 1);
    const global_result *result = global_result_of(search);
    ck_assert(result->narrow == !CASES[_i].reason);
    ck_assert(result->narrow || strstr(result->reason, CASES[_i].reason));
    ck_assert(accepts(global_certificate(search), instance, NULL));
    ck_assert(!accepts(with_number(search, "lower", 1e300), instance, NULL));
    global_close(search);
    drlqr_instance_free(instance);
    free(yaml);
}

/* The rare system needs a gain above 0.9, which the common one does not want. */
START_TEST(brackets_an_optimum_beside_the_edge_of_stability) {
    drlqr_instance *instance = inline_instance("time: discrete\nQ: 1\nR: 1\nsystems:\n"
                                               "  - {A: [[0.1]], B: [[1]], weight: 0.9999}\n"
                                               "  - {A: [[1.9]], B: [[1]], weight: 0.0001}\n");
    double least = INFINITY;
    for (int i = 1; i < 20000; i++) {
        const double k = 0.9 + i * 1e-6;
        least = fmin(least, (1 + k * k) *
                                (0.9999 / (1 - pow(0.1 - k, 2)) + 0.0001 / (1 - pow(1.9 - k, 2))));
    }
    global_search *search = narrowed(instance, 0, 1);
    ck_assert(global_result_of(search)->narrow);
    assert_encloses(&global_result_of(search)->optimum, least, 1e-7);
    ck_assert(accepts(global_certificate(search), instance, NULL));
    global_close(search);
    drlqr_instance_free(instance);
}

/* At the centre of Theta the loop is deadbeat, which hides how dear its ends are. The mean of
 * (1 + k^2) / (1 - (p - k)^2) over p is a difference of inverse hyperbolic tangents. */
START_TEST(divides_a_range_whose_centre_is_calm) {
    static const double ranges[][2] = {{0.5, 2.3}, {0, 1.9}, {0.2, 2.1}};
    const double low = ranges[_i][0], high = ranges[_i][1];
    char *yaml = string_printf("time: discrete\nparameters: {p: {uniform: [%g, %g]}}\n"
                               "A: p\nB: 1\nQ: 1\nR: 1\n",
                               low, high);
    double least = INFINITY;
    for (int i = 1; i < 50000; i++) {
        const double k = high - 1 + i * (2 + low - high) / 50000;
        least = fmin(least, (1 + k * k) * (atanh(high - k) - atanh(low - k)) / (high - low));
    }
    drlqr_instance *instance = inline_instance(yaml);
    global_search *search = narrowed(instance, 0, 1);
    ck_assert(global_result_of(search)->narrow);
    assert_encloses(&global_result_of(search)->optimum, least, 1e-8);
    global_close(search);
    drlqr_instance_free(instance);
    free(yaml);
}

START_TEST(cancelling_leaves_a_valid_bracket) {
    drlqr_instance *instance = example_instance("cartpole");
    volatile sig_atomic_t cancel = _i == 0;
    budget limits = test_budget();
    limits.cancel = &cancel;
    global_search *search = global_open(instance, NULL, &limits);
    cancel = 1;
    global_narrow(search, 1, INFINITY, &limits);
    const global_result *result = global_result_of(search);
    ck_assert(result->cut_short && !result->narrow && strstr(result->reason, "time"));
    assert_encloses(&result->optimum, 8117.3094257, 1e-10);
    ck_assert(_i == 0 || enclosure_lower(&result->optimum) > 7721.9);
    ck_assert(accepts(global_certificate(search), instance, NULL));
    global_close(search);
    drlqr_instance_free(instance);
}

START_TEST(a_false_forecast_does_not_reach_the_result) {
    drlqr_instance *instance = example_instance("two-minima");
    const budget limits = test_budget();
    global_search *search = global_open(instance, NULL, &limits);
    const double first = width_of(search);
    search->tree.nodes[0].plan = plan_coarsest(&search->atlas);
    tree_set_bound(&search->tree, 0, LOCAL_COST);
    global_narrow(search, 0.01, 1, &limits);
    ck_assert_ptr_nonnull(strstr(global_result_of(search)->reason, "did not pass its check"));
    ck_assert_double_eq_tol(width_of(search), first, 1e-6);
    ck_assert(accepts(global_certificate(search), instance, NULL));
    global_close(search);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_false_forecast_does_not_reach_the_result);
    tcase_add_test(tests, finds_the_better_minimum_and_narrows_with_effort);
    tcase_add_test(tests, brackets_the_pendulum);
    tcase_add_test(tests, threads_do_not_change_the_certificate);
    tcase_add_test(tests, rejects_altered_certificates);
    tcase_add_test(tests, rejects_what_it_would_not_check);
    tcase_add_test(tests, a_start_plan_may_not_use_bounds_that_hold_only_in_a_box);
    tcase_add_test(tests, confines_only_a_unique_minimizer);
    tcase_add_loop_test(tests, narrows_or_says_why_not, 0, COUNT_OF(CASES));
    tcase_add_test(tests, brackets_an_optimum_beside_the_edge_of_stability);
    tcase_add_loop_test(tests, divides_a_range_whose_centre_is_calm, 0, 3);
    tcase_add_loop_test(tests, cancelling_leaves_a_valid_bracket, 0, 2);
}
