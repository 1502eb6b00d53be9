#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "src/base/memory.h"
#include "tests/support/support.h"

#define CARTPOLE "train examples/cartpole.yaml --json "

static const char SCALAR[] = "time: discrete\nA: [[0.5]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\n";

static bool is_true(const json_t *root, const char *path) {
    ck_assert(json_is_boolean(json_at(root, path)));
    return json_is_true(json_at(root, path));
}

START_TEST(a_step_follows_the_closed_form_gradient) {
    static const char *const methods[] = {"sgd --batch 3", "sa --batch 700", "gd"};
    write_file("scalar.yaml", SCALAR);
    run_result run =
        run_program("train scalar.yaml --json --eta 0.1 --steps 1 --method %s", methods[_i]);
    /* J = (1 + K^2) / (1 - (1/2 - K)^2), whose slope at 0 is -16/9. */
    const double gain = 1.6 / 9;
    ck_assert_double_eq_tol(number_at(run.json, "trials.0.K.0.0"), gain, 1e-14);
    ck_assert_double_eq_tol(number_at(run.json, "trials.0.cost"),
                            (1 + gain * gain) / (1 - pow(0.5 - gain, 2)), 1e-13);
    run_result_clear(&run);
}
END_TEST

START_TEST(gradient_descent_reaches_the_cartpole_optimum) {
    run_result run = run_program(CARTPOLE "--method gd --eta 3e-4 --steps 5e3 --trials 2");
    ck_assert_double_eq_tol(number_at(run.json, "start.cost"), 8155.7689528, 1e-6);
    ck_assert_double_eq_tol(number_at(run.json, "trials.1.cost"), 8117.3094257, 1e-4);
    ck_assert(is_true(run.json, "trials.1.stable"));
    run_result_clear(&run);
}
END_TEST

START_TEST(a_trial_ignores_threads_and_other_trials) {
    static const char *const sizes[] = {"--steps 50 --batch 1", "--steps 20 --batch 5",
                                        "--steps 3 --batch 1100",
                                        "--steps 9 --batch 3 --method sa"};
    run_result one = run_program(CARTPOLE "--eta 1e-6 %s --trials 11 --threads 1", sizes[_i]);
    run_result three = run_program(CARTPOLE "--eta 1e-6 %s --trials 11 --threads 3", sizes[_i]);
    run_result few = run_program(CARTPOLE "--eta 1e-6 %s --trials 1 --threads 2", sizes[_i]);
    run_result reseeded = run_program(CARTPOLE "--eta 1e-6 %s --seed 1", sizes[_i]);
    ck_assert_str_eq(one.out, three.out);
    ck_assert(json_equal(json_at(one.json, "trials.0"), json_at(few.json, "trials.0")));
    ck_assert(number_at(one.json, "trials.0.cost") != number_at(one.json, "trials.1.cost"));
    ck_assert(number_at(one.json, "trials.0.cost") != number_at(reseeded.json, "trials.0.cost"));
    run_result_clear(&one);
    run_result_clear(&three);
    run_result_clear(&few);
    run_result_clear(&reseeded);
}
END_TEST

START_TEST(a_fixed_sample_of_one_learns_that_system_alone) {
    run_result run = run_program("train examples/pendulum.yaml --json --method sa --eta 2e-3 "
                                 "--steps 20000 --batch 1 --trials 4");
    run_result longer = run_program("train examples/pendulum.yaml --json --method sa --eta 2e-3 "
                                    "--steps 21000 --batch 1 --trials 4");
    ck_assert_double_eq_tol(number_at(run.json, "trials.0.K.0.0"),
                            number_at(longer.json, "trials.0.K.0.0"), 1e-6);
    ck_assert(fabs(number_at(run.json, "trials.0.K.0.0") - number_at(run.json, "trials.1.K.0.0")) >
              0.01);
    run_result_clear(&run);
    run_result_clear(&longer);
}
END_TEST

START_TEST(failed_trials_are_kept_and_name_their_system) {
    write_file("edge.yaml", "parameters: {a: {uniform: [0, 1.25]}}\ntime: discrete\nA: [[a]]\n"
                            "B: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\n");
    run_result run =
        run_program("train edge.yaml --json --eta 1e-12 --steps 1 --batch 1 --trials 1000");
    ck_assert_int_eq(run.status, 0);
    ck_assert_uint_eq(json_array_size(json_at(run.json, "trials")), 1000);
    ck_assert_double_eq_tol(number_at(run.json, "summary.failed"), 200, 50);
    for (size_t i = 0; i < 1000; i++) {
        const json_t *trial = json_array_get(json_at(run.json, "trials"), i);
        ck_assert(!is_true(trial, "stable") && json_is_null(json_at(trial, "cost")));
        if (is_true(trial, "failed"))
            ck_assert(strtod(string_at(trial, "unstable_at") + strlen("a = "), NULL) >= 1);
    }
    run_result_clear(&run);
}
END_TEST

START_TEST(annealing_stabilizes_the_cartpole_from_zero) {
    run_result run = run_program(CARTPOLE "--anneal --eta 1e-7 --steps 10 --batch 8");
    ck_assert(is_true(run.json, "trials.0.stable"));
    ck_assert(number_at(run.json, "annealing.rounds") >= 3);
    ck_assert_double_eq(number_at(run.json, "annealing.discount"), 1);
    run_result_clear(&run);
}
END_TEST

START_TEST(the_trajectory_ends_at_the_result) {
    run_result plain = run_program(CARTPOLE "--eta 1e-6 --steps 25 --batch 2 --trials 2");
    run_result run =
        run_program(CARTPOLE "--eta 1e-6 --steps 25 --batch 2 --trials 2 --csv t.csv --every 10");
    ck_assert_str_eq(plain.out, run.out);
    run_result steps = run_shell("cut -d, -f1,2 t.csv | tr '\\n' ' '");
    ck_assert_str_eq(steps.out, "trial,step 0,0 1,0 0,10 1,10 0,20 1,20 0,25 1,25 ");
    char *table = read_file("t.csv");
    ck_assert_double_eq(strtod(strstr(table, "\n1,25,") + strlen("\n1,25,"), NULL),
                        number_at(run.json, "trials.1.cost"));
    free(table);
    run_result_clear(&steps);
    run_result_clear(&plain);
    run_result_clear(&run);
}
END_TEST

START_TEST(a_time_limit_returns_what_is_known) {
    run_result run = run_program(CARTPOLE "--eta 1e-9 --time-limit 0.1 %s",
                                 _i ? "--steps 1e15 --batch 1" : "--steps 1 --batch 1e13");
    ck_assert_int_eq(run.status, 0);
    ck_assert(!is_true(run.json, "finished") && is_true(run.json, "trials.0.stable"));
    run_result_clear(&run);
}
END_TEST

START_TEST(the_printed_prescription_reaches_epsilon_on_a_narrow_domain) {
    write_file("thin.yaml", "parameters: {a: {uniform: [0.5, 0.50000000000003]}}\ntime: discrete\n"
                            "A: [[a]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0.266]]\n");
    run_result audit = run_program("audit thin.yaml --epsilon 1e-8 --json");
    const json_t *printed = json_at(audit.json, "prescriptions.printed");
    ck_assert_str_eq(string_at(audit.json, "hypotheses.heterogeneity.verdict"), "proved");
    ck_assert(number_at(printed, "N") * number_at(printed, "M") < 1e7);
    run_result run =
        run_program("train thin.yaml --json --eta %s --steps %s --batch %s",
                    string_at(printed, "eta"), string_at(printed, "N"), string_at(printed, "M"));
    const double optimum = (0.25 + sqrt(0.25 * 0.25 + 4)) / 2; /* the Riccati solution */
    ck_assert(number_at(run.json, "start.cost") > optimum + 1e-7);
    ck_assert_double_eq_tol(number_at(run.json, "trials.0.cost"), optimum, 1e-8);
    run_result_clear(&audit);
    run_result_clear(&run);
}
END_TEST

START_TEST(bad_options_are_refused) {
    static const char *const cases[][2] = {{"--method adam --batch 1", "adam"},
                                           {"--method sa", "batch"},
                                           {"--batch 1 --anneal --gain '[[1,2,3,4]]'", "annealing"},
                                           {"--batch 1 --csv missing/t.csv", "missing/t.csv"},
                                           {"--batch 1 --csv /dev/full", "/dev/full"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        run_result run = run_program(CARTPOLE "--eta 1e-8 --steps 1 %s", cases[i][0]);
        ck_assert_int_eq(run.status, 2);
        ck_assert_msg(strstr(run.err, cases[i][1]), "%s", run.err);
        run_result_clear(&run);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_step_follows_the_closed_form_gradient, 0, 3);
    tcase_add_test(tests, gradient_descent_reaches_the_cartpole_optimum);
    tcase_add_loop_test(tests, a_trial_ignores_threads_and_other_trials, 0, 4);
    tcase_add_test(tests, a_fixed_sample_of_one_learns_that_system_alone);
    tcase_add_test(tests, failed_trials_are_kept_and_name_their_system);
    tcase_add_test(tests, annealing_stabilizes_the_cartpole_from_zero);
    tcase_add_test(tests, the_trajectory_ends_at_the_result);
    tcase_add_loop_test(tests, a_time_limit_returns_what_is_known, 0, 2);
    tcase_add_test(tests, the_printed_prescription_reaches_epsilon_on_a_narrow_domain);
    tcase_add_test(tests, bad_options_are_refused);
}
