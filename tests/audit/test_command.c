#include <stdlib.h>
#include <string.h>

#include "src/base/memory.h"
#include "tests/support/support.h"
#include "verify/jobs/theorem/theorem.h"

static void assert_string(const run_result *run, const char *path, const char *expected) {
    ck_assert_msg(strcmp(string_at(run->json, path), expected) == 0, "%s is %s, not %s", path,
                  string_at(run->json, path), expected);
}

static void assert_near(const run_result *run, const char *path, double expected, double slack) {
    ck_assert_double_eq_tol(number_at(run->json, path) / expected, 1, slack);
}

/* The values are from an independent NumPy and SciPy computation. */
START_TEST(the_theorem_does_not_apply_to_the_cartpole) {
    run_result run = run_program("audit examples/cartpole.yaml --epsilon 1 --json --strict");
    ck_assert_int_eq(run.status, 1);
    assert_string(&run, "hypotheses.heterogeneity.verdict", "refuted");
    assert_string(&run, "hypotheses.convex_support.verdict", "refuted");
    assert_string(&run, "hypotheses.k0_stabilizes.verdict", "proved");
    assert_string(&run, "hypotheses.cost_dominates_identity.verdict", "proved");
    assert_encloses_at(run.json, "hypotheses.heterogeneity.factor",
                       0.62834550919 / 8.0060148449e-30, 1e-9);
    assert_encloses_at(run.json, "constants.printed.L_K", 1.6751933553e14, 1e-9);
    assert_encloses_at(run.json, "constants.printed.sigma2", 2.1890283184e40, 1e-9);
    assert_near(&run, "measured.hessian_norm", 3076.7423737, 1e-7);
    assert_near(&run, "measured.hessian_norm_analytic", 3076.7423737, 1e-7);
    assert_near(&run, "measured.variance", 1831391.9012, 1e-7);
    assert_near(&run, "measured.deviation_max", 3278.5415216, 1e-7);
    assert_near(&run, "checks.L_K.observed", 5.0e3, 0.04);
    assert_near(&run, "checks.sigma2.observed", 2.0e6, 0.04);
    assert_near(&run, "checks.G_bar.observed", 3.4e3, 0.04);
    assert_near(&run, "prescriptions.printed.N", 8.14e15, 0.01);
    assert_near(&run, "prescriptions.printed.M", 2.44e71, 0.01);
    assert_string(&run, "prescriptions.repaired.guarantee", "none");
    ck_assert_double_lt(100 * number_at(run.json, "constants.repaired.L_K.upper"),
                        number_at(run.json, "constants.printed.L_K.lower"));
    run_result_clear(&run);
}
END_TEST

START_TEST(every_hypothesis_holds_on_the_narrow_domain) {
    run_result run = run_program("audit examples/narrow.yaml --epsilon 1e-8 --json --strict");
    ck_assert_int_eq(run.status, 0);
    for (hypothesis_id which = 0; which < HYPOTHESIS_COUNT; which++) {
        char *path = string_printf("hypotheses.%s.verdict", hypothesis_name(which));
        assert_string(&run, path, "proved");
        free(path);
    }
    assert_string(&run, "prescriptions.repaired.guarantee", "proved");
    assert_string(&run, "prescriptions.printed.guarantee", "proved");
    assert_string(&run, "repaired_hypotheses.repaired_heterogeneity.verdict", "proved");
    assert_string(&run, "checks.bernstein.constants", "measured");
    ck_assert_double_eq(number_at(run.json, "checks.bernstein.printed_bound"), 1);
    ck_assert_ptr_nonnull(strstr(string_at(run.json, "checks.bernstein.caveat"), "measured"));
    ck_assert_ptr_null(json_at(run.json, "checks.L_K.caveat"));
    run_result_clear(&run);
}
END_TEST

START_TEST(the_counterexamples_violate_their_bounds) {
    run_result run = run_program("audit examples/smoothness-counterexample.yaml --json");
    ck_assert_int_eq(run.status, 0);
    assert_string(&run, "checks.L_K.verdict", "violated");
    ck_assert_ptr_nonnull(strstr(string_at(run.json, "checks.L_K.caveat"), "valid inside"));
    assert_string(&run, "checks.c_g.verdict", "consistent");
    assert_encloses_at(run.json, "checks.L_K.witness.confirmed", 800067.43202, 1e-9);
    run_result_clear(&run);

    run = run_program("audit examples/radius-counterexample.yaml --json");
    assert_string(&run, "checks.c_g.verdict", "violated");
    assert_string(&run, "checks.L_cost.verdict", "violated");
    assert_string(&run, "checks.L_K.verdict", "consistent");
    const double change = number_at(run.json, "checks.c_g.witness.K_change.0.0");
    ck_assert(change * change >= 1 && change * change < 1.867 * 1.867);
    run_result_clear(&run);

    run = run_program("audit examples/radius-counterexample.yaml");
    ck_assert_ptr_nonnull(strstr(run.out, "c_g = 1.86719 is violated"));
    ck_assert_ptr_null(strchr(run.out, '\033'));
    run_result_clear(&run);
}
END_TEST

START_TEST(an_unstable_or_missing_gain_is_a_finding) {
    write_file("unstable.yaml", "time: discrete\nparameters: {a: {uniform: [0, 1.5]}}\n"
                                "A: [[a]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0.25]]\n");
    run_result run = run_program("audit unstable.yaml --json --report unstable");
    ck_assert_int_eq(run.status, 0);
    assert_string(&run, "hypotheses.k0_stabilizes.verdict", "refuted");
    ck_assert_double_ge(number_at(run.json, "hypotheses.k0_stabilizes.witness.parameters.a"), 1.25);
    assert_string(&run, "prescriptions.printed.guarantee", "none");
    ck_assert_ptr_null(json_at(run.json, "prescriptions.printed.N"));
    ck_assert(json_is_true(json_at(run.json, "report.pdf")));
    run_result_clear(&run);

    write_file("hopeless.yaml", "time: discrete\nA: [[2]]\nB: [[0]]\nQ: 1\nR: 1\n");
    run = run_program("audit hopeless.yaml");
    ck_assert_int_eq(run.status, 0);
    ck_assert_ptr_nonnull(strstr(run.out, "proved that no K0 stabilizes"));
    run_result_clear(&run);

    write_file("apart.yaml", "parameters: {a: {uniform: [1.1, 3.2]}}\n"
                             "time: discrete\nA: a\nB: 1\nQ: 1\nR: 1\n");
    run = run_program("audit apart.yaml");
    ck_assert_ptr_nonnull(strstr(run.out, "No stabilizing K0 was found"));
    run_result_clear(&run);
}
END_TEST

/* K0 is unstable, costly, and on the edge of stability, where there is no default epsilon. */
static const char *const prompting[] = {
    "time: discrete\nparameters: {a: {uniform: [0, 0.5]}}\nA: a\nB: 1\nQ: 1\nR: 1\nK0: 2\n",
    "time: discrete\nparameters: {a: {uniform: [0, 0.5]}}\nA: a\nB: 1\nQ: 1\nR: 1\nK0: 0.6\n",
    "time: discrete\nA: 1 + sin(pi)\nB: 1\nQ: 1\nR: 1\nK0: 0\n",
};

START_TEST(every_suggested_command_runs_as_it_is) {
    write_file("it's mine.yaml", prompting[_i]);
    run_result run =
        run_shell("'%s' audit \"it's mine.yaml\" | sed -n 's/^  drlqr-verify /\"$1\" /p' >next.sh "
                  "&& test -s next.sh && sh -e next.sh '%s'",
                  PROGRAM, PROGRAM);
    ck_assert_msg(run.status == 0, "%s", run.err);
    run_result_clear(&run);
}
END_TEST

static const char *const bad_options[][2] = {{"--delta 1", "delta"},
                                             {"--epsilon -3", "epsilon"},
                                             {"--precision 2", "precision"},
                                             {"--report examples/narrow.yaml/x", "narrow.yaml"}};

START_TEST(bad_options_exit_2_with_the_cause) {
    run_result run = run_program("audit examples/narrow.yaml %s", bad_options[_i][0]);
    ck_assert_int_eq(run.status, 2);
    ck_assert_str_eq(run.out, "");
    ck_assert_ptr_nonnull(strstr(run.err, bad_options[_i][1]));
    run_result_clear(&run);
}
END_TEST

START_TEST(threads_do_not_change_the_bytes) {
    run_result one = run_program("audit examples/two-minima.yaml --json --seed 5 --threads 1");
    run_result three = run_program("audit examples/two-minima.yaml --json --seed 5 --threads 3");
    ck_assert_ptr_nonnull(one.json);
    ck_assert(strcmp(one.out, three.out) == 0);
    run_result_clear(&one);
    run_result_clear(&three);
}
END_TEST

START_TEST(out_of_time_it_still_answers) {
    run_result run = run_program("audit examples/two-masses.yaml --json --time-limit 1e-9");
    ck_assert_int_eq(run.status, 0);
    ck_assert(json_is_true(json_at(run.json, "cut_short")));
    assert_encloses_at(run.json, "quantities.J0", 378.59595207, 1e-9);
    run_result_clear(&run);
}
END_TEST

/* Reports wrap their paragraphs. */
static bool says(char *report, const char *words) {
    for (char *end = report; (end = strchr(end, '\n'));)
        *end = ' ';
    return strstr(report, words) != NULL;
}

/* With no definite cost there is no constant to hold an observation against. */
START_TEST(a_check_against_an_infinite_bound_is_called_untested) {
    write_file("plant.yaml", "parameters: {a: {uniform: [0.4, 0.6]}}\ntime: discrete\n"
                             "A: [[a, 1], [0, 0.5]]\nB: [[0], [1]]\nQ: {diag: [1, 0]}\nR: 1\n");
    run_result run = run_program("audit plant.yaml --json");
    ck_assert_str_eq(string_at(run.json, "checks.L_K.bound"), "inf");
    ck_assert(json_is_true(json_at(run.json, "checks.L_K.untested")));
    ck_assert(strstr(string_at(run.json, "checks.L_K.caveat"), "not proved to be finite"));
    ck_assert(strstr(string_at(run.json, "checks.c_g.caveat"), "not proved to exceed 0"));
    run_result_clear(&run);
    run = run_program("audit plant.yaml");
    ck_assert(says(run.out, "No observation could violate L_K, c_g, L_cost,"));
    ck_assert(!says(run.out, "consistent  "));
    run_result_clear(&run);
    run = run_program("audit examples/narrow.yaml");
    ck_assert(says(run.out, "consistent  ") && !says(run.out, "No observation could"));
    run_result_clear(&run);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_check_against_an_infinite_bound_is_called_untested);
    tcase_add_test(tests, the_theorem_does_not_apply_to_the_cartpole);
    tcase_add_test(tests, every_hypothesis_holds_on_the_narrow_domain);
    tcase_add_test(tests, the_counterexamples_violate_their_bounds);
    tcase_add_test(tests, an_unstable_or_missing_gain_is_a_finding);
    tcase_add_loop_test(tests, every_suggested_command_runs_as_it_is, 0, COUNT_OF(prompting));
    tcase_add_loop_test(tests, bad_options_exit_2_with_the_cause, 0, COUNT_OF(bad_options));
    tcase_add_test(tests, threads_do_not_change_the_bytes);
    tcase_add_test(tests, out_of_time_it_still_answers);
}
