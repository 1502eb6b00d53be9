/* The ledger is set as paragraphs, which flow through columns and pages of any width. */
#include <string.h>

#include "reports/claims/claims.h"
#include "reports/latex.h"
#include "reports/plant.h"
#include "reports/prose.h"
#include "src/base/memory.h"

enum { COLUMN_CHARACTERS = 40 };

static const char NOTATION[] =
    "Norms are spectral unless marked $F$, for Frobenius. The cost matrix $\\mathcal{Q}$ has the "
    "norm $\\bar{q}$ and the least eigenvalue $q$; those of $Q$ and $\\Sigma_w$ are $q_x$ and $w$. "
    "The norms of $\\theta = [A\\;B]$ and $B$ are at most $\\bar{\\theta}$ and $\\bar{B}$. The set "
    "$\\mathcal{S}$ holds the gains near the optimum from which the paper starts, $\\Delta_0$ is "
    "the gap to the optimum at the start, and $D$ is the constant of gradient dominance.\n\n";

static const char IDENTITY_NOTATION[] =
    "In the identities, $F = A - BK$, $H = R + B^\\top PB$, $E = HK - B^\\top PA - S^\\top$, "
    "$[E_x\\;E_u] = I$, $Z = E_x - E_u K$ and $Q_K = Z^\\top\\mathcal{Q}Z$. The derivatives $D_K$ "
    "and $D_\\theta$ are along $\\Delta$ and $\\mathrm{d}\\theta$, and a subscript~2 marks the "
    "gain "
    "$K + \\Delta$. The words gradient, hessian and dgradient stand for the paper's closed "
    "forms.\n\n";

static void append_heading(text *out, const char *words) {
    text_puts(out,
              "\\par\\addvspace{2.5ex}{\\normalsize\\bfseries\\boldmath\\interlinepenalty=10000 ");
    latex_append_prose(out, words);
    text_puts(out, "\\par}\\nobreak\n");
}

/* Brackets of a fixed size, unlike \left and \right, let a line break between them. No line can
 * break inside braces anyway. */
static void append_breakable(text *out, const char *math) {
    static const char *const changes[][2] = {{"\\left(", "\\biggl("},
                                             {"\\right)", "\\biggr)"},
                                             {"\\, ", "\\,\\penalty900 "},
                                             {", ", ",\\penalty500 "}};
    for (int depth = 0; *math;) {
        int i = depth > 0 ? COUNT_OF(changes) : 0;
        while (i < COUNT_OF(changes) && strncmp(math, changes[i][0], strlen(changes[i][0])) != 0)
            i++;
        const bool changed = i < COUNT_OF(changes);
        depth += (*math == '{') - (*math == '}');
        text_append(out, changed ? changes[i][1] : math, changed ? strlen(changes[i][1]) : 1);
        math += changed ? strlen(changes[i][0]) : 1;
    }
}

/* On a line of its own, or on several if LaTeX finds it too wide. */
static void append_display(text *out, const char *math) {
    text_printf(out,
                "\\par\\nobreak\\smallskip{\\centering\\sbox0{$\\displaystyle f = %s.$}%%\n"
                "\\ifdim\\wd0<\\linewidth\\usebox0\\else$\\displaystyle f = ",
                math);
    append_breakable(out, math);
    text_puts(out, ".$\\fi\\par}\\smallskip");
}

static void append_statement(text *out, const ledger_entry *entry, const finding *result) {
    static const char INTRODUCTION[] = "Here f = ";
    if (!result->statement)
        return;
    if (entry->kind == CLAIM_IDENTITY) {
        latex_append_equation(out, result->statement);
        text_puts(out, ".\n");
        return;
    }
    const char *last = result->formula_latex ? strstr(result->statement, INTRODUCTION) : NULL;
    char *words =
        last ? string_printf("%.*sHere", (int)(last - result->statement), result->statement)
             : string_copy(result->statement);
    latex_append_algebra(out, words);
    free(words);
    if (last)
        append_display(out, result->formula_latex);
    text_puts(out, "\n");
}

/* The comment that heads the file is the summary, and then any direction that it needs. */
static void append_witness_comment(text *out, const char *file) {
    text words = {0};
    while (strncmp(file, "# ", 2) == 0) {
        const size_t length = strcspn(file, "\n");
        text_printf(&words, "%s%.*s", words.length > 0 ? " " : "", (int)length - 2, file + 2);
        file += length + (file[length] == '\n');
    }
    latex_append_algebra(out, text_string(&words));
    text_clear(&words);
}

static void append_witness(text *out, const witness *found) {
    drlqr_instance *instance =
        found->instance ? drlqr_instance_parse(found->instance, "counterexample", NULL) : NULL;
    text_puts(out, "\\par\\emph{Counterexample.} ");
    if (instance) {
        text_puts(out, "Take ");
        latex_append_small_plant(out, instance, COLUMN_CHARACTERS);
        append_witness_comment(out, found->instance);
    } else {
        latex_append_algebra(out, found->summary);
    }
    text_puts(out, "\n");
    drlqr_instance_free(instance);
}

static void append_remark(text *out, const char *label, const char *words) {
    if (!words)
        return;
    text_printf(out, "\\par\\emph{%s} ", label);
    latex_append_algebra(out, words);
    text_puts(out, "\n");
}

static void append_evidence(text *out, const finding *result) {
    for (int i = 0; i < result->witness_count; i++)
        append_witness(out, &result->witnesses[i]);
    if (finding_verdict(result) == VERDICT_UNDECIDED)
        append_remark(out, "Missing:", finding_reason(result));
    else if (finding_verdict(result) == VERDICT_PROVED && result->argued.count > 0)
        append_remark(out, "Proof.", finding_reason(result));
}

static void append_repair(text *out, const ledger_entry *entry) {
    const bool sound = finding_verdict(&entry->stated) == VERDICT_PROVED;
    text_printf(out, "\\par\\emph{%s, %s:} ", sound ? "Improvement" : "Repair",
                finding_status(&entry->repair));
    latex_append_algebra(out, entry->change);
    text_puts(out, ".\n");
    append_statement(out, entry, &entry->repair);
    append_evidence(out, &entry->repair);
}

static void append_entry(text *out, const ledger_entry *entry) {
    text_puts(out, "\\par\\addvspace{1.5ex}{\\interlinepenalty=10000 {\\bfseries\\boldmath ");
    latex_append_algebra(out, entry->title);
    text_puts(out, "} (");
    latex_append_text(out, entry->source ? entry->source : "not in the paper");
    text_puts(out, "; ");
    latex_append_command(out, entry->id);
    text_printf(out, ") is \\textbf{%s}.\\par}\\nobreak\n", finding_status(&entry->stated));
    append_statement(out, entry, &entry->stated);
    append_remark(out, "Note.", entry->caveat);
    append_evidence(out, &entry->stated);
    if (entry->change)
        append_repair(out, entry);
}

typedef struct {
    verdict verdict;
    claim_severity severity;
    bool added;
} ledger_part;

static void append_part_heading(text *out, ledger_part part) {
    char *heading = part.severity ? string_printf("Refuted in %s: %s", severity_name(part.severity),
                                                  severity_meaning(part.severity))
                    : part.verdict == VERDICT_REFUTED   ? string_copy("Refuted")
                    : part.verdict == VERDICT_UNDECIDED ? string_copy("Undecided")
                    : part.added ? string_copy("Proved, and not in the paper")
                                 : string_copy("Proved as printed");
    append_heading(out, heading);
    free(heading);
}

static void append_part(text *out, const ledger *book, ledger_part part) {
    bool started = false;
    for (const ledger_entry *entry = book->entries; entry < book->entries + book->count; entry++) {
        const bool added = entry->kind == CLAIM_ADDED && part.verdict == VERDICT_PROVED;
        if (finding_verdict(&entry->stated) != part.verdict || entry->severity != part.severity ||
            added != part.added)
            continue;
        if (!started && book->count > 1)
            append_part_heading(out, part);
        started = true;
        append_entry(out, entry);
    }
}

/* At a glance; there is no table if nothing is refuted. */
static void append_refuted_table(text *out, const ledger *book) {
    text rows = {0};
    for (claim_severity severity = SEVERITY_COUNT - 1; severity > SEVERITY_NONE; severity--) {
        for (const ledger_entry *entry = book->entries; entry < book->entries + book->count;
             entry++) {
            if (entry->severity != severity)
                continue;
            text_puts(&rows, "\\parbox[t]{0.55\\linewidth}{\\raggedright ");
            latex_append_algebra(&rows, entry->title);
            text_printf(&rows, "\\strut} & %s & %s \\\\\n", severity_name(severity),
                        entry->change ? finding_status(&entry->repair) : "--");
        }
    }
    if (rows.length > 0 && book->count > 1)
        text_printf(out,
                    "\\par\\medskip{\\footnotesize\\tabcolsep=0.4em\n\\begin{tabular}{@{}lll@{}}"
                    "\n\\toprule\n"
                    "Refuted claim & Fault of & Repair \\\\\n\\midrule\n%s\\bottomrule\n"
                    "\\end{tabular}\\par}\\medskip\n",
                    rows.data);
    text_clear(&rows);
}

void claims_append_latex(text *out, const ledger *book) {
    text opening = {0};
    ledger_opening(&opening, book);
    text_puts(out, "% Needs the package booktabs. It runs on like text, so put it in no float.\n"
                   "\\par\\begingroup\\small\\raggedright\\parskip=0.3ex plus 0.2ex\n"
                   "\\lineskiplimit=1.5pt \\lineskip=2.5pt \\arraycolsep=3pt\n");
    latex_append_prose(out, text_string(&opening));
    text_puts(out, "\n\n");
    text_clear(&opening);
    append_refuted_table(out, book);
    const bool lone_identity = book->count == 1 && book->entries->kind == CLAIM_IDENTITY;
    text_puts(out, lone_identity ? "" : NOTATION);
    text_puts(out, lone_identity || book->count > 1 ? IDENTITY_NOTATION : "");
    for (claim_severity severity = SEVERITY_COUNT; severity-- > SEVERITY_NONE;)
        append_part(out, book, (ledger_part){VERDICT_REFUTED, severity, false});
    append_part(out, book, (ledger_part){VERDICT_UNDECIDED, SEVERITY_NONE, false});
    append_part(out, book, (ledger_part){VERDICT_PROVED, SEVERITY_NONE, false});
    append_part(out, book, (ledger_part){VERDICT_PROVED, SEVERITY_NONE, true});
    text_puts(out, "\\par\\endgroup\n");
}
