#include <math.h>
#include <string.h>

#include "tests/support/support.h"
#include "verify/empirical/reproduce/study.h"

START_TEST(the_median_interval_has_the_binomial_ranks) {
    double values[100];
    for (int i = 0; i < 100; i++)
        values[i] = 100 - i;
    /* For Binomial(100, 1/2), P(X <= 36) = 0.0033 and P(X <= 37) = 0.0060. */
    const estimate_interval interval = median_interval(values, 100);
    ck_assert(interval.lower == 37 && interval.value == 50.5 && interval.upper == 64);
    ck_assert(isinf(median_interval(values, 7).upper) && median_interval(values, 8).upper == 100);
}
END_TEST

START_TEST(a_claim_can_hold_fail_or_stay_open) {
    const estimate_interval low = {1, 0.999, 1.001}, high = {2, 1.9, 2.1}, wide = {1, 0.5, 3};
    ck_assert_int_eq(judge_smaller(low, high), FINDING_HOLDS);
    ck_assert_int_eq(judge_smaller(high, low), FINDING_FAILS);
    ck_assert_int_eq(judge_smaller(low, low), FINDING_FAILS);
    ck_assert_int_eq(judge_smaller(wide, high), FINDING_UNDECIDED);
}
END_TEST

START_TEST(a_small_run_draws_the_figure_and_judges_the_claims) {
    run_result run = run_program("reproduce --out figure --trials 48 --steps 50 --eta 1e-5 --json");
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_double_eq_tol(number_at(run.json, "optimum_cost"), 8117.3094257, 1e-6);
    ck_assert_str_eq(string_at(run.json, "claims.batch_accuracy.verdict"), "holds");
    ck_assert_str_eq(string_at(run.json, "claims.converges.verdict"), "fails");
    ck_assert_str_eq(string_at(run.json, "claims.sgd_gain_spread.verdict"), "holds");
    run_result files = run_shell("cd figure && ls | wc -l && pdflatex -halt-on-error figure1.tex");
    ck_assert_msg(files.status == 0 && strncmp(files.out, "14\n", 3) == 0, "%s", files.out);
    run_result_clear(&files);
    run_result_clear(&run);
}
END_TEST

START_TEST(a_claim_fails_only_across_all_scales) {
    noise_survey survey = {.count = 2, .finished = true};
    survey.settings[0].verdicts[0] = survey.settings[1].verdicts[0] = FINDING_FAILS;
    ck_assert_int_eq(judge_across(FINDING_FAILS, &survey, 0), FINDING_FAILS);
    ck_assert_int_eq(judge_across(FINDING_UNDECIDED, &survey, 0), FINDING_UNDECIDED);
    ck_assert_int_eq(judge_across(FINDING_HOLDS, &survey, 0), FINDING_HOLDS);
    survey.finished = false;
    ck_assert_int_eq(judge_across(FINDING_FAILS, &survey, 0), FINDING_UNDECIDED);
    survey.finished = true;
    survey.settings[1].verdicts[0] = FINDING_UNDECIDED;
    ck_assert_int_eq(judge_across(FINDING_FAILS, &survey, 0), FINDING_UNDECIDED);
    survey.settings[1].verdicts[0] = FINDING_HOLDS;
    ck_assert_int_eq(judge_across(FINDING_FAILS, &survey, 0), FINDING_DEPENDS);
}
END_TEST

#define SHORT_RUN "reproduce --out short --trials 32 --steps 300 --json"

START_TEST(the_noise_is_scaled_to_suit_the_papers_step) {
    run_result tuned = run_program(SHORT_RUN), plain = run_program(SHORT_RUN " --eta 5e-8");
    const double scale = number_at(tuned.json, "noise_scale");
    ck_assert(scale > 1 && number_at(plain.json, "noise_scale") == 1);
    ck_assert_str_eq(string_at(plain.json, "claims.batch_speed.verdict"), "depends");
    ck_assert_ptr_nonnull(strstr(string_at(plain.json, "claims.batch_speed.depends_on"), "holds"));
    run_result same = run_program(SHORT_RUN " --eta %.17g", 5e-8 * scale);
    ck_assert(json_equal(json_at(same.json, "runs"), json_at(tuned.json, "runs")));
    run_result_clear(&tuned);
    run_result_clear(&plain);
    run_result_clear(&same);
}
END_TEST

START_TEST(constants_can_be_set) {
    run_result heavy = run_program("reproduce --out heavy --trials 1 --steps 1 --set m_p=1 --json");
    run_result wrong = run_program("reproduce --out wrong --trials 1 --steps 1 --set nothing=1");
    ck_assert(fabs(number_at(heavy.json, "optimum_cost") - 8117.3) > 100);
    ck_assert_str_eq(string_at(heavy.json, "claims.sgd_cost.verdict"), "undecided");
    ck_assert_int_eq(wrong.status, 2);
    run_result_clear(&heavy);
    run_result_clear(&wrong);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_median_interval_has_the_binomial_ranks);
    tcase_add_test(tests, a_claim_can_hold_fail_or_stay_open);
    tcase_add_test(tests, a_small_run_draws_the_figure_and_judges_the_claims);
    tcase_add_test(tests, a_claim_fails_only_across_all_scales);
    tcase_add_test(tests, the_noise_is_scaled_to_suit_the_papers_step);
    tcase_add_test(tests, constants_can_be_set);
}
