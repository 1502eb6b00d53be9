#include <math.h>
#include <string.h>
#include <unistd.h>

#include "tests/support/support.h"

static const char ONE_SYSTEM[] =
    "time: discrete\nA: [[1.1, 0.2], [0, 0.9]]\nB: [[1, 0], [0.5, 2]]\n"
    "Q: 1\nR: 1\nK0: [[0.6, 0.1], [0, 0.2]]\n";

static double entry_at(const json_t *root, const char *path, int row, int column) {
    return json_number_value(
        json_array_get(json_array_get(json_at(root, path), (size_t)row), (size_t)column));
}

/* A plain step of size 1 shows the gradient. The two batches take the two ways of summing one. */
START_TEST(a_step_is_left_times_gradient_times_right) {
    static const char *const ways[] = {"--batch 2 --trials 3", "--batch 600 --threads 2",
                                       "--method gd"};
    write_file("one.yaml", ONE_SYSTEM);
    run_result plain = run_program("train one.yaml --eta 1 --steps 1 --batch 1 --json");
    run_result run =
        run_program("train one.yaml --eta 0.7 --steps 1 %s --precondition --json", ways[_i]);
    for (int e = 0; e < 4; e++) {
        double expected = entry_at(plain.json, "start.K", e / 2, e % 2);
        for (int k = 0; k < 4; k++)
            expected -= 0.7 * entry_at(run.json, "preconditioner.left", e / 2, k / 2) *
                        (entry_at(plain.json, "start.K", k / 2, k % 2) -
                         entry_at(plain.json, "trials.0.K", k / 2, k % 2)) *
                        entry_at(run.json, "preconditioner.right", k % 2, e % 2);
        ck_assert_double_eq_tol(entry_at(run.json, "K", e / 2, e % 2), expected, 1e-12);
    }
    ck_assert_ptr_null(json_at(plain.json, "preconditioner"));
    run_result_clear(&plain);
    run_result_clear(&run);
}
END_TEST

/* J_star and the sampling limit at this epsilon, 555, are from NumPy. */
START_TEST(a_real_plant_needs_few_gradients_and_its_line_bears_that_out) {
    run_result advice = run_program("prescribe examples/plants/car-lateral.yaml --epsilon 0.002 "
                                    "--method validated --precondition --json --quiet");
    const json_t *answer = json_at(advice.json, "prescriptions.validated");
    ck_assert_double_le(number_at(answer, "N") * number_at(answer, "M"), 4 * 555 + 200);
    ck_assert_double_eq_tol(number_at(answer, "reference.cost"), 38.0325, 4e-4);
    const char *line = string_at(advice.json, "recommended.command");
    run_result run = run_program("%s --seed 7 --trials 100 --json --quiet", strchr(line, ' '));
    ck_assert(json_equal(json_at(answer, "preconditioner"), json_at(run.json, "preconditioner")));
    int missed = 0;
    for (size_t i = 0; i < 100; i++)
        missed += number_at(json_array_get(json_at(run.json, "trials"), i), "cost") >
                  number_at(answer, "reference.cost") + 0.002;
    ck_assert_int_le(missed, 5);
    run_result_clear(&advice);
    run_result_clear(&run);
}
END_TEST

/* F = 1/2, so left = 1 / (1 + 8/3) and right = 3/8. */
static run_result prescribe_scalar(const char *options) {
    write_file("scalar.yaml", "time: discrete\nA: [[1.5]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[1]]\n");
    return run_program("prescribe scalar.yaml --delta 0.3 --quiet %s", options);
}

START_TEST(both_reports_print_the_same_digits) {
    run_result words = prescribe_scalar("--epsilon 1e-3 --method validated --precondition");
    ck_assert_ptr_nonnull(strstr(words.out, "left = np.array([\n    [0.273],\n]"));
    ck_assert_ptr_nonnull(strstr(words.out, " * left @ mean_gradient(K, 1) @ right\n"));
    run_result json = prescribe_scalar("--epsilon 1e-3 --precondition --json");
    ck_assert_ptr_nonnull(strstr(json.out, " 0.273\n"));
    ck_assert_ptr_null(json_at(json.json, "prescriptions.repaired.eta"));
    ck_assert_ptr_nonnull(strstr(string_at(json.json, "prescriptions.repaired.reason"), "plain"));
    run_result_clear(&words);
    run_result_clear(&json);
}
END_TEST

START_TEST(without_the_flag_one_line_says_what_it_would_save) {
    const char *command =
        "prescribe examples/pendulum.yaml --epsilon 5 --delta 0.3 --quiet --method";
    run_result words = run_program("%s %s", command, _i ? "printed" : "validated");
    const char *line = strstr(words.out, "With --precondition, a linear model predicts ");
    ck_assert_msg(line, "%s", words.out);
    ck_assert_ptr_null(strstr(strchr(line, '\n'), "precondition"));
    run_result json = run_program("%s %s --json", command, _i ? "printed" : "validated");
    ck_assert_ptr_null(strstr(json.out, "precondition"));
    run_result_clear(&words);
    run_result_clear(&json);
}
END_TEST

START_TEST(no_steps_means_no_train_line) {
    run_result words = prescribe_scalar(_i ? "--epsilon 1 --precondition" : "--epsilon 1");
    ck_assert_ptr_nonnull(strstr(words.out, "nothing to train"));
    ck_assert_ptr_null(strstr(words.out, "drlqr-verify train"));
    run_result_clear(&words);
}
END_TEST

START_TEST(an_unstable_start_has_no_preconditioner_and_writes_no_gain) {
    write_file("unstable.yaml", "time: discrete\nA: [[2]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\n");
    run_result advice = run_program("prescribe unstable.yaml --epsilon 1 --precondition --json");
    ck_assert_ptr_nonnull(
        strstr(string_at(advice.json, "prescriptions.validated.reason"), "stabilize"));
    run_result run =
        run_program("train unstable.yaml --eta 1 --steps 1 --batch 1 --out none.csv %s",
                    _i ? "--precondition" : "");
    ck_assert(run.status == 1 && strstr(run.out, "Did not write none.csv") &&
              access("none.csv", F_OK));
    run_result_clear(&advice);
    run_result_clear(&run);
}
END_TEST

START_TEST(the_saved_gain_is_the_median_trial) {
    const char *command = "train examples/pendulum.yaml --eta 0.5 --batch 4 --precondition --json";
    run_result run = run_program("%s --steps 2 --trials 5 --out K.npy", command);
    run_result again = run_program("%s --steps 0 --gain K.npy", command);
    ck_assert(json_equal(json_at(run.json, "K"), json_at(again.json, "start.K")));
    ck_assert_double_eq(number_at(again.json, "start.cost"),
                        number_at(run.json, "summary.median_cost"));
    run_result refused = run_program("%s --steps 1e15 --out K.docx", command);
    ck_assert(refused.status == 2 && strstr(refused.err, ".npy"));
    run_result_clear(&run);
    run_result_clear(&again);
    run_result_clear(&refused);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_step_is_left_times_gradient_times_right, 0, 3);
    tcase_add_test(tests, a_real_plant_needs_few_gradients_and_its_line_bears_that_out);
    tcase_add_test(tests, both_reports_print_the_same_digits);
    tcase_add_loop_test(tests, without_the_flag_one_line_says_what_it_would_save, 0, 2);
    tcase_add_loop_test(tests, no_steps_means_no_train_line, 0, 2);
    tcase_add_loop_test(tests, an_unstable_start_has_no_preconditioner_and_writes_no_gain, 0, 2);
    tcase_add_test(tests, the_saved_gain_is_the_median_trial);
}
