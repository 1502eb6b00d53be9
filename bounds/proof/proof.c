/* Runs a derivation in each of its setups until one goes through. */
#include <string.h>

#include "bounds/derivations/derivations.h"
#include "bounds/proof/checker.h"
#include "src/base/memory.h"

static void replay_setup(proof_report *report, const derivation *source, unsigned setup,
                         const expr_pool *pool, expr_id stated) {
    proof_lines statements = {0};
    derivation_expand(&statements, source, setup);
    checker_run(report, (const char *const *)statements.items, pool, stated);
    proof_lines_clear(&statements);
    report->dimensions =
        string_copy(!(derivation_options(source) & SETUP_DOMINATING) ? "all n_x and n_u"
                    : setup & SETUP_DOMINATING
                        ? "all n_x and n_u, any S, and any cost and noise that dominate I"
                        : "all n_x and n_u, any S, and any definite cost and noise");
}

static bool mentions(const expr_pool *pool, expr_id root, formula_symbol symbol) {
    if (root == EXPR_NONE)
        return false;
    expr_program program;
    bool found = false;
    expr_program_init(&program, pool, &root, 1);
    for (int i = 0; i < program.node_count; i++)
        found |= program.nodes[i].op == EXPR_VARIABLE && program.nodes[i].variable == (int)symbol;
    expr_program_clear(&program);
    return found;
}

/* Keeps the attempt that succeeds, or else the first. */
static void replay(proof_report *report, const derivation *source, const expr_pool *pool,
                   expr_id stated) {
    const bool has_gain = mentions(pool, stated, SYMBOL_K_NORM);
    const unsigned always =
        has_gain || mentions(pool, stated, SYMBOL_W_TRACE) ? SETUP_SHARP_FLOOR : 0;
    const unsigned options =
        derivation_options(source) & (has_gain ? ~0U : ~(unsigned)SETUP_GAIN_SLOPE);
    static const unsigned routes[] = {0,
                                      SETUP_SHARP_RADIUS,
                                      SETUP_UNIT_RADIUS,
                                      SETUP_SMALL_LOOP,
                                      SETUP_GAIN_SLOPE,
                                      SETUP_GAIN_SLOPE | SETUP_SMALL_LOOP};
    for (int i = 0; i < 2 * COUNT_OF(routes) && !report->proved; i++) {
        const unsigned setup =
            routes[i % COUNT_OF(routes)] | (i < COUNT_OF(routes) ? 0 : SETUP_DOMINATING);
        if (setup & ~options)
            continue;
        proof_report attempt = {0};
        replay_setup(&attempt, source, setup | always, pool, stated);
        if (setup == 0 || attempt.proved) {
            const proof_report earlier = *report;
            *report = attempt;
            attempt = earlier;
        }
        proof_report_clear(&attempt);
    }
}

static expr_id stated_formula(expr_pool *pool, const derivation *source, edition version) {
    const bool has_formula = source && source->stated != FORMULA_COUNT;
    return has_formula ? formula_tree(pool, source->stated, version) : EXPR_NONE;
}

static const derivation *find_lemma(edition *version, const char *lemma) {
    const size_t prefix = strlen(PRINTED_LEMMA);
    const bool printed = strncmp(lemma, PRINTED_LEMMA, prefix) == 0;
    *version = printed ? EDITION_PRINTED : EDITION_REPAIRED;
    return derivation_find(printed ? lemma + prefix : lemma, *version);
}

/* A lemma must come before its user in the catalogue, so that no proof is circular. */
static void require_earlier_lemmas(proof_report *report, const derivation *source) {
    for (int i = 0; i < report->lemmas.count && report->proved; i++) {
        edition version;
        const derivation *lemma = find_lemma(&version, report->lemmas.items[i]);
        report->proved = lemma && lemma < source && !lemma->gap;
        if (!report->proved)
            report->missing = string_printf("an earlier derivation of %s", report->lemmas.items[i]);
    }
}

static void replay_lemma(proof_report *report, const char *lemma) {
    edition version;
    const derivation *source = find_lemma(&version, lemma);
    expr_pool *pool = expr_pool_new();
    replay(report, source, pool, stated_formula(pool, source, version));
    require_earlier_lemmas(report, source);
    expr_pool_free(pool);
}

static void merge_lines(proof_lines *target, const proof_lines *source) {
    for (int i = 0; i < source->count; i++)
        proof_lines_add(target, source->items[i], true);
}

/* A derivation stands only if its lemmas do. Theirs join the list, so each is replayed once. */
static void replay_lemmas(proof_report *report) {
    for (int i = 0; i < report->lemmas.count && report->proved; i++) {
        proof_report part = {0};
        replay_lemma(&part, report->lemmas.items[i]);
        report->proved = part.proved;
        if (!part.proved)
            report->missing = string_printf("%s: %s", report->lemmas.items[i], part.missing);
        merge_lines(&report->facts, &part.facts);
        merge_lines(&report->argued, &part.argued);
        merge_lines(&report->lemmas, &part.lemmas);
        proof_report_clear(&part);
    }
}

static bool check(proof_report *report, const derivation *source, const expr_pool *pool,
                  expr_id stated) {
    proof_report_clear(report);
    if (!source || source->gap) {
        report->missing = string_copy(source ? source->gap : "a derivation of this claim");
        report->dimensions = string_copy("");
    } else {
        replay(report, source, pool, stated);
        require_earlier_lemmas(report, source);
        replay_lemmas(report);
    }
    text statement = {0};
    text_puts(&statement, source ? source->statement : "");
    if (source && stated != EXPR_NONE) {
        text_puts(&statement, " Here f = ");
        expr_append_plain(&statement, pool, stated, symbol_names);
        text_puts(&statement, ".");
    }
    report->statement = text_take(&statement);
    return report->proved;
}

bool proof_exists(const char *id, edition version) {
    return derivation_find(id, version) != NULL;
}

bool proof_check(proof_report *report, const char *id, edition version) {
    const derivation *source = derivation_find(id, version);
    expr_pool *pool = expr_pool_new();
    check(report, source, pool, stated_formula(pool, source, version));
    expr_pool_free(pool);
    return report->proved;
}

bool proof_check_formula(proof_report *report, const char *id, const expr_pool *pool,
                         expr_id root) {
    const derivation *source = derivation_find(id, EDITION_REPAIRED);
    return check(report, source && source->stated != FORMULA_COUNT ? source : NULL, pool, root);
}
