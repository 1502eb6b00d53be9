#include "verify/jobs/claims/examine.h"

#include "bounds/identity/identity.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "verify/check/claims/confirm.h"
#include "verify/check/claims/witness_file.h"
#include "verify/jobs/claims/scaling.h"
#include "verify/search/claims/search.h"

/* A search that only cross-checks a proof can be shorter than one that is the only hope. */
enum { CLIMBS_TO_CHECK = 8, CLIMBS_TO_DECIDE = 64, CLIMBS_FOR_USER = 320 };

static decimal rational_digits(const fmpq_t value) {
    return decimal_of_double(fmpq_get_d(value), 6, ROUND_NEAREST);
}

static void add_identity_witness(finding *result, const identity_check *check, const char *id) {
    const exact_point *point = check->counterexample;
    char *summary = string_printf(
        "%sAt a rational point with n_x = %d and n_u = %d, entry (%d, %d) is %s on the left and %s "
        "on the right.",
        check->square_only ? "The shapes agree only when n_x = n_u. " : "", point->nx, point->nu,
        check->row + 1, check->column + 1, rational_digits(check->left).digits,
        rational_digits(check->right).digits);
    matrix_tree tree = {0};
    text comment = {0};
    matrix_parse(&tree, result->statement, NULL);
    text_puts(&comment, summary);
    append_directions(&comment, point, &tree);
    finding_add_witness(result, summary, witness_file(point, NULL, id, text_string(&comment)));
    text_clear(&comment);
}

bool examine_identity(finding *result, const char *id, const char *statement, const budget *limits,
                      drlqr_error *error) {
    identity_check check;
    const bool parsed = identity_decide(&check, statement, limits->seed, error);
    result->statement = string_copy(statement);
    result->derived = check.proved;
    result->trials = check.agreements + (check.counterexample != NULL);
    if (check.proved)
        result->proof =
            string_printf("Expanded into at most %d matrix words, the two sides cancel. "
                          "This holds for all n_x and n_u, and every stable loop.",
                          check.size.words);
    else
        result->missing = string_printf("%d matrix words do not cancel.", check.size.remaining);
    if (check.counterexample)
        add_identity_witness(result, &check, id);
    identity_check_clear(&check);
    return parsed && finding_is_coherent(result, id, error);
}

static void copy_lines(string_list *target, const proof_lines *source) {
    for (int i = 0; i < source->count; i++)
        string_list_add(target, string_copy(source->items[i]));
}

static char *optional_copy(const char *string) {
    return string ? string_copy(string) : NULL;
}

static const char *plural(int count) {
    return count == 1 ? "" : "s";
}

static char *describe_proof(const proof_report *report) {
    const int steps = report->steps.count, lemmas = report->lemmas.count;
    const int argued = report->argued.count;
    text words = {0};
    text_printf(&words, "A derivation of %d step%s was replayed", steps, plural(steps));
    if (lemmas > 0)
        text_printf(&words, ", with %d lemma%s", lemmas, plural(lemmas));
    if (report->dimensions)
        text_printf(&words, ", for %s", report->dimensions);
    text_puts(&words, ".");
    if (argued > 0)
        text_printf(&words, " It relies on %d argument%s in the manual that no machine checks.",
                    argued, plural(argued));
    return text_take(&words);
}

void finding_take_proof(finding *result, const proof_report *report) {
    result->statement = optional_copy(report->statement);
    result->derived = report->proved;
    if (report->proved)
        result->proof = describe_proof(report);
    else
        result->missing = optional_copy(report->missing);
    copy_lines(&result->steps, &report->steps);
    copy_lines(&result->facts, &report->facts);
    copy_lines(&result->premises, &report->premises);
    copy_lines(&result->argued, &report->argued);
    copy_lines(&result->lemmas, &report->lemmas);
}

void bound_conjecture(conjecture *guess, const bound_claim *claim, expr_pool *pool, expr_id root,
                      edition version) {
    inequality shape = claim->shape;
    expr_id bound = root, limit = expr_integer(pool, 0);
    if (claim->role == ROLE_LIMIT) {
        bound = expr_integer(pool, 2);
        limit = root;
    } else if (claim->role == ROLE_LOWER_BOUND) {
        shape = (inequality){claim->shape.unit, claim->shape.quantity, STEP_NONE};
        bound = expr_binary(pool, EXPR_DIV, expr_integer(pool, 1), root);
    } else if (shape.step == STEP_GAIN) {
        limit = formula_tree(pool, FORMULA_C_G, version);
    }
    conjecture_init(guess, &shape, pool, bound, limit);
}

static void record_formula(finding *result, const expr_pool *pool, expr_id root) {
    text plain = {0}, latex = {0};
    expr_append_plain(&plain, pool, root, symbol_names);
    expr_append_latex(&latex, pool, root, symbol_latex);
    result->formula = text_take(&plain);
    result->formula_latex = text_take(&latex);
}

/* False when the formula is undefined at every instance tried. */
static bool test_on_systems(finding *result, const bound_claim *claim, expr_pool *pool,
                            expr_id root, edition version, int climbs, const budget *limits) {
    for (int axis = 0; axis < SCALE_COUNT; axis++)
        result->scaling[axis] =
            scaling_decide(&claim->shape, claim->role == ROLE_LIMIT, pool, root, (scale_axis)axis);
    conjecture guess;
    bound_conjecture(&guess, claim, pool, root, version);
    search_plan plan = {claim->id, "", result->derived ? CLIMBS_TO_CHECK : climbs};
    const bool defined = search_inequality(result, &guess, &plan, limits);
    if (guess.step == STEP_GAIN && claim->role != ROLE_LIMIT && version == EDITION_PRINTED &&
        result->witness_count == 0) {
        /* The quantity blows up only at the very edge of stability, so climb toward that edge. */
        guess.quantity.root = MATRIX_NONE;
        search_inequality(result, &guess, &plan, limits);
    }
    if (claim->has_mean_cost && version == EDITION_PRINTED) {
        guess.uniform = true;
        plan.setting = "The lemma, unlike the theorems, allows a wide Theta. With A uniform on an "
                       "interval, one system costs far more than J_DR. ";
        search_inequality(result, &guess, &plan, limits);
    }
    conjecture_clear(&guess);
    return defined;
}

bool examine_bound(finding *result, const bound_claim *claim, edition version, const budget *limits,
                   drlqr_error *error) {
    if (claim->statement && version == EDITION_PRINTED) {
        result->statement = string_copy(claim->statement);
    } else {
        proof_report report = {0};
        proof_check(&report, claim->repair_id ? claim->repair_id : claim->id, version);
        finding_take_proof(result, &report);
        proof_report_clear(&report);
    }
    if (claim->missing && version == EDITION_PRINTED && !result->derived) {
        free(result->missing);
        result->missing = string_copy(claim->missing);
    }
    expr_pool *pool = expr_pool_new();
    const expr_id root = formula_tree(pool, claim->which, version);
    if (claim->role != ROLE_NONE)
        record_formula(result, pool, root);
    if (bound_is_on_one_system(claim))
        test_on_systems(result, claim, pool, root, version, CLIMBS_TO_DECIDE, limits);
    const theorem_test test = {claim->id, formula_source(claim->which, version), version,
                               claim->lemma};
    if (claim->search)
        claim->search(result, &test, limits);
    expr_pool_free(pool);
    return finding_is_coherent(result, claim->id, error);
}

static bool reject_formula(const drlqr_error *cause, drlqr_error *error) {
    text symbols = {0};
    for (int i = 0; i < USER_SYMBOL_COUNT; i++)
        text_printf(&symbols, "%s%s", i ? ", " : "", symbol_names[i]);
    error_set(error, NULL, 0, "formula: %s (its symbols are %s)", cause->message,
              text_string(&symbols));
    text_clear(&symbols);
    return false;
}

bool examine_formula(finding *result, const bound_claim *claim, const char *source,
                     const budget *limits, drlqr_error *error) {
    drlqr_error cause;
    expr_pool *pool = expr_pool_new();
    const expr_id root = formula_parse(pool, source, USER_SYMBOL_COUNT, &cause);
    bool examined = root != EXPR_NONE || reject_formula(&cause, error);
    if (examined) {
        proof_report report = {0};
        proof_check_formula(&report, claim->id, pool, root);
        finding_take_proof(result, &report);
        proof_report_clear(&report);
        record_formula(result, pool, root);
        examined =
            test_on_systems(result, claim, pool, root, EDITION_REPAIRED, CLIMBS_FOR_USER, limits) ||
            fail(error, "formula: it is undefined at all of the %ld instances tried",
                 result->trials);
    }
    expr_pool_free(pool);
    return examined && finding_is_coherent(result, claim->id, error);
}
