
#include <stdio.h>
#include <string.h>

#include "reports/table.h"
#include "src/base/memory.h"
#include "tests/support/support.h"

static const char PLANT[] = "parameters: {a: {uniform: [0.7, 1.1]}}\nconstants: {b: 1}\n"
                            "time: discrete\nA: [[a]]\nB: [[b]]\nQ: 1\nR: 1\nK0: [[0.4]]\n";

START_TEST(the_recommended_line_runs_as_printed_and_reaches_epsilon) {
    write_file("it's a plant.yaml", PLANT);
    run_result advice = run_program(
        "prescribe \"it's a plant.yaml\" --set b=0.9 --epsilon 0.01 --delta 0.05 --json --quiet");
    ck_assert_int_eq(advice.status, 0);
    ck_assert_str_eq(string_at(advice.json, "prescriptions.printed.guarantee"), "none");
    ck_assert_str_eq(string_at(advice.json, "prescriptions.certified.guarantee"), "proved");
    ck_assert_str_eq(string_at(advice.json, "prescriptions.validated.guarantee"), "statistical");
    const char *line = string_at(advice.json, "recommended.command");
    run_result run = run_program("%s --seed 7 --json --quiet", strchr(line, ' '));
    run_result best = run_program("audit \"it's a plant.yaml\" --set b=0.9 --json --quiet");
    const double optimum = number_at(best.json, "quantities.J_star.upper");
    ck_assert_double_gt(number_at(best.json, "quantities.J0.lower"), optimum + 0.1);
    ck_assert_double_eq_tol(number_at(run.json, "trials.0.cost"), optimum, 0.01);
    run_result_clear(&advice);
    run_result_clear(&run);
    run_result_clear(&best);
}
END_TEST

START_TEST(a_local_answer_says_so) {
    run_result advice =
        run_program("prescribe examples/two-minima.yaml --epsilon 0.01 --method %s --quiet",
                    _i ? "validated" : "certified");
    ck_assert_ptr_nonnull(strstr(advice.out, "within 0.01 of the local minimum"));
    ck_assert_ptr_nonnull(strstr(advice.out, "nothing to"));
    run_result_clear(&advice);
}
END_TEST

/* K0 fails only within 1.1e-4 of p = 0.3037, which trials would seldom draw. */
START_TEST(trials_do_not_overrule_a_proof_of_instability) {
    write_file("spike.yaml",
               "parameters: {p: {uniform: [0, 1]}}\ntime: discrete\nB: [[1]]\nQ: 1\nR: 1\n"
               "A: [[0.5 + 2*exp(-1e8*(p - 0.3037)^2)]]\nK0: [[0.1]]\n");
    run_result advice =
        run_program("prescribe spike.yaml --epsilon 0.01 --method validated --json");
    ck_assert_str_eq(string_at(advice.json, "prescriptions.validated.reason"),
                     "K0 is proved not to stabilize every system");
    run_result_clear(&advice);
}
END_TEST

START_TEST(the_table_has_the_notation_of_all_tables) {
    run_result advice =
        run_program("prescribe examples/pendulum.yaml --epsilon 1 --method validated --quiet");
    const char *row = strstr(advice.out, "\nvalidated ");
    ck_assert_ptr_nonnull(row);
    decimal cells[4];
    ck_assert_int_eq(sscanf(row, " validated %15s %15s %15s %15s", cells[0].digits, cells[1].digits,
                            cells[2].digits, cells[3].digits),
                     COUNT_OF(cells));
    for (int i = 0; i < COUNT_OF(cells); i++) {
        const decimal expected = table_notation(cells[i]);
        ck_assert_str_eq(cells[i].digits, expected.digits);
    }
    ck_assert_ptr_nonnull(strchr(cells[3].digits, 'e'));
    run_result_clear(&advice);
}
END_TEST

START_TEST(one_method_gives_that_method_alone) {
    run_result advice =
        run_program("prescribe examples/narrow.yaml --epsilon 1e-8 --method printed --json");
    ck_assert_uint_eq(json_object_size(json_at(advice.json, "prescriptions")), 1);
    ck_assert_double_eq_tol(number_at(advice.json, "prescriptions.printed.eta"), 0.0043212826902,
                            1e-6);
    ck_assert(json_is_null(json_at(advice.json, "recommended")));
    run_result_clear(&advice);
}
END_TEST

START_TEST(a_plant_that_cannot_be_stabilized_is_a_finding) {
    write_file("hopeless.yaml", "time: discrete\nA: [[2]]\nB: [[0]]\nQ: 1\nR: 1\n");
    run_result advice = run_program("prescribe hopeless.yaml --epsilon 1 --json --quiet");
    ck_assert_int_eq(advice.status, 0);
    const char *name;
    const json_t *offer;
    json_object_foreach(json_at(advice.json, "prescriptions"), name, offer) {
        ck_assert_msg(strcmp(string_at(offer, "guarantee"), "none") == 0, "%s claims something",
                      name);
        ck_assert_uint_gt(strlen(string_at(offer, "reason")), 0);
    }
    ck_assert_uint_eq(json_object_size(json_at(advice.json, "prescriptions")), 4);
    run_result_clear(&advice);
}
END_TEST

static const struct {
    const char *arguments, *cause;
} misuses[] = {
    {"", "no command"},
    {"adit", "no command 'adit'"},
    {"prescribe", "needs FILE"},
    {"prescribe examples/narrow.yaml extra", "unexpected argument 'extra'"},
    {"prescribe examples/narrow.yaml --method best", "not 'best'"},
    {"prescribe examples/narrow.yaml --confidence 1", "(0, 1)"},
    {"prescribe examples/narrow.yaml --delta 1", "delta"},
    {"prescribe examples/narrow.yaml --threads 0", "--threads"},
    {"prescribe examples/narrow.yaml --seed -1", "--seed"},
    {"prescribe examples/narrow.yaml --time-limit soon", "--time-limit"},
    {"prescribe examples/narrow.yaml --epsilon", "needs a value"},
    {"prescribe examples/narrow.yaml --fast", "no option --fast"},
    {"prescribe examples/narrow.yaml --method printed >/dev/full", "No space left"},
};

START_TEST(misuse_exits_2_with_the_cause) {
    run_result refused = run_program("%s", misuses[_i].arguments);
    ck_assert_int_eq(refused.status, 2);
    ck_assert_msg(strstr(refused.err, misuses[_i].cause) != NULL, "said: %s", refused.err);
    run_result_clear(&refused);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_recommended_line_runs_as_printed_and_reaches_epsilon);
    tcase_add_loop_test(tests, a_local_answer_says_so, 0, 2);
    tcase_add_test(tests, trials_do_not_overrule_a_proof_of_instability);
    tcase_add_test(tests, the_table_has_the_notation_of_all_tables);
    tcase_add_test(tests, one_method_gives_that_method_alone);
    tcase_add_test(tests, a_plant_that_cannot_be_stabilized_is_a_finding);
    tcase_add_loop_test(tests, misuse_exits_2_with_the_cause, 0, COUNT_OF(misuses));
}
