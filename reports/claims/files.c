#include <stdlib.h>

#include "reports/claims/claims.h"
#include "reports/latex.h"
#include "src/base/output.h"

#define RAGGED(width) ">{\\raggedright\\arraybackslash}p{" width "\\linewidth}"

static void append_status(text *out, const finding *result) {
    const bool refuted = finding_verdict(result) == VERDICT_REFUTED;
    text_printf(out, refuted ? "\\textbf{%s}" : "%s", finding_status(result));
}

static void append_repair(text *out, const ledger_entry *entry) {
    append_status(out, &entry->repair);
    text_puts(out, ": ");
    latex_append_text(out, entry->change);
    for (int i = 0; i < entry->repair.depends.count; i++) {
        text_puts(out, i ? "; " : ". Rests on ");
        latex_append_text(out, entry->repair.depends.items[i]);
    }
}

static void append_row(text *out, const ledger_entry *entry) {
    latex_append_text(out, entry->title);
    text_puts(out, "\\newline{\\ttfamily ");
    latex_append_text(out, entry->id);
    text_puts(out, "} & ");
    latex_append_text(out, entry->source ? entry->source : "not in the paper");
    text_puts(out, " & ");
    append_status(out, &entry->stated);
    text_puts(out, " & ");
    latex_append_text(out, finding_reason(&entry->stated));
    text_puts(out, " & ");
    if (entry->change)
        append_repair(out, entry);
    text_puts(out, " \\\\\n\\addlinespace\n");
}

static void append_verdicts(text *out, const ledger *book) {
    text_puts(out, "\\begin{longtable}{@{}" RAGGED("0.19") RAGGED("0.12") RAGGED("0.07")
                       RAGGED("0.33") RAGGED("0.21") "@{}}\n");
    text_puts(out, "\\toprule\nClaim & Where & Verdict & Evidence & Repair \\\\\n\\midrule\n"
                   "\\endhead\n\\bottomrule\n\\endfoot\n");
    for (int i = 0; i < book->count; i++)
        append_row(out, &book->entries[i]);
    text_puts(out, "\\end{longtable}\n");
}

static void append_formula(text *out, const char *id, const char *label, const finding *result) {
    latex_append_text(out, id);
    text_printf(out, " & %s & ", label);
    append_status(out, result);
    text_printf(out, " & $\\displaystyle %s$ \\\\\n\\addlinespace\n", result->formula_latex);
}

/* The formulas that have a repair, and a lone entry's in any case. */
static void append_formulas(text *out, const ledger *book) {
    text rows = {0};
    for (int i = 0; i < book->count; i++) {
        const ledger_entry *entry = &book->entries[i];
        if (!entry->stated.formula_latex || !(entry->change || book->count == 1))
            continue;
        append_formula(&rows, entry->id, entry->source ? "printed" : "proposed", &entry->stated);
        if (entry->change)
            append_formula(&rows, "", "repaired", &entry->repair);
    }
    if (rows.length > 0)
        text_printf(out,
                    "\\begin{longtable}{@{}llll@{}}\n\\toprule\nClaim & Form & Verdict & Formula "
                    "\\\\\n\\midrule\n\\endhead\n\\bottomrule\n\\endfoot\n%s\\end{longtable}\n",
                    text_string(&rows));
    text_clear(&rows);
}

static bool write_latex(const ledger *book, const char *directory, drlqr_error *error) {
    text tables = {0}, document = {0};
    text_puts(&tables, "% Needs the packages amsmath, array, booktabs and longtable.\n"
                       "\\begingroup\\small\n");
    append_verdicts(&tables, book);
    append_formulas(&tables, book);
    text_puts(&tables, "\\endgroup\n");
    latex_begin_document(&document, LATEX_LANDSCAPE);
    text_puts(&document, "\\section*{Ledger of claims}\n");
    text_puts(&document, text_string(&tables));
    latex_end_document(&document);
    const bool written = output_write_in(directory, "ledger.tex", &tables, error) &&
                         output_write_in(directory, "main.tex", &document, error);
    text_clear(&tables);
    text_clear(&document);
    return written;
}

static bool write_witness(const char *directory, const char *id, int index, const char *instance,
                          drlqr_error *error) {
    char *name = index ? string_printf("%s-%d.yaml", id, index + 1) : string_printf("%s.yaml", id);
    text content = {0};
    text_puts(&content, instance);
    const bool written = output_write_in(directory, name, &content, error);
    text_clear(&content);
    free(name);
    return written;
}

bool claims_write(const ledger *book, const char *directory, drlqr_error *error) {
    bool written = output_directory(directory, error) && write_latex(book, directory, error);
    for (int i = 0; i < book->count; i++) {
        const finding *result = &book->entries[i].stated;
        for (int j = 0; written && j < result->witness_count; j++)
            if (result->witnesses[j].instance)
                written = write_witness(directory, book->entries[i].id, j,
                                        result->witnesses[j].instance, error);
    }
    return written;
}
