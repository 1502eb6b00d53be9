#include <ctype.h>
#include <string.h>

#include "bounds/formulas.h"
#include "reports/claims/claims.h"
#include "reports/latex.h"
#include "src/base/memory.h"
#include "src/base/output.h"

#define RAGGED(width) ">{\\raggedright\\arraybackslash}p{" width "\\linewidth}"

/* The math for a word that names a symbol, or NULL. */
static const char *math_for(const char *word) {
    static const char *const extras[][2] = {
        {"n_x", "n_x"},           {"n_u", "n_u"},       {"J_DR", "J_{\\mathrm{DR}}"},
        {"Sigma_w", "\\Sigma_w"}, {"Sigma", "\\Sigma"}, {"theta", "\\theta"},
        {"Theta", "\\Theta"},     {"gamma", "\\gamma"}, {"r_g", "r_g"},
        {"dK", "\\Delta"}};
    for (int i = 0; i < COUNT_OF(extras); i++)
        if (strcmp(word, extras[i][0]) == 0)
            return extras[i][1];
    for (int i = 0; i < SYMBOL_COUNT; i++)
        if (i != SYMBOL_GAP && strcmp(word, symbol_names[i]) == 0)
            return symbol_latex[i];
    return NULL;
}

static void append_prose(text *out, const char *prose) {
    while (*prose) {
        int length = 1;
        while (isalpha((unsigned char)*prose) &&
               (isalnum((unsigned char)prose[length]) || prose[length] == '_'))
            length++;
        char *word = string_printf("%.*s", length, prose);
        const char *math = length > 1 ? math_for(word) : NULL;
        if (math)
            text_printf(out, "$%s$", math);
        else
            latex_append_text(out, word);
        free(word);
        prose += length;
    }
}

static void append_status(text *out, const finding *result) {
    const bool refuted = finding_verdict(result) == VERDICT_REFUTED;
    text_printf(out, refuted ? "\\textbf{%s}" : "%s", finding_status(result));
}

static void append_repair(text *out, const ledger_entry *entry) {
    append_status(out, &entry->repair);
    text_puts(out, ": ");
    append_prose(out, entry->change);
}

static void append_row(text *out, const ledger_entry *entry) {
    append_prose(out, entry->title);
    text_puts(out, "\\newline{\\ttfamily ");
    latex_append_text(out, entry->id);
    text_puts(out, "} & ");
    latex_append_text(out, entry->source ? entry->source : "not in the paper");
    text_puts(out, " & ");
    append_status(out, &entry->stated);
    if (entry->severity)
        text_printf(out, "\\newline(%s)", ledger_severity(entry));
    text_puts(out, " & ");
    if (entry->caveat) {
        append_prose(out, entry->caveat);
        text_puts(out, " ");
    }
    text_puts(out, !entry->stated.derived && !entry->stated.witness_count ? "Missing: " : "");
    append_prose(out, finding_reason(&entry->stated));
    text_puts(out, " & ");
    if (entry->change)
        append_repair(out, entry);
    text_puts(out, " \\\\\n\\addlinespace\n");
}

static void append_verdicts(text *out, const ledger *book) {
    text opening = {0};
    ledger_opening(&opening, book);
    text_puts(out, "\\noindent ");
    append_prose(out, text_string(&opening));
    text_puts(out, "\n");
    text_clear(&opening);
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
    text_printf(out, " & $\\displaystyle %s$ \\\\%s\n", result->formula_latex,
                *id ? "*\\noalign{\\nobreak\\smallskip}" : "\\addlinespace[2ex]");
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
                    "\\noindent In the formulas, $q$ and $w$ are the least eigenvalues of the cost "
                    "matrix and of $\\Sigma_w$. In a repair, $J$ bounds every system's cost.\n"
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
