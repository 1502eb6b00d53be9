#include <string.h>

#include "reports/claims/claims.h"

enum { ID_WIDTH = 24, TITLE_WIDTH = 32, SOURCE_WIDTH = 28 };

static void show_answer(terminal *out, const ledger *book) {
    const int proved = ledger_tally(book, VERDICT_PROVED);
    const int refuted = ledger_tally(book, VERDICT_REFUTED);
    const int undecided = ledger_tally(book, VERDICT_UNDECIDED);
    terminal_paragraph(out, TONE_HEADING, 0,
                       "Of the paper's %d claims, %d are proved, %d are refuted as printed and %d "
                       "are undecided.",
                       proved + refuted + undecided, proved, refuted, undecided);
    for (int i = 0; i < book->count; i++) {
        const ledger_entry *entry = &book->entries[i];
        if (strcmp(entry->id, "theorem") != 0)
            continue;
        text conditions = {0};
        const string_list *depends = &entry->repair.depends;
        for (int j = 0; finding_is_conditional(&entry->repair) && j < depends->count; j++)
            text_printf(&conditions, "%s%s",
                        j == 0                    ? " on "
                        : j == depends->count - 1 ? " and "
                                                  : ", ",
                        depends->items[j]);
        terminal_paragraph(out, TONE_PLAIN, 0, "Theorem 2 is %s as printed. Repaired, it is %s%s.",
                           finding_status(&entry->stated), finding_status(&entry->repair),
                           text_string(&conditions));
        text_clear(&conditions);
    }
    if (book->cut_short)
        terminal_paragraph(out, TONE_UNSURE, 0, "Time ran out, so some searches did not finish.");
}

static void show_row(terminal *out, const ledger_entry *entry) {
    terminal_cell(out, TONE_PLAIN, ID_WIDTH, "  %s", entry->id);
    terminal_cell(out, TONE_PLAIN, TITLE_WIDTH, "%s", entry->title);
    terminal_cell(out, TONE_PLAIN, SOURCE_WIDTH, "%s", entry->source ? entry->source : "");
    if (entry->change)
        terminal_cell(out, verdict_tone(finding_verdict(&entry->repair)), 0, "%s",
                      finding_status(&entry->repair));
    terminal_newline(out);
}

static void show_table(terminal *out, const ledger *book, verdict value, const char *heading) {
    bool started = false;
    for (int i = 0; i < book->count; i++) {
        if (finding_verdict(&book->entries[i].stated) != value)
            continue;
        if (!started) {
            terminal_newline(out);
            terminal_cell(out, verdict_tone(value), ID_WIDTH + TITLE_WIDTH, "%s", heading);
            terminal_cell(out, TONE_HEADING, SOURCE_WIDTH, "Where");
            terminal_cell(out, TONE_HEADING, 0, "Repair");
            terminal_newline(out);
        }
        started = true;
        show_row(out, &book->entries[i]);
    }
}

static void show_proved(terminal *out, const ledger *book, claim_kind kind, const char *heading) {
    text names = {0};
    for (int i = 0; i < book->count; i++) {
        const ledger_entry *entry = &book->entries[i];
        if (entry->kind == kind && finding_verdict(&entry->stated) == VERDICT_PROVED)
            text_printf(&names, "%s%s", names.length ? ", " : "", entry->id);
    }
    if (names.length > 0) {
        terminal_paragraph(out, TONE_GOOD, 0, "%s", heading);
        terminal_paragraph(out, TONE_PLAIN, 2, "%s", text_string(&names));
    }
    text_clear(&names);
}

void claims_show_ledger(terminal *out, const ledger *book) {
    show_answer(out, book);
    show_table(out, book, VERDICT_REFUTED, "Refuted, each by a confirmed counterexample");
    show_table(out, book, VERDICT_UNDECIDED, "Undecided: no proof, and no counterexample found");
    terminal_newline(out);
    show_proved(out, book, CLAIM_IDENTITY, "Identities proved");
    show_proved(out, book, CLAIM_INEQUALITY,
                "Inequalities proved, some from the premises that they state");
    show_proved(out, book, CLAIM_ADDED, "Proved, and not in the paper");
    terminal_newline(out);
    terminal_paragraph(
        out, TONE_PLAIN, 0,
        "`claims --claim ID` shows a claim's proof or counterexample, and its repair.");
}

void claims_show_files(terminal *out, const char *directory) {
    terminal_paragraph(out, TONE_PLAIN, 0,
                       "Wrote ledger.tex, main.tex and any counterexamples, as ID.yaml, in %s",
                       directory);
}
