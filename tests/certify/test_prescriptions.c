/* `prescribe --method certified` as a user runs it, and the certificates that it saves. */
#include <string.h>

#include "src/base/memory.h"
#include "tests/support/support.h"
#include "verify/check/certificate/certificate.h"

#define SCALAR_PLANT                                                                               \
    "parameters: {a: {uniform: [0.8, 1.2]}}\ntime: discrete\nA: a\nB: 1\nQ: 1\nR: 1\n"

/* Its Hessian's condition number is in the hundreds. */
#define STIFF_PLANT                                                                                \
    "time: discrete\nsystems: [{A: [[0.9, 0], [0, 0.5]], B: [1, 0.2]},\n"                          \
    "  {A: [[1, 0], [0, 0.4]], B: [0.9, 0.2]}]\nQ: 1\nR: 1\nSigma_w: {diag: [100, 0.1]}\n"         \
    "K0: [[0.62, 0.1]]\n"

static const struct {
    const char *plant, *options, *witness, *optimum;
} cases[] = {
    {SCALAR_PLANT "K0: 0.9\n", "--epsilon 0.002", "anchors", "global"},
    {STIFF_PLANT, "--epsilon 0.001 --precondition", "anchors", "global"},
    {STIFF_PLANT, "--epsilon 0.005", "stages", "global"},
    {"parameters: {a: {uniform: [0.9, 1.1]}, b: {uniform: [0.9, 1.1]}, c: {uniform: [0.9, 1.1]},\n"
     "  d: {uniform: [0.9, 1.1]}, e: {uniform: [0.9, 1.1]}}\n"
     "time: discrete\nA: a * b\nB: c + d - e\nQ: 1\nR: 1\nK0: 0.8\n",
     "--epsilon 0.002 --precondition", "anchors", "local"},
};

static bool is_accepted(json_t *certificate) {
    const budget limits = test_budget();
    certificate_findings found;
    certificate_check(&found, certificate, &limits);
    const bool accepted = found.accepted;
    certificate_findings_clear(&found);
    return accepted;
}

/* Takes over the value; NULL removes the key. */
static void assert_rejected_with(const json_t *certificate, const char *key, json_t *value) {
    json_t *altered = json_deep_copy(certificate);
    json_t *claim = json_object_get(json_object_get(altered, "claims"), "prescription");
    if (value)
        json_object_set_new(claim, key, value);
    else
        json_object_del(claim, key);
    ck_assert_msg(!is_accepted(altered), "accepted with another '%s'", key);
    json_decref(altered);
}

static void assert_rejected_when_scaled(const json_t *certificate, const char *key, double factor,
                                        bool whole) {
    const double value = factor * number_at(json_at(certificate, "claims.prescription"), key);
    assert_rejected_with(certificate, key,
                         whole ? json_sprintf("%ld", (long)value) : json_sprintf("%.6e", value));
}

static void assert_claims_no_more(const json_t *certificate) {
    assert_rejected_when_scaled(certificate, "epsilon", 0.8, false);
    assert_rejected_when_scaled(certificate, "delta", 0.5, false);
    assert_rejected_when_scaled(certificate, "eta", 2, false);
    assert_rejected_when_scaled(certificate, "N", 0.7, true);
    assert_rejected_when_scaled(certificate, "M", 0.7, true);
    assert_rejected_with(certificate, "N", json_string("0"));
    assert_rejected_with(certificate, "M", json_integer(1000000));
    assert_rejected_with(certificate, "surely", json_true());
    const json_t *claim = json_at(certificate, "claims.prescription");
    if (strcmp(string_at(claim, "optimum"), "local") == 0)
        assert_rejected_with(certificate, "optimum", json_string("global"));
    if (json_object_get(claim, "preconditioner"))
        assert_rejected_with(certificate, "preconditioner", NULL);
    else
        assert_rejected_with(certificate, "preconditioner",
                             json_pack("{s[[i]] s[[i]]}", "left", 3, "right", 1));
}

START_TEST(a_prescription_is_saved_checked_and_borne_out) {
    write_file("plant.yaml", cases[_i].plant);
    run_result run = run_program(
        "prescribe plant.yaml --method certified %s --out proof.json --json", cases[_i].options);
    ck_assert_msg(run.status == 0, "%s%s", run.out, run.err);
    const json_t *found = json_at(run.json, "prescriptions.certified");
    json_t *certificate = certificate_load("proof.json", NULL);
    const json_t *claim = json_at(certificate, "claims.prescription");
    ck_assert_ptr_nonnull(
        json_object_get(json_at(certificate, "witnesses.prescription"), cases[_i].witness));
    ck_assert_str_eq(string_at(found, "optimum"), cases[_i].optimum);
    static const char *const keys[] = {"eta", "N", "M", "optimum", "preconditioner"};
    const bool preconditioned = strstr(cases[_i].options, "--precondition");
    for (int k = 0; k < COUNT_OF(keys) - !preconditioned; k++)
        ck_assert(json_equal(json_object_get(claim, keys[k]), json_object_get(found, keys[k])));
    run_result checked = run_program("recheck proof.json --strict");
    ck_assert_msg(checked.status == 0 && strstr(checked.out, "SGD"), "%s", checked.out);
    assert_claims_no_more(certificate);
    run_result trained = run_program(
        "train plant.yaml --method sgd --eta %s --steps %s --batch %s --trials 3 --json %s",
        string_at(found, "eta"), string_at(found, "N"), string_at(found, "M"),
        preconditioned ? "--precondition" : "");
    for (size_t i = 0; i < 3; i++)
        ck_assert_double_le(number_at(json_array_get(json_at(trained.json, "trials"), i), "cost"),
                            number_at(found, "minimum.upper") + number_at(claim, "epsilon"));
    json_decref(certificate);
    run_result_clear(&trained);
    run_result_clear(&checked);
    run_result_clear(&run);
}
END_TEST

START_TEST(no_step_is_a_claim_too) {
    write_file("plant.yaml", SCALAR_PLANT "K0: 0.9\n");
    run_result run = run_program(
        "prescribe plant.yaml --method certified --precondition --epsilon 1 --out proof.json");
    ck_assert_ptr_nonnull(strstr(run.out, "nothing to train"));
    json_t *certificate = certificate_load("proof.json", NULL);
    ck_assert_str_eq(string_at(certificate, "claims.prescription.N"), "0");
    ck_assert(is_accepted(certificate));
    assert_rejected_with(certificate, "epsilon", json_string("0.1"));
    json_decref(certificate);
    run_result_clear(&run);
}
END_TEST

START_TEST(the_report_and_the_certificate_have_one_target) {
    write_file("plant.yaml", cases[3].plant);
    run_result run = run_program(
        "prescribe plant.yaml --method certified --delta 0.01234 --out proof.json --json");
    json_t *certificate = certificate_load("proof.json", NULL);
    ck_assert_str_eq(string_at(certificate, "claims.prescription.epsilon"),
                     string_at(run.json, "epsilon"));
    ck_assert_str_eq(string_at(run.json, "prescriptions.certified.failure_bound"), "0.01234");
    json_decref(certificate);
    run_result_clear(&run);
}
END_TEST

START_TEST(without_a_proof_nothing_is_saved) {
    write_file("plant.yaml", SCALAR_PLANT "K0: 0.1\n");
    run_result run = run_program("prescribe plant.yaml --method validated --out none.json");
    ck_assert(run.status == 2 && strstr(run.err, "only the certified method"));
    run_result_clear(&run);
    run = run_program(
        "prescribe plant.yaml --method certified --precondition --epsilon 0.1 --out none.json");
    ck_assert_msg(run.status == 1 && strstr(run.out, "was not written"), "%d %s", run.status,
                  run.out);
    run_result_clear(&run);
    run = run_shell("test -e none.json");
    ck_assert_int_ne(run.status, 0);
    run_result_clear(&run);
}
END_TEST

/* The sublevel set of this K0 reaches almost to instability, but the path from it does not. */
START_TEST(a_far_start_needs_few_gradients) {
    write_file("plant.yaml", "parameters: {p: {triangular: [0.4, 0.4, 1.55]}}\ntime: discrete\n"
                             "A: p\nB: 1\nQ: 1\nR: 1\nK0: 0.88\n");
    run_result run = run_program("prescribe plant.yaml --method certified --precondition --json");
    const json_t *found = json_at(run.json, "prescriptions.certified");
    ck_assert_double_le(number_at(found, "N") * number_at(found, "M"), 1e7);
    run_result_clear(&run);
}
END_TEST

/* The first starts that can be proved on the way from this K0 are very near instability. */
START_TEST(an_offered_start_is_affordable) {
    write_file("plant.yaml", "parameters: {p: {triangular: [0.4, 0.4, 1.55]}}\ntime: discrete\n"
                             "A: p\nB: 1\nQ: 1\nR: 1\nK0: 0.5\n");
    run_result run = run_program("prescribe plant.yaml --method certified --epsilon 0.02 --json");
    const json_t *offer = json_at(run.json, "prescriptions.certified.offered_start");
    ck_assert_str_eq(string_at(offer, "guarantee"), "proved");
    ck_assert_double_le(number_at(offer, "N") * number_at(offer, "M"), 1e9);
    run_result_clear(&run);
}
END_TEST

START_TEST(a_full_audit_keeps_the_two_updates_apart) {
    write_file("plant.yaml", SCALAR_PLANT "K0: 0.9\n");
    run_result run = run_program("audit plant.yaml --full --epsilon 0.01 --json");
    ck_assert_str_eq(string_at(run.json, "preconditioned.certified.optimum"), "global");
    ck_assert_str_eq(string_at(run.json, "preconditioned.validated.guarantee"), "statistical");
    ck_assert_ptr_nonnull(json_at(run.json, "preconditioned.certified.preconditioner.left"));
    ck_assert_ptr_null(
        json_object_get(json_at(run.json, "prescriptions.certified"), "preconditioner"));
    run_result_clear(&run);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_prescription_is_saved_checked_and_borne_out, 0, COUNT_OF(cases));
    tcase_add_test(tests, no_step_is_a_claim_too);
    tcase_add_test(tests, the_report_and_the_certificate_have_one_target);
    tcase_add_test(tests, without_a_proof_nothing_is_saved);
    tcase_add_test(tests, a_far_start_needs_few_gradients);
    tcase_add_test(tests, an_offered_start_is_affordable);
    tcase_add_test(tests, a_full_audit_keeps_the_two_updates_apart);
}
