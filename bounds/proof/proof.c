/* Runs a derivation in each of its setups until one goes through. */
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
                                      SETUP_NO_ROOT,
                                      SETUP_SMALL_LOOP,
                                      SETUP_SMALL_LOOP | SETUP_NO_ROOT,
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

/* A derivation that leans on other repairs stands only if they do. */
static void check_uses(proof_report *report, const derivation *source) {
    for (const char *const *id = source->uses; id && *id && report->proved; id++) {
        proof_report part = {0};
        report->proved = proof_check(&part, *id, EDITION_REPAIRED);
        if (report->proved) {
            char *line = string_printf("use %s -- %s", *id, part.statement);
            proof_lines_add(&report->steps, line, false);
            free(line);
        } else {
            report->missing = string_printf("%s: %s", *id, part.missing);
        }
        for (int i = 0; i < part.facts.count; i++)
            proof_lines_add(&report->facts, part.facts.items[i], true);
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
        check_uses(report, source);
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
    const bool has_formula = source && source->stated != FORMULA_COUNT;
    check(report, source, pool,
          has_formula ? formula_tree(pool, source->stated, version) : EXPR_NONE);
    expr_pool_free(pool);
    return report->proved;
}

bool proof_check_formula(proof_report *report, const char *id, const expr_pool *pool,
                         expr_id root) {
    const derivation *source = derivation_find(id, EDITION_REPAIRED);
    return check(report, source && source->stated != FORMULA_COUNT ? source : NULL, pool, root);
}
