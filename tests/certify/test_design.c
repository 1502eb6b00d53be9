/* `design`, through the program. */
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "src/base/memory.h"
#include "tests/support/support.h"

#define UNIT "{uniform: [0, 1]}"
#define SCALAR(law) "parameters: {a: " law "}\ntime: discrete\nA: a\nB: 1\nQ: 1\n"

static run_result design(const char *yaml, const char *options, int status) {
    write_file("plant.yaml", yaml);
    run_result run = run_program("design plant.yaml --json %s", options);
    ck_assert_msg(run.status == status, "status %d\n%s%s", run.status, run.out, run.err);
    return run;
}

static void expect_status(int status, const char *arguments) {
    run_result run = run_program("%s", arguments);
    ck_assert_msg(run.status == status, "%s: %d\n%s%s", arguments, run.status, run.out, run.err);
    run_result_clear(&run);
}

static double scalar_cost(double k) {
    return (1 + k * k) * (atanh(1.6 - k) - atanh(0.4 - k)) / 1.2;
}

START_TEST(the_gain_is_the_minimizer_and_its_certificate_passes) {
    run_result run = design(SCALAR("{uniform: [0.4, 1.6]}") "R: 1\nK0: 5\n", "--certificate c", 0);
    const double k = number_at(run.json, "K.0.0"), cost = scalar_cost(k);
    ck_assert(scalar_cost(k - 1e-6) > cost && scalar_cost(k + 1e-6) > cost);
    ck_assert_str_eq(string_at(run.json, "stabilizes.verdict"), "proved");
    assert_encloses_at(run.json, "cost", cost, 1e-13);
    assert_encloses_at(run.json, "J_star", cost, 1e-13);
    ck_assert_double_le(number_at(run.json, "gap.upper"), 1e-4 * cost);
    run_result checked = run_program("recheck c --json");
    ck_assert_int_eq(checked.status, 0);
    ck_assert_double_eq(number_at(checked.json, "K.0.0"), k);
    run_result_clear(&checked);
    run_result_clear(&run);
}
END_TEST

START_TEST(each_format_holds_the_gain_to_the_last_bit) {
    static const char *const endings[] = {"npy", "mat", "csv"};
    char *option = string_printf("--out K.%s", endings[_i]);
    run_result run = design("time: discrete\nA: [[1, 0.3, 0], [0, 0.9, 1], [0.1, 0, 0.5]]\n"
                            "B: [[1, 0], [0, 0.2], [0.5, 1]]\nQ: 1\nR: 1\n",
                            option, 0);
    run_result read = run_program("certify plant.yaml --json --strict --gain K.%s", endings[_i]);
    ck_assert_msg(read.status == 0, "%s", read.err);
    ck_assert(json_equal(json_object_get(run.json, "K"), json_object_get(read.json, "K")));
    run_result_clear(&read);
    run_result_clear(&run);
    free(option);
}
END_TEST

START_TEST(a_text_format_reads_back_as_the_doubles) {
    run_result run =
        design(SCALAR("{uniform: [0.4, 1.6]}") "R: 1\n", _i ? "--out K.h" : "--out K.json", 0);
    char *content = read_file(_i ? "K.h" : "K.json");
    const char *entry = strrchr(content, _i ? '{' : '[') + 1;
    ck_assert_double_eq(strtod(entry, NULL), number_at(run.json, "K.0.0"));
    ck_assert_ptr_nonnull(strstr(content, _i ? "static const double K[1][1] = {" : "{\"K\": ["));
    free(content);
    run_result_clear(&run);
}
END_TEST

/* The optimum of the bulk is near 0.3, but the tail at 1.7 needs more than 0.7. With nine
 * parameters, no node of a quadrature rule is near the corner that fails. */
START_TEST(the_gain_holds_on_a_rare_corner) {
    static const char *const plants[] = {
        SCALAR("{truncated_normal: {mean: 0.5, std: 0.05, range: [0.3, 1.7]}}") "R: 1\n",
        "time: discrete\nA: (a + b + c + d + e + f + g + h + i)/5 - 0.4\nB: 1\nQ: 1\nR: 1\n"
        "parameters: {a: " UNIT ", b: " UNIT ", c: " UNIT ", d: " UNIT ", e: " UNIT ", f: " UNIT
        ", g: " UNIT ", h: " UNIT ", i: " UNIT "}\n"};
    run_result run = design(plants[_i], "", 0);
    const double k = number_at(run.json, "K.0.0"), least = _i ? 0.4 : 0.7;
    ck_assert_msg(k > least && k < least + 0.1, "%g", k);
    run_result_clear(&run);
}
END_TEST

START_TEST(no_gain_is_written_unless_it_is_proved) {
    static const char *const plants[] = {
        SCALAR("{uniform: [0, 2.5]}") "R: 1\n",
        SCALAR("{uniform: [0, 2.5]}") "R: 1\nK0: 1\n",
        "time: discrete\nA: 2\nB: 0\nQ: 1\nR: 1\n",
    };
    run_result run = design(plants[_i], "--out unproved.csv --certificate c --margin", 1);
    ck_assert_str_ne(string_at(run.json, "stabilizes.verdict"), "proved");
    ck_assert_int_ne(access("unproved.csv", F_OK), 0);
    ck_assert(_i != 2 || strstr(string_at(run.json, "notes.0"), "No stabilizing gain exists"));
    expect_status(0, "recheck c");
    expect_status(0, "certify plant.yaml");
    expect_status(1, "certify plant.yaml --strict");
    run_result_clear(&run);
}
END_TEST

START_TEST(a_file_that_cannot_be_written_is_refused) {
    write_file("plant.yaml", SCALAR("{uniform: [0.4, 1.6]}") "R: 1\n");
    expect_status(2, "design plant.yaml --out K.xlsx");
    expect_status(2, "design plant.yaml --out missing/K.csv");
    expect_status(2, "design plant.yaml --out K.json --certificate K.json");
}
END_TEST

START_TEST(a_width_gives_what_a_file_of_that_width_does) {
    static const char *const commands[] = {"design", "certify --margin", "audit",
                                           "train --eta 0.01 --steps 3 --batch 2"};
    static const char *const keys[] = {"cost", "margin", "quantities", "trials"};
    write_file("wide.yaml", SCALAR("{triangular: [0.6, 0.8, 1.4]}") "R: 1\nK0: 0.6\n");
    write_file("half.yaml", SCALAR("{triangular: [0.8, 0.9, 1.2]}") "R: 1\nK0: 0.6\n");
    run_result scaled = run_program("%s wide.yaml --width 0.5 --json", commands[_i]);
    run_result written = run_program("%s half.yaml --json", commands[_i]);
    ck_assert_ptr_nonnull(json_object_get(written.json, keys[_i]));
    ck_assert(json_equal(json_object_get(scaled.json, keys[_i]),
                         json_object_get(written.json, keys[_i])));
    run_result_clear(&scaled);
    run_result_clear(&written);
}
END_TEST

/* On one system the optimal gain has no gradient, so only rounding could refute the hypothesis. */
START_TEST(the_rounding_of_a_chosen_start_decides_no_hypothesis) {
    write_file("one.yaml", "time: continuous\ndt: 0.02\nA: [[0, 1], [9.8, -0.1]]\nB: [[0], [1]]\n"
                           "Q: 1\nR: 1\n");
    run_result run = run_program("audit one.yaml --json");
    ck_assert_str_eq(string_at(run.json, "hypotheses.k0_gradient.verdict"), "proved");
    run_result_clear(&run);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_gain_is_the_minimizer_and_its_certificate_passes);
    tcase_add_loop_test(tests, each_format_holds_the_gain_to_the_last_bit, 0, 3);
    tcase_add_loop_test(tests, a_text_format_reads_back_as_the_doubles, 0, 2);
    tcase_add_loop_test(tests, the_gain_holds_on_a_rare_corner, 0, 2);
    tcase_add_loop_test(tests, no_gain_is_written_unless_it_is_proved, 0, 3);
    tcase_add_test(tests, a_file_that_cannot_be_written_is_refused);
    tcase_add_loop_test(tests, a_width_gives_what_a_file_of_that_width_does, 0, 4);
    tcase_add_test(tests, the_rounding_of_a_chosen_start_decides_no_hypothesis);
}
