#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "src/base/memory.h"
#include "tests/support/support.h"
#include "verify/jobs/sweep.h"

/* The loop is x -> (a - b / 4) x, with a in 0.5 +- 0.1 at width 1. So it is stable below the
 * width 7.5, and diam is 0.2 times the width. */
static void write_plant(void) {
    write_file("plant.yaml", "time: discrete\nparameters: {a: {uniform: [0.4, 0.6]}}\n"
                             "constants: {b: 1}\nA: a\nB: b\nQ: 1\nR: 1\nK0: 0.25\n");
}

static const char *const ranges[][2] = {
    {"k=1,-2.50,3e-400", "1 -2.5 3e-400 "},
    {"k=-0.1:0.2:4", "-0.1 0 0.1 0.2 "},
    {"width=1:0:4", "1 0.666666666667 0.333333333333 0 "},
    {"epsilon=1e-2:100:5:log", "0.01 0.1 1 10 100 "},
    {"delta=0.01:0.02:3:log", "0.01 0.0141421356237 0.02 "},
};

START_TEST(values_are_exact_decimals) {
    sweep_axis axis;
    text values = {0};
    ck_assert(sweep_axis_read(&axis, ranges[_i][0], NULL));
    for (int i = 0; i < axis.count; i++)
        text_printf(&values, "%s ", axis.values[i].digits);
    ck_assert_str_eq(values.data, ranges[_i][1]);
    text_clear(&values);
    sweep_axis_clear(&axis);
}
END_TEST

/* A sweep, and the audit that its last row must equal. */
static const char *const rows[][2] = {
    {"--over epsilon=1,1e-5 --delta 0.1", "--epsilon 1e-5 --delta 0.1"},
    {"--over delta=0.5,1e-3", "--delta 1e-3"},
    {"--over delta=0.5,1e-3 --epsilon 1e-6 --width 1e-3",
     "--delta 1e-3 --epsilon 1e-6 --width 1e-3"},
    {"--over width=1,1e-3 --epsilon 1e-6", "--width 1e-3 --epsilon 1e-6"},
    {"--over b=1,0.9 --width 2", "--set b=0.9 --width 2"},
};

START_TEST(a_row_is_the_audit_of_its_value) {
    write_plant();
    run_result sweep = run_program("sweep plant.yaml %s --json", rows[_i][0]);
    run_result alone = run_program("audit plant.yaml %s --json", rows[_i][1]);
    json_t *row = json_at(sweep.json, "rows.1"), *value;
    const char *key;
    ck_assert_uint_gt(json_object_size(row), 10);
    json_object_foreach(row, key, value) {
        ck_assert_msg(strcmp(key, "value") == 0 ||
                          json_equal(value, json_object_get(alone.json, key)),
                      "%s differs", key);
    }
    run_result_clear(&sweep);
    run_result_clear(&alone);
}
END_TEST

START_TEST(a_method_adds_its_prescription) {
    write_plant();
    run_result run = run_program(
        "sweep plant.yaml --over epsilon=1e-4,1e-5 --method certified --out out --json");
    ck_assert_str_eq(string_at(run.json, "rows.1.prescriptions.certified.guarantee"), "proved");
    ck_assert_ptr_null(json_at(run.json, "rows.1.prescriptions.validated"));
    char *csv = read_file("out/sweep.csv");
    char *fields = string_printf(",%s,%s,%s,proved,",
                                 string_at(run.json, "rows.1.prescriptions.certified.eta"),
                                 string_at(run.json, "rows.1.prescriptions.certified.N"),
                                 string_at(run.json, "rows.1.prescriptions.certified.M"));
    ck_assert_ptr_nonnull(strstr(csv, ",certified_eta,certified_N,certified_M,"));
    ck_assert_ptr_nonnull(strstr(csv, fields));
    free(fields);
    free(csv);
    run_result_clear(&run);
}
END_TEST

static void assert_verdict_at(const char *name, const json_t *width, const char *expected) {
    run_result run = run_program("audit plant.yaml --width %s --json", json_string_value(width));
    const json_t *claim = json_object_get(json_at(run.json, "hypotheses"), name);
    ck_assert_str_eq(
        string_at(claim ? claim : json_object_get(json_at(run.json, "repaired_hypotheses"), name),
                  "verdict"),
        expected);
    run_result_clear(&run);
}

START_TEST(audits_confirm_both_ends_of_each_threshold) {
    write_plant();
    run_result run = run_program("sweep plant.yaml --thresholds --json");
    const char *name;
    json_t *pair;
    ck_assert_uint_eq(json_object_size(json_at(run.json, "thresholds")), 4);
    json_object_foreach(json_at(run.json, "thresholds"), name, pair) {
        ck_assert_double_le(number_at(pair, "upper"), 1.1 * number_at(pair, "lower"));
        assert_verdict_at(name, json_object_get(pair, "lower"), "proved");
        assert_verdict_at(name, json_object_get(pair, "upper"), "refuted");
    }
    assert_encloses_at(run.json, "thresholds.k0_stabilizes", 7.5, 0);
    /* At the centre the optimal cost is (1 + sqrt 65) / 8, and the limit is 1 / (50000 |[A B]|
     * J^6). */
    assert_encloses_at(run.json, "thresholds.heterogeneity",
                       1 / (0.2 * 50000 * sqrt(1.25) * pow((1 + sqrt(65)) / 8, 6)), 1e-3);
    ck_assert_str_eq(string_at(run.json, "no_threshold.k0_gradient.fails_at"), "0");
    ck_assert(json_is_null(json_at(run.json, "applies_at.printed")));
    run_result_clear(&run);
}
END_TEST

START_TEST(out_of_time_every_row_is_there) {
    run_result run = run_program(
        "sweep examples/pendulum.yaml --over width=0:1:3 --thresholds --time-limit 1e-9 --json");
    ck_assert_int_eq(run.status, 0);
    ck_assert(json_is_true(json_at(run.json, "cut_short")));
    ck_assert_str_eq(string_at(run.json, "rows.2.value"), "1");
    run_result_clear(&run);
}
END_TEST

static const char *const refusals[][2] = {
    {"", "--thresholds"},
    {"--over epsilon", "NAME=VALUES"},
    {"--over epsilon=1,,2", "'' is not one"},
    {"--over epsilon=0:1:3", "epsilon must be positive"},
    {"--over delta=0.5,1", "delta is a probability"},
    {"--over width=0:1:3:log", "must be positive"},
    {"--over width=1,-1", "0 or more"},
    {"--over width=1:2", "a:b:count"},
    {"--over width=1:2:2.5", "whole number"},
    {"--over width=1:2:99999999999", "at most 500"},
    {"--over a=1,2", "is a parameter"},
    {"--over bb=1,2", "did you mean 'b'"},
    {"--thresholds --width 2", "leave out --width"},
    {"--over b=1 --precondition", "need --method"},
};

START_TEST(bad_requests_exit_2_with_the_cause) {
    write_plant();
    run_result run = run_program("sweep plant.yaml %s", refusals[_i][0]);
    ck_assert_int_eq(run.status, 2);
    ck_assert_msg(strstr(run.err, refusals[_i][1]), "%s", run.err);
    run_result_clear(&run);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, values_are_exact_decimals, 0, COUNT_OF(ranges));
    tcase_add_loop_test(tests, a_row_is_the_audit_of_its_value, 0, COUNT_OF(rows));
    tcase_add_test(tests, a_method_adds_its_prescription);
    tcase_add_test(tests, audits_confirm_both_ends_of_each_threshold);
    tcase_add_test(tests, out_of_time_every_row_is_there);
    tcase_add_loop_test(tests, bad_requests_exit_2_with_the_cause, 0, COUNT_OF(refusals));
}
