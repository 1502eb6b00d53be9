/* An instance from arrays is the instance of the same file, and arrays come back out of results. */
#include <math.h>
#include <stdlib.h>

#include "drlqr/drlqr.h"
#include "tests/support/support.h"

static drlqr_error error;

/* Two systems with 2 states, and a B that they share. */
static drlqr_draft *stack_draft(void) {
    const double a[] = {0.5, 0.1, 0, 0.3, 0.6, -0.1, 1e-7, 0.2}, b[] = {0, 1};
    drlqr_draft *draft = drlqr_draft_new();
    drlqr_draft_set_array(draft, "A", 3, (size_t[]){2, 2, 2}, a, &error);
    drlqr_draft_set_array(draft, "B", 1, (size_t[]){2}, b, &error);
    drlqr_draft_set_array(draft, "R", 0, NULL, &(double){0.1}, &error);
    drlqr_draft_set(draft, "Q.diag.0", "q", &error);
    drlqr_draft_set(draft, "Q.diag.1", "1/3", &error);
    drlqr_draft_set(draft, "constants.q", "2", &error);
    drlqr_draft_set(draft, "time", "discrete", &error);
    return draft;
}

/* Frees the instance. */
static drlqr_result *certify(drlqr_instance *instance, const char *override) {
    ck_assert_msg(instance, "%s", error.message);
    drlqr_options *options;
    drlqr_result *result;
    drlqr_options_new(&options, "certify", &error);
    drlqr_options_set(options, "set", override, &error);
    drlqr_options_set_array(options, "gain", 2, (size_t[]){1, 2}, (double[]){0.1, 0.2}, &error);
    drlqr_options_add_instance(options, instance, &error);
    ck_assert_msg(drlqr_run(&result, options, NULL, &error) == DRLQR_OK, "%s", error.message);
    drlqr_options_free(options);
    drlqr_instance_free(instance);
    return result;
}

static drlqr_result *certify_draft(const char *override) {
    drlqr_draft *draft = stack_draft();
    drlqr_instance *instance;
    drlqr_instance_build(&instance, draft, &error);
    drlqr_draft_free(draft);
    return certify(instance, override);
}

START_TEST(a_draft_means_what_the_file_means) {
    const char *file = "{constants: {q: 7}, time: discrete, B: [[0], [1]], R: 1/10,"
                       " Q: [[q, 0], [0, 1/3]], systems: [{A: [[0.5, 1/10], [0, 0.3]]},"
                       " {A: [[0.6, -0.1], [1e-7, 0.2]]}]}";
    drlqr_result *built = certify_draft("q=5");
    drlqr_result *read = certify(drlqr_instance_parse(file, "instance", &error), "q=5");
    ck_assert_str_eq(drlqr_result_json(built), drlqr_result_json(read));
    drlqr_result_free(built);
    drlqr_result_free(read);
}
END_TEST

START_TEST(a_refused_value_spoils_the_draft) {
    static const char *const keys[] = {"time", "time.x", "Q.diag.3", "Q.diag.x", "Q", "\xff", "S"};
    drlqr_draft *draft = stack_draft();
    const double value = keys[_i][0] == 'S' ? NAN : 1;
    ck_assert_int_eq(drlqr_draft_set_array(draft, keys[_i], 0, NULL, &value, &error),
                     DRLQR_BAD_VALUE);
    drlqr_instance *instance;
    ck_assert_int_eq(drlqr_instance_build(&instance, draft, &error), DRLQR_BAD_USAGE);
    ck_assert_ptr_null(instance);
    drlqr_draft_free(draft);
}
END_TEST

START_TEST(arrays_come_out_of_a_result) {
    drlqr_result *result = certify_draft("q=2");
    size_t shape[DRLQR_MAX_RANK];
    double values[2];
    ck_assert_int_eq(drlqr_result_shape(shape, result, "K"), 2);
    ck_assert(shape[0] == 1 && shape[1] == 2);
    ck_assert_int_eq(drlqr_result_array(values, 2, result, "K", &error), DRLQR_OK);
    ck_assert(values[0] == 0.1 && values[1] == 0.2);
    ck_assert_int_eq(drlqr_result_array(values, 1, result, "K", &error), DRLQR_BAD_VALUE);
    ck_assert_int_eq(drlqr_result_array(values, 1, result, "cost.upper", &error), DRLQR_OK);
    ck_assert(values[0] == strtod(drlqr_result_string(result, "cost.upper"), NULL));
    ck_assert_int_eq(drlqr_result_array(values, 1, result, "command", &error), DRLQR_NOT_FOUND);
    ck_assert_int_eq(drlqr_result_shape(shape, result, "cost"), -1);
    ck_assert_int_eq(drlqr_result_shape(shape, result, "absent"), -1);
    drlqr_result_free(result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_draft_means_what_the_file_means);
    tcase_add_loop_test(tests, a_refused_value_spoils_the_draft, 0, 7);
    tcase_add_test(tests, arrays_come_out_of_a_result);
}
