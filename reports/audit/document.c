#include "reports/audit.h"

#include "reports/audit/figures.h"
#include "reports/audit/summary.h"
#include "reports/audit/words.h"
#include "reports/estimates.h"
#include "reports/latex.h"
#include "reports/prose.h"
#include "reports/tabular.h"
#include "src/base/output.h"

enum { LONGEST_TITLE = 200 };

/* Appends the words as a paragraph, and leaves the text empty. */
static void append_words(text *out, text *words) {
    latex_append_prose(out, text_string(words));
    text_puts(out, words->length > 0 ? "\n\n" : "");
    text_clear(words);
}

static void append_said(text *out, void (*say)(text *, const audit *), const audit *result) {
    text words = {0};
    say(&words, result);
    append_words(out, &words);
}

static void append_table(text *out, table rows, const char *leading, int leading_count) {
    text_puts(out, "{\\small\n");
    char *columns = string_printf("%s*{%d}r", leading, rows.columns - leading_count);
    tabular_append(out, &rows, columns);
    free(columns);
    text_puts(out, "\\par}\n\n");
    table_clear(&rows);
}

static void append_opening(text *out, const audit *result) {
    text words = {0}, command = {0};
    text_puts(out, "\\raggedbottom\n{\\LARGE\\raggedright Audit of ");
    latex_append_clipped(out, result->instance->name, LONGEST_TITLE);
    text_puts(out, "\\par}\n\\medskip\n{\\bfseries\\boldmath ");
    append_said(out, say_answer, result);
    text_puts(out, "}\n");
    say_findings(&words, result);
    text_puts(&words, " ");
    say_next(&words, &command, result);
    append_words(out, &words);
    text_puts(out, "{\\small\\ttfamily\\raggedright ");
    latex_append_text(out, text_string(&command));
    text_puts(out, "\\par}\n");
    text_clear(&command);
    append_said(out, say_notes, result);
}

static void append_quantities(text *out, const audit *result) {
    static const char *const meanings[QUANTITY_COUNT] = {
        "the mean cost of K0",
        "its cost on the worst system",
        "the least mean cost of any gain",
        "the mean of each system's own optimal cost",
        "the largest of those",
        "the largest norm of [A B]",
        "the largest norm of B",
        "the diameter of Theta",
        "the norm of the gradient at K0"};
    table rows = {.columns = 4};
    table_put(&rows, "Quantity");
    table_put(&rows, "meaning");
    table_put(&rows, "at least");
    table_put(&rows, "at most");
    for (quantity which = 0; which < QUANTITY_COUNT; which++) {
        const enclosure *value = &result->theorem.quantities.values[which];
        const int digits = which == QUANTITY_J0 ? 10 : 6;
        table_put(&rows, quantity_name(which));
        table_put(&rows, meanings[which]);
        table_put(&rows, decimal_of(value->lower, digits, ROUND_DOWN).digits);
        table_put(&rows, decimal_of(value->upper, digits, ROUND_UP).digits);
    }
    text_puts(out, "\\subsection*{Proved over all of $\\Theta$}\n");
    append_table(out, rows, "ll", 2);
    text words = {0};
    estimates_append_sentence(&words, &result->estimates);
    append_words(out, &words);
}

static void append_constants(text *out, const audit *result) {
    text_puts(out, "\\subsection*{Constants and empirical checks}\n");
    append_table(out, ladder_table(result), "l", 1);
    append_said(out, say_measurements, result);
    for (check_id which = 0; which < CHECK_COUNT; which++) {
        text words = {0};
        say_witness(&words, result, which);
        append_words(out, &words);
    }
}

static table grid_table(const audit *result) {
    table rows = {.columns = 2 + 2 * EDITION_COUNT + 1};
    table_put(&rows, "epsilon");
    table_put(&rows, "delta");
    for (edition version = 0; version < EDITION_COUNT; version++)
        for (method_field field = FIELD_STEPS; field <= FIELD_BATCH; field++)
            table_add(&rows, TONE_PLAIN, "%s %s", edition_name(version), field_name(field));
    table_put(&rows, "repaired guarantee");
    for (const grid_entry *entry = result->grid; entry < result->grid + GRID_SIZE; entry++) {
        table_put(&rows, entry->epsilon.digits);
        table_put(&rows, entry->delta.digits);
        for (edition version = 0; version < EDITION_COUNT; version++)
            for (method_field field = FIELD_STEPS; field <= FIELD_BATCH; field++)
                put_field(&rows, &entry->prescriptions[version], field);
        put_field(&rows, &entry->prescriptions[EDITION_REPAIRED], FIELD_GUARANTEE);
    }
    return rows;
}

static void append_prescriptions(text *out, const audit *result) {
    text words = {0};
    text_puts(out, "\\subsection*{Prescriptions}\n");
    if (target_has_epsilon(&result->theorem.goal))
        text_printf(&words, "For epsilon = %s and delta = %s:", result->grid[0].epsilon.digits,
                    result->grid[0].delta.digits);
    latex_append_prose(out, text_string(&words));
    text_puts(out, "\\par\\nobreak\n");
    text_clear(&words);
    append_table(out, method_table(result, true), "lrrrll>{\\raggedright\\arraybackslash}p{3.6cm}",
                 7);
    append_said(out, say_other_bounds, result);
    if (!result->theorem.prescriptions[EDITION_PRINTED].has_values)
        return;
    text_puts(out, "For other targets, at the same $\\eta$:\\par\\nobreak\n");
    append_table(out, grid_table(result), "ll", 2);
}

static void append_formulas(text *out) {
    expr_pool *pool = expr_pool_new();
    text_puts(out, "\\subsection*{The formulas}\n");
    for (edition version = 0; version < EDITION_COUNT; version++) {
        text_printf(out, "As %s, with $J = ", edition_name(version));
        expr_append_latex(out, pool, formula_tree(pool, FORMULA_COST_BOUND, version), symbol_latex);
        text_puts(out, "$:\n{\\footnotesize\\begin{align*}\n");
        for (formula which = 0; which <= FORMULA_BATCH; which++) {
            const bool added = which == FORMULA_GRAD_BOUND || which == FORMULA_BEST_BOUND;
            const bool own =
                formula_editions_differ(which) || added == (version == EDITION_REPAIRED);
            if (!own || which == FORMULA_COST_BOUND || which == FORMULA_R_G)
                continue;
            text_printf(out, "%s &= ", formula_latex(which));
            expr_append_latex(out, pool, formula_tree(pool, which, version), symbol_latex);
            text_puts(out, which < FORMULA_BATCH ? " \\\\\n" : "\n");
        }
        text_puts(out, "\\end{align*}}\n\n");
    }
    text_puts(out, "Here $q$ and $\\bar q$ are the least and largest eigenvalues of the cost "
                   "matrix, $q_x$ the least of $Q$ and $w$ the least of $\\Sigma_w$, all after "
                   "scaling; $\\Delta_0 = J_0 - J_\\star$, and $d_\\Theta$ is the diameter. $D$ is "
                   "the constant of gradient dominance; the repaired one is replaced by the "
                   "printed one where $d_\\Theta$ exceeds its limit.\n\n");
    expr_pool_free(pool);
}

static void append_readings(text *out) {
    text_puts(out, "\\subsection*{Readings where the paper is silent}\n\\begin{itemize}\n"
                   "\\setlength{\\itemsep}{0pt}\n");
    for (int i = 0; audit_readings[i]; i++) {
        text_puts(out, "\\item ");
        latex_append_prose(out, audit_readings[i]);
        text_puts(out, audit_readings[i + 1] ? ";\n" : ".\n");
    }
    text_puts(out, "\\end{itemize}\n");
}

bool audit_write_report(const audit *result, const char *directory, drlqr_error *error) {
    text out = {0};
    latex_begin_document(&out, LATEX_FIGURES);
    append_opening(&out, result);
    text_puts(&out, "\\subsection*{Hypotheses of Theorem 2}\n");
    append_table(&out, hypothesis_table(result), "ll>{\\raggedright\\arraybackslash}p{9.5cm}", 3);
    append_quantities(&out, result);
    append_constants(&out, result);
    append_prescriptions(&out, result);
    text_puts(&out, "\\bigskip\n");
    bool written = append_audit_figures(&out, result, directory, error);
    append_formulas(&out);
    append_readings(&out);
    latex_end_document(&out);
    written = written && output_write_in(directory, "report.tex", &out, error);
    text_clear(&out);
    return written;
}
