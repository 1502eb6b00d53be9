/* Margins against closed forms, and their certificates once altered. */
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "tests/certify/certificates.h"

#define WEIGHTS "time: discrete\nQ: 1\nR: 1\n"

static const struct {
    const char *yaml;
    double margin;
    const char *failure;
} CASES[] = {
    /* The loop is 0.6 + 0.2 w; then one that fails inside Theta. */
    {"parameters: {a: {uniform: [0.8, 1.2]}}\nA: a\nB: 1\nK0: 0.4", 2, "unstable"},
    {"parameters: {a: {uniform: [0.2, 1.8]}}\nA: a\nB: 1\nK0: 0.4", 0.5, "unstable"},
    /* The support of a log-uniform law may pass 0: the loop reaches -1 at a = -0.5. */
    {"parameters: {a: {log_uniform: [0.1, 0.5]}}\nA: a\nB: 1\nK0: 0.5", 4, "unstable"},
    /* Stable until the root is undefined. */
    {"parameters: {a: {uniform: [0.5, 1.5]}}\nA: 0.1*sqrt(a)\nB: 1\nK0: 0", 2, "undefined"},
    /* It fails for a in [2 - 0.1, 2 + 0.1], and recovers beyond. */
    {"parameters: {a: {uniform: [-1, 1]}}\nA: 2/(1 + 100*(a - 2)^2)\nB: 1\nK0: 0", 1.9, "unstable"},
    /* 0.5 + w (0.1 + 0.1 K); and 0.5 + 0.1 w |(1, K)|. */
    {"A: 1\nB: 1\nK0: 0.5\nbox: 0.1", 10.0 / 3, "unstable"},
    {"A: 1.25\nB: 1\nK0: 0.75\nball: {radius: 0.1}", 4, "unstable"},
    /* About the weighted mean 0.3, the second system moves by 0.3 w. */
    {"K0: 0\nsystems: [{A: 0.2, B: 1, weight: 3}, {A: 0.6, B: 1, weight: 1}]", 7.0 / 3, "unstable"},
    /* Both systems are nilpotent, but their mean has the eigenvalue 1.5. */
    {"K0: [[0, 0]]\nsystems: [{A: [[0, 3], [0, 0]], B: [[1], [0]]}, "
     "{A: [[0, 0], [3, 0]], B: [[1], [0]]}]",
     0, "unstable"},
    {"parameters: {a: {uniform: [0, 1]}}\nA: 0.5*sin(a)\nB: 1\nK0: 0", INFINITY, NULL},
};

static run_result certify(int index) {
    char *yaml = string_printf(WEIGHTS "%s\n", CASES[index].yaml);
    write_file("plant.yaml", yaml);
    free(yaml);
    run_result run = run_program("certify plant.yaml --margin --json --out margin.json");
    ck_assert_msg(run.status == 0, "%s", run.err);
    return run;
}

START_TEST(the_bracket_holds_the_margin) {
    run_result run = certify(_i);
    const double margin = CASES[_i].margin;
    const double lower = number_at(run.json, "margin.lower");
    const double upper = number_at(run.json, "margin.upper");
    ck_assert_msg(lower <= margin && margin <= upper * (1 + 1e-15), "[%g, %g]", lower, upper);
    ck_assert_msg(isinf(margin) ? lower >= 4 : upper <= 1.05 * lower, "[%g, %g]", lower, upper);
    if (CASES[_i].failure)
        ck_assert_str_eq(string_at(run.json, "margin_witness.failure"), CASES[_i].failure);
    expect_program(0, "margin is in", "recheck margin.json");
    expect_checker(0, "margin is in", "margin.json");
    run_result_clear(&run);
}
END_TEST

START_TEST(the_witness_is_in_the_parameters_own_units) {
    run_result run = certify(0);
    ck_assert_double_eq_tol(number_at(run.json, "margin_witness.parameters.a"), 1.4, 1e-4);
    run_result_clear(&run);
}
END_TEST

static const struct {
    int index;
    const char *path, *value, *words;
} ALTERATIONS[] = {
    {0, "claims.margin.lower", "\"2.001\"", "lower end"},
    {0, "claims.margin.lower", "\"inf\"", "lower end"},
    {0, "claims.margin.upper", "\"1.999\"", "upper end"},
    {0, "witnesses.margin.parts", "[]", "lower end"},
    {0, "witnesses.margin.point", "[1.5]", "upper end"},
    {3, "claims.margin.upper", "\"1.999\"", "upper end"},
    {7, "witnesses.margin.parts.0", NULL, "lower end"},
    {8, "claims.margin.lower", "\"1\"", "lower end"},
};

START_TEST(a_false_margin_is_rejected) {
    run_result run = certify(ALTERATIONS[_i].index);
    alter_certificate("margin.json", ALTERATIONS[_i].path, ALTERATIONS[_i].value);
    expect_program(1, ALTERATIONS[_i].words, "recheck altered.json --json");
    run_result_clear(&run);
}
END_TEST

START_TEST(a_proof_does_not_pass_for_a_larger_width) {
    run_result run = certify(0);
    alter_certificate("margin.json", "claims.margin.lower", "\"2.001\"");
    alter_certificate("altered.json", "witnesses.margin.parts.0.width", "\"2.001\"");
    expect_program(1, "lower end", "recheck altered.json --json");
    run_result_clear(&run);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_bracket_holds_the_margin, 0, COUNT_OF(CASES));
    tcase_add_test(tests, the_witness_is_in_the_parameters_own_units);
    tcase_add_loop_test(tests, a_false_margin_is_rejected, 0, COUNT_OF(ALTERATIONS));
    tcase_add_test(tests, a_proof_does_not_pass_for_a_larger_width);
}
