#include "reports/audit.h"

#include "reports/audit/figures.h"
#include "reports/audit/glossary.h"
#include "reports/audit/summary.h"
#include "reports/audit/words.h"
#include "reports/estimates.h"
#include "reports/latex.h"
#include "reports/plant.h"
#include "reports/prose.h"
#include "reports/tabular.h"
#include "src/base/output.h"

enum { LONGEST_TITLE = 200, PAGE_CHARACTERS = 88 };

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

#define RAGGED(width) ">{\\raggedright\\arraybackslash}p{" width "\\linewidth}"

static void append_table(text *out, table rows, const char *columns) {
    text_puts(out, "{\\small\n");
    tabular_append(out, &rows, columns);
    text_puts(out, "\\par}\n\n");
    table_clear(&rows);
}

static void append_opening(text *out, const audit *result) {
    text words = {0}, command = {0};
    text_puts(out, "{\\LARGE\\raggedright Audit of ");
    latex_append_breakable(out, result->instance->name, LONGEST_TITLE);
    text_puts(out, "\\par}\n\\medskip\nThis report holds one problem against Theorem~2 of ");
    latex_append_citation(out);
    text_puts(out, ". \\emph{Printed} means as in that paper, and \\emph{repaired} as corrected by "
                   "\\texttt{drlqr-verify}. What is called \\emph{proved} or \\emph{refuted} "
                   "comes from exact or interval arithmetic.\n\n{\\bfseries\\boldmath ");
    append_said(out, say_answer, result);
    text_puts(out, "}\n");
    say_findings(&words, result);
    text_puts(&words, " ");
    say_next(&words, &command, result);
    append_words(out, &words);
    text_puts(out, "{\\small\\raggedright ");
    latex_append_command(out, text_string(&command));
    text_puts(out, "\\par}\n");
    text_clear(&command);
    append_said(out, say_notes, result);
}

static void append_quantities(text *out, const audit *result) {
    enum { COST_DIGITS = 10, DIGITS = 6 };
    text_puts(out, "\\subsection*{Proved over all of $\\Theta$}\n");
    append_table(out, quantity_table(result, COST_DIGITS, DIGITS), "lrrl");
    text words = {0};
    estimates_append_sentence(&words, &result->estimates);
    append_words(out, &words);
}

static void append_constants(text *out, const audit *result) {
    text_puts(out, "\\subsection*{Constants and empirical checks}\n");
    if (ladder_has_values(result))
        append_table(out, ladder_table(result),
                     result->advice.asked[METHOD_CERTIFIED] ? "lrrrrrl" RAGGED("0.14")
                                                            : "lrrrrl" RAGGED("0.27"));
    append_said(out, say_measurements, result);
    append_said(out, say_tail, result);
    for (check_id which = 0; which < CHECK_COUNT; which++) {
        text words = {0};
        say_witness(&words, result, which);
        append_words(out, &words);
    }
}

static table grid_table(const audit *result) {
    table rows = {.columns = 2 + FIELD_GUARANTEE * EDITION_COUNT + 1};
    table_put(&rows, "epsilon");
    table_put(&rows, "delta");
    for (edition version = 0; version < EDITION_COUNT; version++)
        for (method_field field = FIELD_ETA; field <= FIELD_BATCH; field++)
            table_add(&rows, TONE_PLAIN, "%s %s", edition_name(version), field_name(field));
    table_put(&rows, "guarantee");
    for (const grid_entry *entry = result->grid; entry < result->grid + GRID_SIZE; entry++) {
        table_put(&rows, table_shorten(entry->epsilon, TABLE_DIGITS, ROUND_UP).digits);
        table_put(&rows, table_shorten(entry->delta, TABLE_DIGITS, ROUND_UP).digits);
        for (edition version = 0; version < EDITION_COUNT; version++)
            for (method_field field = FIELD_ETA; field <= FIELD_BATCH; field++)
                put_field(&rows, &entry->prescriptions[version], field);
        put_field(&rows, &entry->prescriptions[EDITION_REPAIRED], FIELD_GUARANTEE);
    }
    return rows;
}

static void append_prescriptions(text *out, const audit *result) {
    text words = {0};
    text_puts(out, "\\subsection*{Prescriptions}\n");
    latex_append_prose(out, SCHEDULE_MEANING " ");
    if (target_has_epsilon(&result->theorem.goal))
        text_printf(&words, "For epsilon = %s and delta = %s:", result->grid[0].epsilon.digits,
                    result->grid[0].delta.digits);
    latex_append_prose(out, text_string(&words));
    text_puts(out, "\\par\\nobreak\n");
    text_clear(&words);
    const bool preconditioned = rung_count(result) > METHOD_COUNT;
    append_table(out, method_table(result, true),
                 preconditioned ? RAGGED("0.15") "rrrll" RAGGED("0.2") : "lrrrll" RAGGED("0.27"));
    if (preconditioned) {
        latex_append_prose(out, PRECONDITIONED_MEANING);
        text_puts(out, "\n\n");
    }
    append_said(out, say_other_bounds, result);
    if (!result->theorem.prescriptions[EDITION_PRINTED].has_values)
        return;
    text_puts(out, "For other targets, with the guarantee of the repaired values:\\par\\nobreak\n");
    append_table(out, grid_table(result), "llrrrrrrl");
}

static void append_formulas(text *out) {
    expr_pool *pool = expr_pool_new();
    text_puts(out, "\\subsection*{The formulas}\n");
    for (edition version = 0; version < EDITION_COUNT; version++) {
        text_printf(out, "As %s, with $J = ", edition_name(version));
        expr_append_latex(out, pool, formula_tree(pool, FORMULA_COST_BOUND, version), symbol_latex);
        text_puts(out, "$:\n{\\footnotesize\\allowdisplaybreaks\\begin{align*}\n");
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
                   "scaling; $\\Delta_0 = J_0 - J_{\\mathrm{DR}}(K^\\star)$, and $J_0 = "
                   "J_{\\mathrm{DR}}(K_0)$. $D$ is "
                   "the constant of gradient dominance; the repaired one is replaced by the "
                   "printed one where $\\mathrm{diam}(\\Theta)$ exceeds its limit.\n\n");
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
    latex_append_warnings(&out, result->instance);
    append_opening(&out, result);
    text_puts(&out, "\\subsection*{The problem}\n");
    latex_append_plant(&out, result->instance, PAGE_CHARACTERS);
    text_puts(&out, "\\subsection*{Hypotheses of Theorem 2}\n");
    append_table(&out, hypothesis_table(result), "llr" RAGGED("0.33"));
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
