#include <stdlib.h>
#include <string.h>

#include "src/base/memory.h"
#include "tests/support/support.h"

static void assert_verdict(const json_t *claims, const char *path, const char *expected) {
    ck_assert_msg(strcmp(string_at(json_at(claims, path), "verdict"), expected) == 0,
                  "%s is not %s", path, expected);
}

static void assert_verdicts(const json_t *claims) {
    const char *const refuted[] = {"smoothness", "radius",     "cost_lipschitz",
                                   "dtheta_E",   "step_count", "step_count_exact",
                                   "step_rate",  "gradient",   "gradient_lipschitz"};
    for (int i = 0; i < COUNT_OF(refuted); i++) {
        assert_verdict(claims, refuted[i], "refuted");
        assert_verdict(json_at(claims, refuted[i]), "repair", "proved");
    }
    const char *const proved[] = {"hessian",
                                  "coercivity",
                                  "useful_7",
                                  "bernstein",
                                  "degraded_contraction",
                                  "annealing_growth",
                                  "certified_theorem",
                                  "certified_chain",
                                  "bs_boundedness",
                                  "gradient_dominance",
                                  "iterates_stay_in_set",
                                  "theorem_largest_step"};
    for (int i = 0; i < COUNT_OF(proved); i++)
        assert_verdict(claims, proved[i], "proved");
    assert_verdict(claims, "annealing_rounds", "refuted");
    assert_verdict(claims, "theorem", "refuted");
    ck_assert_double_gt(number_at(claims, "theorem.repair.search.trials"), 0);
    ck_assert_double_gt(number_at(claims, "theorem_largest_step.search.trials"), 0);
    ck_assert_uint_gt(json_array_size(json_at(claims, "theorem.repair.argued")), 0);
}

/* A caveat vouches for something by naming a claim in brackets. */
static void assert_caveat_is_backed(const json_t *claims, const char *caveat) {
    for (const char *open = strchr(caveat, '('); open; open = strchr(open + 1, '(')) {
        char *id = string_printf("%.*s", (int)strcspn(open + 1, ")"), open + 1);
        assert_verdict(claims, id, "proved");
        free(id);
    }
}

static void assert_all_are_decided_and_graded(json_t *claims) {
    const char *id;
    json_t *claim;
    json_object_foreach(claims, id, claim) {
        const bool refuted = strcmp(string_at(claim, "verdict"), "proved") != 0;
        ck_assert_msg(refuted == (json_object_get(claim, "severity") != NULL), "%s", id);
        if (refuted)
            assert_verdict(claim, "repair", "proved");
        if (json_object_get(claim, "caveat"))
            assert_caveat_is_backed(claims, string_at(claim, "caveat"));
    }
    ck_assert_str_eq(string_at(claims, "gradient.severity"), "notation");
    ck_assert_str_eq(string_at(claims, "theorem.severity"), "statement");
    ck_assert_str_eq(string_at(claims, "radius.severity"), "substance");
}

static void assert_witnesses_load(json_t *claims) {
    const char *id;
    json_t *claim;
    json_object_foreach(claims, id, claim) {
        if (strcmp(string_at(claim, "verdict"), "refuted") != 0)
            continue;
        char *path = string_printf("out/%s.yaml", id), *yaml = read_file(path);
        ck_assert_str_eq(yaml, string_at(claim, "witnesses.0.instance"));
        drlqr_instance_free(inline_instance(yaml));
        free(path);
        free(yaml);
    }
}

/* The audit reaches its verdict by another route. */
static void assert_audit_agrees(const char *witness, const char *check) {
    run_result audit = run_program("audit out/%s.yaml --json --quiet", witness);
    assert_verdict(audit.json, check, "violated");
    assert_verdict(audit.json, "hypotheses.cost_dominates_identity", "proved");
    assert_verdict(audit.json, "hypotheses.k0_stabilizes", "proved");
    run_result_clear(&audit);
}

static void assert_theorem_applies(const char *witness) {
    run_result audit = run_program("audit out/%s.yaml --json --quiet", witness);
    const char *name;
    json_t *hypothesis;
    json_object_foreach(json_at(audit.json, "hypotheses"), name, hypothesis) {
        ck_assert_msg(strcmp(string_at(hypothesis, "verdict"), "proved") == 0, "%s", name);
    }
    run_result_clear(&audit);
}

START_TEST(the_ledger_has_its_verdicts_witnesses_and_table) {
    run_result run = run_program("claims --json --out out");
    ck_assert_int_eq(run.status, 0);
    json_t *claims = json_at(run.json, "claims");
    assert_verdicts(claims);
    assert_all_are_decided_and_graded(claims);
    ck_assert_ptr_nonnull(strstr(string_at(run.json, "answer"), "main result stands"));
    assert_witnesses_load(claims);
    ck_assert_ptr_null(strstr(string_at(claims, "radius.witnesses.0.instance"), "parameters"));
    ck_assert_ptr_nonnull(strstr(string_at(claims, "radius.witnesses.1.instance"), "parameters"));
    assert_audit_agrees("smoothness", "checks.L_K");
    assert_audit_agrees("radius", "checks.c_g");
    assert_audit_agrees("radius-2", "checks.c_g");
    assert_theorem_applies("step_count");
    run_result latex = run_shell("cd out && pdflatex -halt-on-error -interaction=batchmode main");
    ck_assert_int_eq(latex.status, 0);
    run_result_clear(&latex);
    run_result_clear(&run);
}
END_TEST

START_TEST(one_claim_is_shown_alike_at_any_thread_count) {
    run_result one = run_program("claims --claim radius --threads 1");
    run_result two = run_program("claims --claim c_g --threads 2");
    ck_assert_str_eq(one.out, two.out);
    ck_assert_ptr_nonnull(strstr(one.out, "is refuted."));
    ck_assert_ptr_nonnull(strstr(one.out, "Its repair is proved"));
    ck_assert_ptr_nonnull(strstr(one.out, "can be proved without it"));
    run_result_clear(&one);
    run_result_clear(&two);
}
END_TEST

START_TEST(a_formula_gets_a_verdict) {
    const char *const cases[][2] = {{"q*w/(2*J*B_bar)", "proved"}, {"q*w/(J*B_bar)", "refuted"}};
    for (int i = 0; i < COUNT_OF(cases); i++) {
        run_result run = run_program("claims --json --bound radius --formula '%s'", cases[i][0]);
        ck_assert_int_eq(run.status, 0);
        ck_assert_str_eq(string_at(run.json, "verdict"), cases[i][1]);
        run_result_clear(&run);
    }
}
END_TEST

START_TEST(bad_usage_names_its_cause) {
    const char *const cases[][2] = {
        {"--formula J", "needs --bound"},
        {"--bound radius", "needs --formula"},
        {"--bound hessian --formula J", "smoothness (L_K)"},
        {"--bound radius --formula 'J +'", "formula: "},
        {"--bound radius --formula L_K", "q_state"},
        {"--bound smoothness --formula 'log(-J)'", "undefined"},
        {"--claim nothing", "no claim"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        run_result run = run_program("claims %s", cases[i][0]);
        ck_assert_int_eq(run.status, 2);
        ck_assert_msg(strstr(run.err, cases[i][1]), "%s", run.err);
        run_result_clear(&run);
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_ledger_has_its_verdicts_witnesses_and_table);
    tcase_add_test(tests, one_claim_is_shown_alike_at_any_thread_count);
    tcase_add_test(tests, a_formula_gets_a_verdict);
    tcase_add_test(tests, bad_usage_names_its_cause);
}
