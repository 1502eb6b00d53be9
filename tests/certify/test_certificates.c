/* Certificates, through the program: saved, accepted, and rejected once altered. */
#include <string.h>

#include "src/base/memory.h"
#include "src/base/random.h"
#include "tests/certify/certificates.h"

#define FIXTURE VERSION_1 "global.json"

#define PLANT(range, gain)                                                                         \
    "parameters: {a: {uniform: " range "}}\ntime: discrete\nA: a\nB: 1\nQ: 1\nR: 1\nK0: " gain "\n"

START_TEST(a_certificate_is_the_same_on_any_number_of_threads) {
    write_file("plant.yaml", PLANT("[0.8, 1.2]", "0.4"));
    expect_program(0, "convex", "certify plant.yaml --global --threads 1 --out one.json");
    expect_program(0, "convex", "certify plant.yaml --global --threads 2 --out two.json");
    char *one = read_file("one.json"), *two = read_file("two.json");
    ck_assert(strcmp(one, two) == 0);
    expect_program(0, "accepted", "recheck one.json");
    free(one);
    free(two);
}
END_TEST

static const char *const alterations[][3] = {
    {"claims.cost.upper", "\"2.2\"", "'cost' says more"},
    {"claims.cost.lower", "\"3\"", "'cost' says more"},
    {"claims.cost.upper", "\"nan\"", "not an enclosure"},
    {"claims.cost.upper", "\"1e999999999\"", "not an enclosure"},
    {"claims.cost", NULL, "missing"},
    {"claims.stabilizes.verdict", "\"refuted\"", "'stabilizes'"},
    {"claims.J_star.lower", "\"1.7\"", "'J_star' says more"},
    {"claims.J_star.upper", "\"1.6\"", "'J_star' says more"},
    {"claims.optimal", "true", "unknown key"},
    {"claims.region.smoothness.upper", "\"10\"", "'smoothness' says more"},
    {"claims.region.smoothness.lower", "\"1e4\"", "'smoothness' says more"},
    {"claims.region.curvature.lower", "\"5\"", "'curvature' says more"},
    {"claims.region.curvature.upper", "\"1\"", "'curvature' says more"},
    {"claims.region.sigma2.upper", "\"0.1\"", "'sigma2' says more"},
    {"claims.region.G_bar.upper", "\"0.5\"", "'G_bar' says more"},
    {"claims.region.level", "100", "'level'"},
    {"claims.region.minimizer.distance", "\"0\"", "distance"},
    {"claims.region.minimizer.cost.upper", "\"1.6\"", "'cost' says more"},
    {"instance", "\"A: missing.csv\"", "instance"},
    {"instance",
     "\"{parameters: {a: {uniform: [0.8, 1.21]}}, time: discrete, A: a, B: 1, Q: 1, "
     "R: 1, K0: 0.4}\"",
     "says more"},
    {"witnesses.region", NULL, "misshapen"},
    {"witnesses.region.level", "100", "its mark"},
    {"witnesses.region.level", "1.7", "within the level"},
    {"witnesses.region.level", "null", "its mark"},
    {"witnesses.region.state_map", "[0]", "singular"},
    {"witnesses.region.centre", "[1e300]", "singular"},
    {"witnesses.region.patches.1", NULL, "its mark"},
    {"witnesses.region.patches.0.centre", "[0.01]", "off the centre"},
    {"witnesses.region.patches.0.radius", "8", "stability"},
    {"witnesses.region.patches.0.radius", "-1", "out of range"},
    {"witnesses.region.patches.0.degree", "2", "says more"},
    {"witnesses.region.patches.0.degree", "1000", "out of range"},
    {"witnesses.region.patches.0.boxes", "\"a\"", "its mark"},
    {"witnesses.region.patches.0.boxes", "\"e\"", "its mark"},
    {"witnesses.region.patches.0.boxes", "\"k\"", "its mark"},
    {"witnesses.region.patches.0.boxes", "\"///\"", "its mark"},
    {"witnesses.region.patches.0.cells.0", NULL, "partition"},
    {"witnesses.region.patches.0.cells.0.0", "63", "partition"},
    {"witnesses.region.patches.0.cells.0.1", "0.001", "stability"},
    {"witnesses.region.patches.0.cells.0.2", "[0.5]", "stability"},
    {"witnesses.unstable_point", "[0.5]", "not proved unstable"},
    {"witnesses.core", NULL, "proved only"},
    {"witnesses.core.level", "1.7", "core"},
    {"global", NULL, "no bracket"},
};

START_TEST(an_altered_certificate_is_rejected) {
    alter_certificate(FIXTURE, alterations[_i][0], alterations[_i][1]);
    expect_program(1, alterations[_i][2], "recheck altered.json --json");
}
END_TEST

START_TEST(a_weaker_claim_is_accepted) {
    alter_certificate(FIXTURE, "claims.region.sigma2.upper", "\"inf\"");
    expect_program(0, "accepted", "recheck altered.json");
}
END_TEST

START_TEST(other_files_are_refused) {
    alter_certificate(FIXTURE, "version", "3");
    expect_program(2, "later release", "recheck altered.json");
    expect_program(2, "not a whole certificate", "recheck examples/narrow.yaml");
    expect_program(2, "regular file", "recheck examples");
    expect_program(2, "nowhere.json", "recheck nowhere.json");
    write_file("twice.json", "{\"version\": 1, \"version\": 1}");
    expect_program(2, "duplicate", "recheck twice.json");
    write_file("empty.json", "{}");
    expect_program(2, "not a certificate", "recheck empty.json");
}
END_TEST

START_TEST(damage_never_crashes_the_checker) {
    random_stream stream = random_open(6, RANDOM_TESTS, (uint64_t)_i, 0, 0);
    char *content = read_file(FIXTURE);
    for (int changed = 0; changed < 3;) {
        char *at = content + random_between(&stream, 100, (int)strlen(content) - 1);
        if (*at >= '0' && *at <= '9') {
            *at = "0123456789e"[random_between(&stream, 0, 10)];
            changed++;
        }
    }
    write_file("damaged.json", content);
    run_result run = run_program("recheck damaged.json");
    ck_assert_msg(run.status >= 0 && run.status <= 2 && !strstr(run.err, "Sanitizer") &&
                      !strstr(run.err, "runtime error"),
                  "%s", run.err);
    run_result_clear(&run);
    free(content);
}
END_TEST

START_TEST(an_unstable_gain_is_refuted_with_its_witness) {
    write_file("plant.yaml", PLANT("[0.8, 1.2]", "0.9"));
    run_result run = run_program("certify plant.yaml --gain 0.1 --json --out unstable.json");
    ck_assert_int_eq(run.status, 0);
    ck_assert_str_eq(string_at(run.json, "stabilizes.verdict"), "refuted");
    ck_assert_double_ge(strtod(string_at(run.json, "stabilizes.witness") + strlen("a = "), NULL),
                        1.1);
    ck_assert_str_eq(string_at(run.json, "cost.lower"), "inf");
    run_result_clear(&run);
    expect_program(0, "accepted", "recheck unstable.json");
    alter_certificate("unstable.json", "claims.stabilizes.verdict", "\"proved\"");
    expect_program(1, "'stabilizes'", "recheck altered.json");
}
END_TEST

START_TEST(a_domain_out_of_reach_still_has_a_cost) {
    write_file("ball.yaml", "time: discrete\nA: [[0.5, 0.1], [0, 0.4]]\nB: [[1], [0.5]]\n"
                            "uncertainty: {ball: 0.01}\nQ: 1\nR: 1\n");
    run_result run = run_program("certify ball.yaml --json --out ball.json");
    ck_assert_msg(run.status == 0, "%s", run.err);
    ck_assert_str_eq(string_at(run.json, "stabilizes.verdict"), "proved");
    ck_assert_str_eq(string_at(run.json, "region.verdict"), "undecided");
    ck_assert_ptr_nonnull(strstr(string_at(run.json, "region.reason"), "4 parameters"));
    ck_assert_double_le(number_at(run.json, "J_star.lower"), number_at(run.json, "cost.upper"));
    run_result_clear(&run);
    expect_program(0, "accepted", "recheck ball.json");
}
END_TEST

/* The minimizer is A to within 1e-11, and the doubles there are 2e-6 apart. */
START_TEST(the_distance_holds_from_the_printed_gain) {
    write_file("steep.yaml", "time: discrete\nA: 12345678912.3\nB: 1\nQ: 1\nR: 1e-22\n"
                             "K0: 12345678912.2\n");
    run_result run = run_program("certify steep.yaml --json");
    ck_assert_double_eq(number_at(run.json, "region.minimizer.K.0.0"), 12345678912.3);
    ck_assert_double_ge(number_at(run.json, "region.minimizer.distance"), 1e-6);
    run_result_clear(&run);
}
END_TEST

START_TEST(bad_requests_are_errors) {
    expect_program(2, "global", "certify examples/narrow.yaml --epsilon 1");
    expect_program(2, "epsilon", "certify examples/narrow.yaml --global --epsilon -1");
    expect_program(2, "missing/out.json", "certify examples/narrow.yaml --out missing/out.json");
    expect_program(2, "--set", "recheck " FIXTURE " --set a=1");
}
END_TEST

/* The input hardly reaches an unstable mode, so the gain has entries of 1 and of 1e11. */
START_TEST(an_ill_conditioned_minimum_is_bounded_by_the_optimum) {
    write_file("plant.yaml", "time: discrete\nA: [[1.1, 0, 0], [1e-6, 1.2, 0], [0, 1e-6, 1.3]]\n"
                             "B: [[1], [0], [0]]\nQ: 1\nR: 1\n");
    run_result run = run_program("certify plant.yaml --out proof.json --json");
    const double lower = number_at(run.json, "region.minimizer.cost.lower");
    ck_assert_double_ge(lower, 0.999 * number_at(run.json, "cost.upper"));
    ck_assert_double_le(lower, number_at(run.json, "cost.upper"));
    ck_assert_double_gt(number_at(run.json, "region.smoothness.lower"), 0);
    expect_program(0, "accepted", "recheck proof.json");
    run_result_clear(&run);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, an_ill_conditioned_minimum_is_bounded_by_the_optimum);
    tcase_add_test(tests, a_certificate_is_the_same_on_any_number_of_threads);
    tcase_add_loop_test(tests, an_altered_certificate_is_rejected, 0, COUNT_OF(alterations));
    tcase_add_test(tests, a_weaker_claim_is_accepted);
    tcase_add_test(tests, other_files_are_refused);
    tcase_add_loop_test(tests, damage_never_crashes_the_checker, 0, 20);
    tcase_add_test(tests, an_unstable_gain_is_refuted_with_its_witness);
    tcase_add_test(tests, a_domain_out_of_reach_still_has_a_cost);
    tcase_add_test(tests, the_distance_holds_from_the_printed_gain);
    tcase_add_test(tests, bad_requests_are_errors);
}
