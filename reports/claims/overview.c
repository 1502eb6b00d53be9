#include "reports/claims/claims.h"

enum { ID_WIDTH = 24, TITLE_WIDTH = 32, SOURCE_WIDTH = 28, CAVEAT_INDENT = 6 };

static void show_opening(terminal *out, const ledger *book) {
    text words = {0};
    ledger_opening(&words, book);
    terminal_paragraph(out, TONE_HEADING, 0, "%s", text_string(&words));
    text_clear(&words);
    if (book->cut_short)
        terminal_paragraph(out, TONE_UNSURE, 0, "Time ran out, so some searches did not finish.");
}

static void show_row(terminal *out, const ledger_entry *entry) {
    terminal_cell(out, TONE_PLAIN, ID_WIDTH, "  %s", entry->id);
    terminal_cell(out, TONE_PLAIN, TITLE_WIDTH, "%s", entry->title);
    terminal_cell(out, TONE_PLAIN, SOURCE_WIDTH, "%s", entry->source ? entry->source : "");
    if (entry->change)
        terminal_cell(out, verdict_tone(finding_verdict(&entry->repair)), 0, "repair %s",
                      finding_status(&entry->repair));
    terminal_newline(out);
    if (entry->caveat)
        terminal_paragraph(out, TONE_PLAIN, CAVEAT_INDENT, "%s", entry->caveat);
}

static void show_heading(terminal *out, verdict value, claim_severity severity) {
    terminal_newline(out);
    if (value == VERDICT_PROVED)
        terminal_paragraph(out, TONE_GOOD, 0, "Proved, with a caveat");
    else if (value == VERDICT_UNDECIDED)
        terminal_paragraph(out, TONE_UNSURE, 0, "Undecided: no proof, and no counterexample found");
    else if (severity == SEVERITY_NONE)
        terminal_paragraph(out, TONE_BAD, 0, "Refuted");
    else
        terminal_paragraph(out, TONE_BAD, 0, "Refuted in %s: %s", severity_name(severity),
                           severity_meaning(severity));
}

/* Of the proved claims, only those with a caveat need a row. */
static void show_table(terminal *out, const ledger *book, verdict value, claim_severity severity) {
    bool started = false;
    for (const ledger_entry *entry = book->entries; entry < book->entries + book->count; entry++) {
        if (finding_verdict(&entry->stated) != value || entry->severity != severity ||
            (value == VERDICT_PROVED && !entry->caveat))
            continue;
        if (!started)
            show_heading(out, value, severity);
        started = true;
        show_row(out, entry);
    }
}

static void show_proved(terminal *out, const ledger *book, claim_kind kind, const char *heading) {
    text names = {0};
    for (int i = 0; i < book->count; i++) {
        const ledger_entry *entry = &book->entries[i];
        if (entry->kind == kind && !entry->caveat &&
            finding_verdict(&entry->stated) == VERDICT_PROVED)
            text_printf(&names, "%s%s", names.length ? ", " : "", entry->id);
    }
    if (names.length > 0) {
        terminal_paragraph(out, TONE_GOOD, 0, "%s", heading);
        terminal_paragraph(out, TONE_PLAIN, 2, "%s", text_string(&names));
    }
    text_clear(&names);
}

void claims_show_ledger(terminal *out, const ledger *book) {
    show_opening(out, book);
    for (claim_severity severity = SEVERITY_COUNT; severity-- > SEVERITY_NONE;)
        show_table(out, book, VERDICT_REFUTED, severity);
    show_table(out, book, VERDICT_UNDECIDED, SEVERITY_NONE);
    show_table(out, book, VERDICT_PROVED, SEVERITY_NONE);
    terminal_newline(out);
    show_proved(out, book, CLAIM_IDENTITY, "Identities proved");
    show_proved(out, book, CLAIM_INEQUALITY, "Inequalities proved");
    show_proved(out, book, CLAIM_ADDED, "Proved, and not in the paper");
    terminal_newline(out);
    terminal_paragraph(out, TONE_PLAIN, 0,
                       "The set S holds the gains near the optimum from which the paper starts. "
                       "`claims --claim ID` shows a claim's counterexample and repair, or its "
                       "proof and the steps of it that no machine checks.");
}

void claims_show_files(terminal *out, const char *directory) {
    terminal_paragraph(out, TONE_PLAIN, 0,
                       "Wrote ledger.tex, main.tex and any counterexamples, as ID.yaml, in %s",
                       directory);
}
