/* The checker's reader of instances, against the reader of users' files. */
#include "src/problem/plain.h"

#include <glob.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "tests/support/support.h"

#define WEIGHTS "Q: 1\nR: 1\n"
#define DISCRETE "time: discrete\n" WEIGHTS
#define TWO_STATES "A: [[0.5, 0.1], [0, 0.4]]\nB: [[1], [0.5]]\n"
#define LONG(x) "(sin(" x ") + cos(" x ")^2 + exp(" x ")/7 + tanh(" x ")*" x " + sqrt(" x " + 3))"

static const char *const INSTANCES[] = {
    DISCRETE "name: \"Na\\u00efve \\\"\\\\ \\U0001F600: #1\"\nA: 1/3\nB: pi\nK0: -1e-30\n",
    DISCRETE TWO_STATES "uncertainty: {ball: 0.01}\n",
    DISCRETE TWO_STATES "uncertainty: {ball: {radius: sqrt(2)/100, norm: spectral}}\n",
    DISCRETE "systems: [{A: 0.5, B: 1, weight: 1}, {A: exp(-1), B: -2, weight: 2}]\n",
    "time: continuous\ndt: 1/30\ndiscretization: tustin\n" WEIGHTS TWO_STATES,
    "time: continuous\ndt: 0.1\ndiscretization: euler\n" TWO_STATES
    "Q: [[1, 1], [1, 1]]\nR: 2\nS: [[0.1], [0.1]]\nSigma_w: [[0, 0], [0, 1]]\n",
    "time: discrete\n" TWO_STATES "Q: [[1, 1], [1, 0.9999999]]\nR: 0\n",
    DISCRETE "parameters:\n  _e1: {triangular: [0, 0.2, 1]}\n  b: {log_uniform: [1, 2]}\n"
             "  c: {truncated_normal: {mean: 0, std: 1, lower: -1, upper: 1}}\n"
             "A: _e1*c\nB: b\n",
    DISCRETE "constants: {j: " LONG("1") ", k: " LONG(
        "j") "}\n"
             "parameters: {p: {uniform: [0, k]}}\n"
             "definitions: {q: " LONG("p") ", r: " LONG("q") "}\nA: sin(r)\nB: k\n",
};

static char *written(const drlqr_instance *instance) {
    text out = {0};
    instance_append_yaml(&out, instance);
    return text_take(&out);
}

static void assert_same_system(const drlqr_instance *left, const drlqr_instance *right) {
    double *point = doubles_new(domain_dimension(left));
    random_stream stream = random_open(1, RANDOM_TESTS, 0, 0, 0);
    domain_sampler *sampler = domain_sampler_new(left);
    domain_draw(point, sampler, &stream);
    arb_mat_t first, second;
    arb_mat_init(first, left->nx, left->nx + left->nu);
    arb_mat_init(second, left->nx, left->nx + left->nu);
    ck_assert(domain_system_ball(first, left, point, 128));
    ck_assert(domain_system_ball(second, right, point, 128));
    ck_assert(arb_mat_overlaps(first, second));
    arb_mat_clear(first);
    arb_mat_clear(second);
    domain_sampler_free(sampler);
    free(point);
}

/* Takes over the instance. */
static void assert_reads_back(drlqr_instance *instance) {
    drlqr_error error;
    char *source = written(instance);
    drlqr_instance *plain = instance_from_plain(source, "plain", &error);
    ck_assert_msg(plain != NULL, "%s\n%.2000s", error.message, source);
    drlqr_instance *general = inline_instance(source);
    char *by_plain = written(plain), *by_general = written(general);
    ck_assert_str_eq(by_plain, by_general);
    ck_assert(plain->domain == instance->domain && plain->time == instance->time);
    ck_assert(plain->cost_kind == instance->cost_kind && plain->noise_kind == instance->noise_kind);
    assert_same_system(instance, plain);
    free(source);
    free(by_plain);
    free(by_general);
    drlqr_instance_free(plain);
    drlqr_instance_free(general);
    drlqr_instance_free(instance);
}

START_TEST(what_is_written_reads_back) {
    assert_reads_back(inline_instance(INSTANCES[_i]));
}
END_TEST

START_TEST(every_example_reads_back) {
    glob_t found;
    ck_assert_int_eq(glob("examples/*.yaml", 0, NULL, &found), 0);
    ck_assert_int_eq(glob("examples/plants/*.yaml", GLOB_APPEND, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        drlqr_error error;
        drlqr_instance *instance = drlqr_instance_read(found.gl_pathv[i], NULL, 0, &error);
        ck_assert_msg(instance != NULL, "%s", error.message);
        assert_reads_back(instance);
    }
    globfree(&found);
}
END_TEST

/* Only K0 may be missing. */
START_TEST(a_text_that_stops_early_is_refused) {
    drlqr_instance *instance = inline_instance(INSTANCES[_i]);
    char *source = written(instance);
    const char *gain = strstr(source, "K0:");
    for (size_t length = strlen(source); length-- > 0;) {
        source[length] = '\0';
        drlqr_instance *part = instance_from_plain(source, "part", NULL);
        ck_assert_msg(!part || source + length == gain, "%s", source);
        drlqr_instance_free(part);
    }
    free(source);
    drlqr_instance_free(instance);
}
END_TEST

/* An instance, a piece of its written form, what replaces that, and the complaint. */
static const struct {
    int instance;
    const char *before, *after, *complaint;
} FAULTS[] = {
    {0, "format: 1", "format: 2", "format"},
    {0, "A: [[1/3]]", "A: [[log(-pi)]]", "finite constant"},
    {0, "A: [[1/3]]", "A: [[1/3]] # [[2]]", "]]"},
    {0, "A: [[1/3]]", "A: [[1/3], [1]]", "]]"},
    {0, "B: [[pi]]", "B: [[b]]", "b"},
    {0, "Q: [[1]]", "Q: [[-1]]", "indefinite"},
    {0, "S: [[0]]", "S: [[2]]", "indefinite"},
    {0, "Sigma_w: [[1]]", "Sigma_w: [[-1]]", "indefinite"},
    {0, "K0:", "K0: [[0]]\nK0:", "follow K0"},
    {1, "radius: 0.01", "radius: -0.01", "positive"},
    {1, "frobenius", "nuclear", "frobenius"},
    {1, "Q: [[1, 0]", "Q: [[1, 0.5]", "symmetric"},
    {3, "weight: 1/3", "weight: 1/4", "sum to 1"},
    {3, "weight: 1/3", "weight: 0", "positive"},
    {3, "weight: 1/3", "weight: 1/pi", "rational"},
    {4, "dt: 1/30", "dt: 0", "positive"},
    {4, "tustin", "foh", "tustin"},
    {7, "  b:", "  c:", "twice"},
    {7, "  b:", "  b b:", "not a name"},
    {7, "lower: 1,", "lower: 0,", "law"},
    {7, "lower: 1,", "lower: 2,", "law"},
    {7, "lower: 1,", "lower: _e1,", "finite constant"},
    {7, "mode: 0.2", "mode: 2", "law"},
    {7, "mode: 0.2", "mode: 20 + (1e200*pi - pi*1e200)", "law"},
    {7, "  b:", "  pi:", "not a name"},
    {0, "A: [[1/3]]", "A: [[-5+\r\t1/3]]", "control character"},
    {7, "std: 1", "std: 0", "positive"},
    {7, "log_uniform", "cauchy", "not known"},
    {7, "R: [[1]]", "R: [[b]]", "finite constant"},
    {7, "Q:", "ball: {radius: 1, norm: spectral}\nQ:", "no parameters"},
};

START_TEST(what_a_proof_assumes_is_checked) {
    drlqr_instance *instance = inline_instance(INSTANCES[FAULTS[_i].instance]);
    char *source = written(instance);
    const char *place = strstr(source, FAULTS[_i].before);
    ck_assert_msg(place != NULL, "%s", source);
    char *faulty = string_printf("%.*s%s%s", (int)(place - source), source, FAULTS[_i].after,
                                 place + strlen(FAULTS[_i].before));
    drlqr_error error;
    ck_assert_ptr_null(instance_from_plain(faulty, "faulty", &error));
    ck_assert_msg(strstr(error.message, FAULTS[_i].complaint), "%s", error.message);
    free(source);
    free(faulty);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, what_is_written_reads_back, 0, COUNT_OF(INSTANCES));
    tcase_add_test(tests, every_example_reads_back);
    tcase_add_loop_test(tests, a_text_that_stops_early_is_refused, 0, COUNT_OF(INSTANCES));
    tcase_add_loop_test(tests, what_a_proof_assumes_is_checked, 0, COUNT_OF(FAULTS));
}
