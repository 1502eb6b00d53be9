/* The derivations go through as they stand, and fail once they are altered. */
#include <string.h>

#include "bounds/derivations/derivations.h"
#include "bounds/proof/checker.h"
#include "src/base/memory.h"
#include "tests/support/support.h"

static bool holds_as_printed(const char *id) {
    static const char *const failing[] = {"smoothness", "radius",           "gradient_lipschitz",
                                          "step_count", "step_count_exact", "annealing_rounds"};
    for (int i = 0; i < COUNT_OF(failing); i++)
        if (strcmp(failing[i], id) == 0)
            return false;
    return true;
}

START_TEST(repairs_and_true_claims_are_proved_and_no_others) {
    proof_report report = {0};
    for (int i = 0; i < derivation_count; i++) {
        const char *id = derivations[i].id;
        if (derivations[i].repaired)
            ck_assert_msg(proof_check(&report, id, EDITION_REPAIRED), "%s: %s", id, report.missing);
        if (derivations[i].printed) {
            ck_assert_msg(proof_check(&report, id, EDITION_PRINTED) == holds_as_printed(id), "%s",
                          id);
            ck_assert(report.proved == (report.missing == NULL));
        }
    }
    ck_assert(!proof_check(&report, "no such claim", EDITION_PRINTED) && report.missing);
    proof_check(&report, "smoothness", EDITION_REPAIRED);
    ck_assert(strstr(report.dimensions, "any definite") && report.argued.count == 0);
    proof_check(&report, "theorem_largest_step", EDITION_PRINTED);
    bool reaches_transfer = false;
    for (int i = 0; i < report.lemmas.count; i++)
        reaches_transfer |= strcmp(report.lemmas.items[i], "transfer") == 0;
    ck_assert(reaches_transfer && report.argued.count > 0);
    proof_report_clear(&report);
}
END_TEST

#define SIMPLE_L_K "2*(R_norm + B_bar^2*J/w)*(J/q)*(1 + 4*J/(q*w))"

static const struct {
    const char *id, *formula;
    bool proved;
} user_formulas[] = {
    {"smoothness", SIMPLE_L_K, true},
    {"smoothness", "pi*" SIMPLE_L_K "*q_state/q*w_trace/w + exp(K_norm)", true},
    {"smoothness", "0.99*" SIMPLE_L_K, false},
    {"smoothness", SIMPLE_L_K "*q/q_state", false},
    {"smoothness", "2*(q_bar + theta_bar^2*J/w)*J/q*(1 + 4*theta_bar^2*J^2/(q*w)^2)", true},
    {"smoothness", "2*(q_bar + theta_bar^2*J/w)*J/q*(1 + 4*theta_bar^2*(1 + K_norm^2)*J/(q*w))",
     true},
    {"smoothness", "10*q_bar*(1 + theta_bar^2)*J^3", true},
    {"smoothness", "20*q_bar*max(1, theta_bar)^2*J^3", true},
    {"smoothness", "1000*J^6*q_bar^2*(1 + theta_bar)^4", true},
    {"smoothness", "1e100", false},
    {"smoothness", "J/K_norm", false},
    {"smoothness", "sin(J)", false},
    {"radius", "q*w/(2*J*B_bar)", true},
    {"radius", "q*w/(4*J*theta_bar*(theta_bar + 1))", true},
    {"radius", "0.51*q*w/(J*B_bar)", false},
    {"radius", "q_state*w/(400*J*B_bar)", false},
    {"radius", "(1 - sqrt(1 - q*w/J))/B_bar", false}, /* the loop can be marginal there */
    {"radius", "0.9*(1 - sqrt(1 - q*w/J))/B_bar", true},
    {"radius", "0.9*(1 - sqrt(1 - 1/J))/theta_bar", true},
    {"radius", "(1 - sqrt(1 - 1/J))/B_bar", false},
    {"radius", "1/(2*max(J, theta_bar)^2)", true},
    {"radius", "1/max(J, theta_bar)", false},
    {"radius", "exp(-J - theta_bar)", true},
    {"smoothness", "20*max(J, q_bar, theta_bar)^6", true},
    {"smoothness", "20*max(J, q_bar, theta_bar)^4", false},
    {"smoothness", "20*min(J, q_bar, theta_bar)^6", false},
    {"smoothness", "30*J^3.3*R_norm^1.1*(1 + B_bar)^2.2", true},
    {"smoothness", "30*J^2.9*R_norm^1.1*(1 + B_bar)^2.2", false},
    {"smoothness", "2*J*R_norm + 10*B_bar^2*J^3 + 8*B_bar*sqrt(R_norm)*J^2.5", true},
    {"smoothness", "1.99*J*R_norm + 10*B_bar^2*J^3 + 8*B_bar*sqrt(R_norm)*J^2.5", false},
    {"cost_lipschitz", "5*J^2*(sqrt(R_norm) + B_bar)", true},
    {"cost_lipschitz", "5*J^2*(R_norm^0.49 + B_bar)", false},
    {"cost_lipschitz", "6.4*J^2*max(sqrt(q_bar), B_bar)", true},
    {"cost_lipschitz", "6.3*J^2*max(sqrt(q_bar), B_bar)", false},
    {"cost_lipschitz", "4.5*J^1.5*sqrt(q_bar + theta_bar^2*J)", true},
    {"gradient_lipschitz", "20*J^3*(1 + B_bar + sqrt(R_norm))", true},
    {"gradient_lipschitz", "20*J^3*(1 + sqrt(R_norm))", false},
    {"cost_lipschitz", "5*J/q*(q_bar + theta_bar^2*J/w)*sqrt(J/(q*w))", true},
    {"cost_lipschitz", "J", false},
    {"gradient_lipschitz", "20*q_bar*(1 + theta_bar)*J^3", true},
    {"gradient_lipschitz", "theta_bar*J^2", false},
};

START_TEST(a_users_formula_is_proved_when_it_follows) {
    expr_pool *pool = expr_pool_new();
    proof_report report = {0};
    for (int i = 0; i < COUNT_OF(user_formulas); i++) {
        const expr_id root = formula_parse(pool, user_formulas[i].formula, USER_SYMBOL_COUNT, NULL);
        ck_assert_int_ne(root, EXPR_NONE);
        ck_assert_msg(proof_check_formula(&report, user_formulas[i].id, pool, root) ==
                          user_formulas[i].proved,
                      "%s", user_formulas[i].formula);
    }
    proof_report_clear(&report);
    expr_pool_free(pool);
}
END_TEST

/* A derivation with the setup and formula for which it goes through. */
typedef struct {
    proof_lines statements;
    expr_pool *pool;
    expr_id stated;
} specimen;

static bool replays(const specimen *subject, expr_id stated) {
    proof_report report = {0};
    const bool proved =
        checker_run(&report, (const char *const *)subject->statements.items, subject->pool, stated);
    proof_report_clear(&report);
    return proved;
}

static specimen specimen_of(const derivation *source) {
    specimen subject = {.pool = expr_pool_new(), .stated = EXPR_NONE};
    const edition version = source->repaired ? EDITION_REPAIRED : EDITION_PRINTED;
    if (source->stated != FORMULA_COUNT)
        subject.stated = formula_tree(subject.pool, source->stated, version);
    static const unsigned setups[] = {0, SETUP_SMALL_LOOP, SETUP_DOMINATING};
    for (int i = 0; i < COUNT_OF(setups); i++) {
        derivation_expand(&subject.statements, source, setups[i]);
        if (replays(&subject, subject.stated))
            return subject;
        proof_lines_clear(&subject.statements);
    }
    ck_abort_msg("%s does not replay", source->id);
    return subject;
}

static void specimen_clear(specimen *subject) {
    proof_lines_clear(&subject->statements);
    expr_pool_free(subject->pool);
}

/* Replaces `length` characters of a statement, from `place` on. */
static bool survives(specimen *subject, int line, const char *place, size_t length,
                     const char *replacement) {
    char *original = subject->statements.items[line];
    char *mutant =
        string_printf("%.*s%s%s", (int)(place - original), original, replacement, place + length);
    subject->statements.items[line] = mutant;
    const bool proved = replays(subject, subject->stated);
    subject->statements.items[line] = original;
    free(mutant);
    return proved;
}

/* These hold with equality, and so in either direction. */
static bool is_tight(const char *statement) {
    return strstr(statement, "dominates:") || strstr(statement, "enough:");
}

/* Reverses the step, drops its certificate, and alters a coefficient and an exponent in that.
 * Returns the number of mutants. */
static int assert_mutants_fail(specimen *subject, int line) {
    const char *statement = subject->statements.items[line];
    const char *relation = strpbrk(statement, "<>"), *by = strstr(statement, " by ");
    /* phi may be 1, and its exponent then makes no difference. */
    const char *power = by && !strstr(by, "phi^") ? strstr(by, "^2") : NULL;
    const struct {
        const char *place;
        size_t length;
        const char *replacement;
    } changes[] = {
        {is_tight(statement) ? NULL : relation, 1, relation && *relation == '<' ? ">" : "<"},
        {by, by ? strlen(by) : 0, ""},
        {by, 3, " by 3/2"},
        {power, 2, "^3"},
    };
    int mutants = 0;
    for (int i = 0; i < COUNT_OF(changes); i++) {
        if (!changes[i].place)
            continue;
        ck_assert_msg(
            !survives(subject, line, changes[i].place, changes[i].length, changes[i].replacement),
            "change %d to %s", i, statement);
        mutants++;
    }
    return mutants;
}

/* A step that derivations share is altered once; the last of each always is. */
START_TEST(a_wrong_step_is_rejected) {
    proof_lines seen = {0};
    for (int i = 0; i < derivation_count; i++) {
        if (derivations[i].gap)
            continue;
        specimen subject = specimen_of(&derivations[i]);
        int mutants = 0;
        for (int line = 0; line < subject.statements.count; line++) {
            const char *statement = subject.statements.items[line];
            const int known = seen.count;
            proof_lines_add(&seen, statement, true);
            if (strncmp(statement, "have", 4) == 0 &&
                (seen.count > known || line + 1 == subject.statements.count))
                mutants += assert_mutants_fail(&subject, line);
        }
        ck_assert_msg(mutants > 0, "%s", derivations[i].id);
        specimen_clear(&subject);
    }
    proof_lines_clear(&seen);
}
END_TEST

/* A wrong coefficient and a wrong exponent for each derivation: in its formula where it has one,
 * else in its last statement. Each pair is the text to find and what replaces it. */
static const struct {
    const char *id, *changes[2][2];
} mutations[] = {
    {"coercivity", {{"q*w", "2*q*w"}, {"q*w", "q^2*w"}}},
    {"useful_1", {{"J/w", "J/(2*w)"}, {"J/w", "J/w^2"}}},
    {"useful_2", {{"J/q", "J/(2*q)"}, {"J/q", "J^(1/2)/q"}}},
    {"useful_3", {{"J/", "0.99*J/"}, {"q*w", "q*w^2"}}},
    {"useful_4", {{"q_bar", "q_bar/2"}, {"K_norm^2", "K_norm"}}},
    {"useful_5", {{"P_norm", "P_norm/2"}, {"theta_bar^2", "theta_bar"}}},
    {"useful_6", {{"1 +", "1/2 +"}, {"theta_bar^2", "theta_bar^3"}}},
    {"useful_7", {{"J/", "0.99*J/"}, {"q*w", "q^2*w"}}},
    {"smoothness", {{"4*B_bar", "3*B_bar"}, {"B_bar^2", "B_bar^3"}}},
    {"radius", {{"4*J", "1.9*J"}, {"q*w", "q*w^2"}}},
    {"guard_radius", {{"4*J", "1.9*J"}, {"4*J", "4*J^(1/2)"}}},
    {"cost_lipschitz", {{"9*J", "8*J"}, {"9*J", "9*J^(1/2)"}}},
    {"printed_cost_lipschitz",
     {{"repaired(", "3 repaired("}, {"repaired(L_cost)", "repaired(L_cost)^2"}}},
    {"gradient_bound", {{"2*J", "1.9*J"}, {"B_bar^2", "B_bar"}}},
    {"gradient_lipschitz", {{"+ 2*", "+ 1.9*"}, {"B_bar^2", "B_bar^3"}}},
    {"gradient_lipschitz_system", {{"4*(J", "1*(J"}, {"J^(5/2)", "J^(1/2)"}}},
    {"deviation_bound", {{"2*grad", "grad"}, {"diam", "diam^2"}}},
    {"variance_bound", {{"^2/2", "^2/3"}, {"grad_bound^2", "grad_bound"}}},
    {"bernstein", {{"/3", "/4"}, {"eps_grad^2", "eps_grad"}}},
    {"bernstein_lemma", {{"4*", "3*"}, {"eps_grad^2", "eps_grad"}}},
    {"bernstein_appendix", {{"4*", "3.9*"}, {"eps_grad^2", "eps_grad^3"}}},
    {"bernstein_restated", {{"4*", "2*"}, {"sigma2", "sigma2^2"}}},
    {"transfer", {{"2*diam", "1.9*diam"}, {"2*diam", "2*diam^2"}}},
    {"covariance_shift", {{"2*", "1.9*"}, {"J_best", "J_best^2"}}},
    {"residual_spread", {{"1 + 2*", "1 + 1.9*"}, {"sqrt(B_bar^2", "sqrt(B_bar^4"}}},
    {"gradient_spread", {{"2*B_bar", "1.9*B_bar"}, {"grad_bound", "grad_bound^2"}}},
    {"sublevel_dominance", {{"99*", "98*"}, {"(q*w)^2", "(q*w)^3"}}},
    {"curvature", {{"R_norm", "R_norm/2"}, {"B_bar^2", "B_bar^3"}}},
    {"hessian_error", {{"4*", "3.9*"}, {"excess", "excess^2"}}},
    {"local_dominance", {{"- 4*", "- 3.9*"}, {"4*q", "4*q^2"}}},
    {"narrow_optimum", {{"49000", "50000"}, {"^6", "^7"}}},
    {"bs_boundedness", {{"2 J0", "J0"}, {"2 J0", "2 J0^(1/2)"}}},
    {"near_gap", {{"1000", "1000000"}, {"^2", "^6"}}},
    {"approximate_dominance", {{"+ 2 tr(Rm' Rm)", "+ tr(Rm' Rm)/2"}, {"Gm' Gm", "Gm' Gm Gm' Gm"}}},
    {"gradient_dominance", {{"4 slope", "1/4 slope"}, {"^2", "^3"}}},
    {"smoothness_in_set", {{"/3", "/4"}, {"(c)", "(c^2)"}}},
    {"iterates_stay_in_set", {{"G - eta", "G - 3 eta"}, {"G - eta", "G - eta^2"}}},
    {"small_errors", {{"/2", "/3"}, {"near", "near^4"}}},
    {"printed_constants", {{">= 1", ">= 30"}, {">= 1", ">= k^8"}}},
    {"cost_decomposition", {{"mu/L_K", "2 mu/L_K"}, {"distance", "distance^2"}}},
    {"degraded_contraction", {{"mu/(2 L_K)", "mu/L_K"}, {"2 L_K", "2 L_K^2"}}},
    {"gradient_tolerance", {{"c_g", "2*c_g"}, {"c_g", "c_g^2"}}},
    {"step_count_exact", {{"8 - eta", "4 - eta"}, {"1 + eta", "1 + eta^(1/2)"}}},
    {"step_count", {{"4*dominance", "3*dominance"}, {"gap/eps", "gap/eps^(1/2)"}}},
    {"annealing_growth", {{"2*P_norm", "1.9*P_norm"}, {"P_norm", "P_norm^(1/2)"}}},
    {"annealing_rounds", {{"8*J_star", "7*J_star"}, {"J_star", "J_star^(1/2)"}}},
    {"theorem_largest_step", {{"8*L_K", "7*L_K"}, {"L_K", "L_K^(1/2)"}}},
    {"theorem", {{"1/2", "2/3"}, {"1/2", "J^2/2"}}},
};

static bool change_survives(specimen *subject, const derivation *source,
                            const char *const *change) {
    const int last = subject->statements.count - 1;
    const char *original =
        subject->stated == EXPR_NONE
            ? subject->statements.items[last]
            : formula_source(source->stated, source->repaired ? EDITION_REPAIRED : EDITION_PRINTED);
    const char *place = strstr(original, change[0]);
    ck_assert_msg(place != NULL, "%s has no %s", source->id, change[0]);
    if (subject->stated == EXPR_NONE)
        return survives(subject, last, place, strlen(change[0]), change[1]);
    char *mutant = string_printf("%.*s%s%s", (int)(place - original), original, change[1],
                                 place + strlen(change[0]));
    const expr_id root = formula_parse(subject->pool, mutant, SYMBOL_COUNT, NULL);
    free(mutant);
    ck_assert_int_ne(root, EXPR_NONE);
    return replays(subject, root);
}

START_TEST(a_wrong_coefficient_or_exponent_is_rejected) {
    int next = 0;
    for (int i = 0; i < derivation_count; i++) {
        if (derivations[i].gap)
            continue;
        ck_assert_int_lt(next, COUNT_OF(mutations));
        ck_assert_str_eq(mutations[next].id, derivations[i].id);
        specimen subject = specimen_of(&derivations[i]);
        for (int k = 0; k < 2; k++)
            ck_assert_msg(!change_survives(&subject, &derivations[i], mutations[next].changes[k]),
                          "%s with %s", derivations[i].id, mutations[next].changes[k][1]);
        specimen_clear(&subject);
        next++;
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, repairs_and_true_claims_are_proved_and_no_others);
    tcase_add_test(tests, a_users_formula_is_proved_when_it_follows);
    tcase_add_test(tests, a_wrong_step_is_rejected);
    tcase_add_test(tests, a_wrong_coefficient_or_exponent_is_rejected);
}
