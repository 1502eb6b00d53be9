#include <string.h>

#include "src/base/memory.h"
#include "src/problem/instance.h"
#include "tests/support/support.h"
#include "verify/check/claims/confirm.h"
#include "verify/check/claims/witness_file.h"
#include "verify/jobs/claims/examine.h"
#include "verify/jobs/claims/scaling.h"
#include "verify/search/claims/search.h"

#define CURVATURE "2*(R_norm + B_bar^2*J/w)"
#define TIGHT CURVATURE "*(J/q)*(1 + 4*J/(q*w))"

static finding examine(const char *bound, const char *source) {
    const budget limits = test_budget();
    finding result = {0};
    drlqr_error error;
    ck_assert_msg(examine_formula(&result, bound_named(bound), source, &limits, &error), "%s",
                  error.message);
    return result;
}

START_TEST(subtly_wrong_formulas_are_refuted) {
    static const struct {
        const char *bound, *source;
        int least_states;
    } wrong[] = {
        {"smoothness", "0.99*" TIGHT, 1},
        {"smoothness", CURVATURE "*(J/q)*(1 + 4*(J/(q*w))^0.95)", 1},
        {"smoothness", CURVATURE "*(J/q_state)*(1 + 4*J/(q*w))", 1},
        {"smoothness", CURVATURE "*(J/q)*(1 + 4*J/(q*w_trace))", 2},
        {"smoothness", "min(" TIGHT ", 1e20)", 1},
        {"smoothness", "-1", 1},
        {"radius", "1.05*q*w/(2*J*B_bar)", 1},
        {"radius", "q*w_trace/(4*J*B_bar)", 2},
        {"cost_lipschitz", "2*J/q*sqrt((R_norm + B_bar^2*J/w)*J/w)", 1},
        {"gradient_lipschitz", "2*J^2/(q*w)*(1 + B_bar)", 1},
    };
    for (int i = 0; i < COUNT_OF(wrong); i++) {
        finding result = examine(wrong[i].bound, wrong[i].source);
        ck_assert_msg(finding_verdict(&result) == VERDICT_REFUTED, "%s", wrong[i].source);
        drlqr_instance *instance = inline_instance(result.witnesses[0].instance);
        ck_assert_int_ge(instance->nx, wrong[i].least_states);
        drlqr_instance_free(instance);
        finding_clear(&result);
    }
}
END_TEST

START_TEST(a_tight_formula_is_proved_and_approached) {
    finding result = examine("L_K", TIGHT);
    ck_assert_int_eq(finding_verdict(&result), VERDICT_PROVED);
    ck_assert(result.closest > 0.99 && result.closest <= 1);
    finding_clear(&result);
}
END_TEST

START_TEST(repairs_hold_on_random_instances) {
    const budget limits = test_budget();
    for (const bound_claim *claim = bound_catalogue(); claim->id; claim++) {
        if (!bound_is_on_one_system(claim) || !proof_exists(claim->id, EDITION_REPAIRED))
            continue;
        expr_pool *pool = expr_pool_new();
        conjecture guess;
        finding result = {0};
        bound_conjecture(&guess, claim, pool, formula_tree(pool, claim->which, EDITION_REPAIRED),
                         EDITION_REPAIRED);
        sample_inequality(&result, &guess, claim->id, 2000, &limits);
        ck_assert_msg(result.witness_count == 0 && result.trials == 2000, "%s", claim->id);
        ck_assert_msg(result.closest > 0.1 && result.closest <= 1, "%s", claim->id);
        finding_clear(&result);
        conjecture_clear(&guess);
        expr_pool_free(pool);
    }
}
END_TEST

/* Judges a formula at the scalar point "A B Q R S Sigma_w K dA dB dK", where A may instead be
 * uniform out to `far`. */
static judgement judge(const char *bound, const char *source, const double *values,
                       const char *far) {
    exact_point point;
    conjecture guess;
    fmpq_t far_end;
    expr_pool *pool = expr_pool_new();
    exact_point_init(&point, 1, 1);
    fmpq_init(far_end);
    for (int i = 0; i <= LETTER_DK; i++)
        rational_of_decimal(fmpq_mat_entry(point.letters[i], 0, 0),
                            decimal_of_double(values[i], 12, ROUND_NEAREST));
    bound_conjecture(&guess, bound_named(bound), pool,
                     formula_parse(pool, source, SYMBOL_COUNT, NULL), EDITION_PRINTED);
    guess.uniform = far && expr_parse_decimal(far_end, far, NULL);
    judgement outcome = conjecture_judge(&guess, &point, far_end);
    free(outcome.summary);
    conjecture_clear(&guess);
    exact_point_clear(&point);
    fmpq_clear(far_end);
    expr_pool_free(pool);
    return outcome;
}

START_TEST(only_a_witness_that_meets_the_hypotheses_counts) {
    /* The Hessian here is exactly 6. */
    const double fair[] = {1, 1, 1, 1, 0, 1, 1, 0, 0, 1};
    ck_assert(judge("smoothness", "5.999999999999", fair, NULL).violated);
    ck_assert(!judge("smoothness", "6", fair, NULL).violated);
    ck_assert(!judge("smoothness", "log(-J)", fair, NULL).violated);
    const double unfair[][LETTER_DK + 1] = {
        {1, 1, 1, 1, 0.001, 1, 1, 0, 0, 1}, /* the cost does not dominate I */
        {1, 1, 1, 1, 0, 0.999, 1, 0, 0, 1}, /* nor the noise */
        {2, 1, 1, 1, 0, 1, 1, 0, 0, 1},     /* K does not stabilize */
    };
    for (int i = 0; i < COUNT_OF(unfair); i++)
        ck_assert(!judge("smoothness", "0", unfair[i], NULL).violated);
}
END_TEST

START_TEST(a_step_must_lie_within_its_radius) {
    const double to_the_edge[] = {1, 1, 1, 1, 0, 1, 1, 0, 0, 1};
    const double just_inside[] = {1, 1, 1, 1, 0, 1, 1, 0, 0, 0.999999};
    ck_assert(judge("radius", "1", to_the_edge, NULL).violated);
    ck_assert(!judge("radius", "0.999999", to_the_edge, NULL).violated);
    ck_assert(!judge("radius", "1", just_inside, NULL).violated);

    /* For A uniform on [0, 0.99], J_DR = atanh(0.99) / 0.99 = 2.6733863. */
    const double wide[] = {0.99, 1, 1, 1, 0, 1, 0, 0, 0, -0.01};
    ck_assert(judge("radius", "0.01*J/2.67338", wide, "0").violated);
    ck_assert(!judge("radius", "0.01*J/2.67339", wide, "0").violated);
    ck_assert_msg(!judge("radius", "1", wide, "-1").violated, "K must stabilize every system");
}
END_TEST

START_TEST(scaling_is_decided) {
    static const struct {
        const char *bound, *source;
        scale_axis axis;
        verdict agrees;
        bool too_weak;
    } cases[] = {
        {"smoothness", TIGHT, SCALE_NOISE, VERDICT_PROVED, false},
        {"smoothness", TIGHT, SCALE_COST, VERDICT_PROVED, false},
        {"smoothness", "J*exp(J/(q*w))", SCALE_COST, VERDICT_PROVED, false},
        {"smoothness", "J*(1 + J/w^2)", SCALE_NOISE, VERDICT_REFUTED, false},
        {"smoothness", "sqrt(J)", SCALE_NOISE, VERDICT_REFUTED, true},
        {"smoothness", "min(J, 1e9)", SCALE_NOISE, VERDICT_UNDECIDED, true},
        {"radius", "q*w/J", SCALE_COST, VERDICT_PROVED, false},
        {"radius", "q^2*w/J", SCALE_COST, VERDICT_REFUTED, true},
    };
    expr_pool *pool = expr_pool_new();
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const bound_claim *claim = bound_named(cases[i].bound);
        const expr_id root = formula_parse(pool, cases[i].source, USER_SYMBOL_COUNT, NULL);
        const scaling_check check =
            scaling_decide(&claim->shape, claim->role == ROLE_LIMIT, pool, root, cases[i].axis);
        ck_assert_msg(check.agrees == cases[i].agrees && check.too_weak == cases[i].too_weak,
                      "%s: %s", cases[i].source, check.summary);
        free(check.summary);
    }
    expr_pool_free(pool);
}
END_TEST

START_TEST(counts_that_are_too_small_are_refuted) {
    const budget limits = test_budget();
    finding batch = {0}, steps = {0};
    search_batch_size(&batch, &(theorem_test){"batch", .formula = "sigma2/eps_grad^2*log(1/delta)"},
                      &limits);
    search_step_count(
        &steps, &(theorem_test){"steps", "log(gap/eps)/(100*eta)", .version = EDITION_REPAIRED},
        &limits);
    ck_assert_int_eq(finding_verdict(&batch), VERDICT_REFUTED);
    ck_assert_int_eq(finding_verdict(&steps), VERDICT_REFUTED);
    finding_clear(&batch);
    finding_clear(&steps);
}
END_TEST

START_TEST(a_proof_beside_a_witness_is_an_error) {
    /* The derivation is of the bound on P, and the search is given Sigma. */
    bound_claim crossed = *bound_named("useful_1");
    crossed.shape.quantity.matrix = "Sigma";
    const budget limits = test_budget();
    finding result = {0};
    drlqr_error error;
    ck_assert(!examine_bound(&result, &crossed, EDITION_PRINTED, &limits, &error));
    ck_assert_ptr_nonnull(strstr(error.message, "both proved and refuted"));
    ck_assert_int_ne(finding_verdict(&result), VERDICT_PROVED);
    finding_clear(&result);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, subtly_wrong_formulas_are_refuted);
    tcase_add_test(tests, a_tight_formula_is_proved_and_approached);
    tcase_add_test(tests, repairs_hold_on_random_instances);
    tcase_add_test(tests, only_a_witness_that_meets_the_hypotheses_counts);
    tcase_add_test(tests, a_step_must_lie_within_its_radius);
    tcase_add_test(tests, scaling_is_decided);
    tcase_add_test(tests, counts_that_are_too_small_are_refuted);
    tcase_add_test(tests, a_proof_beside_a_witness_is_an_error);
}
