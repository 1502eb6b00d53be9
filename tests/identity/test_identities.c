#include <string.h>

#include "bounds/identity/catalogue.h"
#include "bounds/identity/identity.h"
#include "src/base/memory.h"
#include "tests/support/support.h"

/* Fails if the two routes disagree. */
static verdict decide(const char *statement) {
    identity_check check;
    drlqr_error error;
    ck_assert_msg(identity_decide(&check, statement, 1, &error), "%s", error.message);
    const bool proved = check.proved, refuted = check.counterexample != NULL;
    ck_assert_msg(!(proved && refuted), "proved and refuted: %s", statement);
    ck_assert_msg(refuted || check.agreements >= 2, "not evaluated: %s", statement);
    identity_check_clear(&check);
    return proved ? VERDICT_PROVED : refuted ? VERDICT_REFUTED : VERDICT_UNDECIDED;
}

START_TEST(printed_identities_fall_exactly_where_they_have_a_repair) {
    for (const identity_claim *claim = identity_catalogue(); claim->id; claim++) {
        ck_assert_msg(decide(claim->printed) == (claim->repair ? VERDICT_REFUTED : VERDICT_PROVED),
                      "%s", claim->id);
        ck_assert_msg(!claim->repair || decide(claim->repair) == VERDICT_PROVED, "%s", claim->id);
    }
}
END_TEST

/* The statement with a sign flipped, a coefficient changed or a transpose dropped at `at`. */
static char *mutate(const char *statement, size_t at) {
    const char *replacement = statement[at] == '+'    ? "-"
                              : statement[at] == '-'  ? "+"
                              : statement[at] == '\'' ? ""
                              : statement[at] == '='  ? "= 2"
                                                      : NULL;
    return replacement
               ? string_printf("%.*s%s%s", (int)at, statement, replacement, statement + at + 1)
               : NULL;
}

static int reject_mutants(const char *statement) {
    int refuted = 0;
    for (size_t at = 0; statement[at]; at++) {
        char *mutant = mutate(statement, at);
        matrix_tree tree = {0};
        if (mutant && matrix_parse(&tree, mutant, NULL) != MATRIX_NONE) {
            ck_assert_msg(decide(mutant) == VERDICT_REFUTED, "%s", mutant);
            refuted++;
        }
        free(mutant);
    }
    return refuted;
}

START_TEST(every_mutant_is_refuted) {
    for (const identity_claim *claim = identity_catalogue(); claim->id; claim++)
        ck_assert_int_ge(reject_mutants(claim->repair ? claim->repair : claim->printed), 1);
    const char *hessian = "D_K(D_K(J)) = 2 tr(dK' H dK Sigma) - "
                          "4 tr(dK' B' dlyap(F', dK' E + E' dK) F Sigma)";
    ck_assert(identity_prove(hessian));
    ck_assert_int_ge(reject_mutants(hessian), 5);
}
END_TEST

START_TEST(rules_that_fail_for_matrices_are_not_used) {
    const char *const wrong[] = {
        "A dA = dA A",
        "tr(A dA Q) = tr(dA A Q)",
        "tr(dlyap(F, Q) Sigma_w) = tr(Q dlyap(F, Sigma_w))",
        "dlyap(F, A)' = dlyap(F, A)",
        "dlyap(F, Q) = dlyap(F2, Q)",
        "Sigma = Sigma_w + F' Sigma F",
        "tr(Ex' Ex) = tr(Eu' Eu)",
        "tr(J Ex' Ex) = tr(J Eu' Eu)",
        "Ex Ex' = Ex Ex' + Eu Eu'",
    };
    for (int i = 0; i < COUNT_OF(wrong); i++)
        ck_assert_msg(decide(wrong[i]) == VERDICT_REFUTED, "%s", wrong[i]);
    ck_assert(identity_prove("Sigma = Sigma_w + F Sigma F'"));
    ck_assert(identity_prove("tr(dlyap(F, A) dA) = tr(A dlyap(F', dA))"));
}
END_TEST

START_TEST(a_counterexample_has_a_discount_between_zero_and_one) {
    for (uint64_t seed = 0; seed < 8; seed++) {
        identity_check check;
        ck_assert(identity_decide(&check, "P_g = Q_K + g F' P_g F", seed, NULL));
        ck_assert_ptr_nonnull(check.counterexample);
        const fmpq *discount = fmpq_mat_entry(check.counterexample->letters[LETTER_G], 0, 0);
        ck_assert(fmpq_sgn(discount) > 0 && fmpq_cmp_si(discount, 1) < 0);
        identity_check_clear(&check);
    }
}
END_TEST

START_TEST(bad_text_proves_nothing) {
    const char *const bad[] = {"", "A =", "A = (A", "A = unknown", "A = theta", "B = B'  B"};
    for (int i = 0; i < COUNT_OF(bad); i++)
        ck_assert_msg(!identity_prove(bad[i]), "%s", bad[i]);
}
END_TEST

START_TEST(exact_derivatives_match_a_closed_form) {
    /* With A = B = Q = R = Sigma_w = 1, J = (1 + K^2) / (2 K - K^2). At K = 1 it is
     * (2 + 2 t + t^2) / (1 - t^2) = 2 + 2 t + 3 t^2 + ... */
    const char *const sources[] = {"J", "D_K(J)", "D_K(D_K(J))"};
    const slong expected[] = {2, 2, 6};
    exact_point point;
    fmpq_mat_t value;
    exact_point_init(&point, 1, 1);
    fmpq_mat_init(value, 0, 0);
    for (int i = 0; i < LETTER_EX; i++)
        if (i != LETTER_S)
            fmpq_mat_one(point.letters[i]);
    matrix_tree tree = {0};
    for (int i = 0; i < COUNT_OF(sources); i++) {
        ck_assert(exact_evaluate(value, &tree, matrix_parse(&tree, sources[i], NULL), &point));
        ck_assert(fmpq_equal_si(fmpq_mat_entry(value, 0, 0), expected[i]));
    }
    ck_assert_msg(!exact_evaluate(value, &tree, matrix_parse(&tree, "J2", NULL), &point),
                  "a loop on the unit circle has no cost");
    fmpq_mat_clear(value);
    exact_point_clear(&point);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, printed_identities_fall_exactly_where_they_have_a_repair);
    tcase_add_test(tests, every_mutant_is_refuted);
    tcase_add_test(tests, rules_that_fail_for_matrices_are_not_used);
    tcase_add_test(tests, a_counterexample_has_a_discount_between_zero_and_one);
    tcase_add_test(tests, bad_text_proves_nothing);
    tcase_add_test(tests, exact_derivatives_match_a_closed_form);
}
