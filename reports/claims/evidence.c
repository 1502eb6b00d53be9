#include <stdlib.h>
#include <string.h>

#include "reports/claims/claims.h"

static void show_field(terminal *out, const char *label, const char *value) {
    if (value)
        terminal_paragraph(out, TONE_PLAIN, 2, "%s%s", label, value);
}

static void show_list(terminal *out, const char *heading, const string_list *list) {
    if (list->count > 0)
        terminal_paragraph(out, TONE_HEADING, 2, "%s", heading);
    for (int i = 0; i < list->count; i++)
        terminal_paragraph(out, TONE_PLAIN, 4, "%s", list->items[i]);
}

/* Lines are kept whole, so that they can be pasted into a file. */
static void show_witness(terminal *out, const witness *found) {
    terminal_paragraph(out, TONE_HEADING, 2, "Counterexample%s",
                       found->instance ? ", as an instance file" : "");
    if (!found->instance)
        terminal_paragraph(out, TONE_PLAIN, 4, "%s", found->summary);
    for (const char *line = found->instance; line && *line;) {
        const int length = (int)strcspn(line, "\n");
        terminal_cell(out, TONE_PLAIN, 0, "    %.*s", length, line);
        terminal_newline(out);
        line += length + (line[length] == '\n');
    }
}

static void show_search(terminal *out, const finding *result) {
    if (result->witness_count > 0 || result->trials == 0)
        return;
    text closest = {0};
    if (result->closest > 0)
        text_printf(&closest, " The closest reached %s of the bound.",
                    decimal_of_double(result->closest, 4, ROUND_DOWN).digits);
    terminal_paragraph(out, TONE_PLAIN, 2, "Search: no counterexample in %ld instances.%s",
                       result->trials, text_string(&closest));
    text_clear(&closest);
}

static void show_finding(terminal *out, const finding *result) {
    show_field(out, "Statement: ", result->statement);
    if (result->formula && !strstr(result->statement, result->formula))
        show_field(out, "Formula: ", result->formula);
    show_field(out, "Proof: ", result->proof);
    show_field(out, "Missing from a proof: ", result->missing);
    for (int axis = 0; axis < SCALE_COUNT; axis++)
        show_field(out, "", result->scaling[axis].summary);
    show_search(out, result);
    for (int i = 0; i < result->notes.count; i++)
        show_field(out, "", result->notes.items[i]);
    for (int i = 0; i < result->witness_count; i++)
        show_witness(out, &result->witnesses[i]);
    if (!result->derived)
        return;
    show_list(out, "Premises", &result->premises);
    show_list(out, "Textbook facts trusted", &result->facts);
    show_list(out, "Argued in the manual, and not checked by machine", &result->argued);
    show_list(out, "Lemmas used, each replayed; that they fit is argued in the manual",
              &result->lemmas);
}

static void show_answer(terminal *out, const ledger *book, const char *subject) {
    const ledger_entry *entry = &book->entries[0];
    const finding *result = &entry->stated;
    terminal_paragraph(out, verdict_tone(finding_verdict(result)), 0, "%s is %s.", subject,
                       finding_status(result));
    if (entry->severity)
        terminal_paragraph(out, TONE_PLAIN, 0, "Its severity is `%s`: %s.", ledger_severity(entry),
                           severity_meaning(entry->severity));
    if (entry->caveat)
        terminal_paragraph(out, TONE_PLAIN, 0, "%s", entry->caveat);
    if (book->cut_short)
        terminal_paragraph(out, TONE_UNSURE, 0, "Time ran out, so the search did not finish.");
    terminal_newline(out);
    show_finding(out, result);
}

static void show_repair(terminal *out, const ledger_entry *entry) {
    const bool sound = finding_verdict(&entry->stated) == VERDICT_PROVED;
    terminal_newline(out);
    terminal_paragraph(out, verdict_tone(finding_verdict(&entry->repair)), 0, "Its %s is %s: %s.",
                       sound ? "improvement" : "repair", finding_status(&entry->repair),
                       entry->change);
    terminal_newline(out);
    show_finding(out, &entry->repair);
}

/* Long, so it comes last. */
static void show_derivation(terminal *out, const char *heading, const finding *result) {
    if (result->derived && result->steps.count > 0) {
        terminal_newline(out);
        show_list(out, heading, &result->steps);
    }
}

void claims_show_entry(terminal *out, const ledger *book) {
    const ledger_entry *entry = &book->entries[0];
    char *subject = string_printf("%s: %s (%s)", entry->id, entry->title,
                                  entry->source ? entry->source : "not in the paper");
    show_answer(out, book, subject);
    free(subject);
    if (entry->change)
        show_repair(out, entry);
    show_derivation(out, "Derivation", &entry->stated);
    show_derivation(out, "Derivation of the second statement", &entry->repair);
}

void claims_show_formula(terminal *out, const ledger *book) {
    char *subject = string_printf("Your formula for %s", book->entries[0].id);
    show_answer(out, book, subject);
    free(subject);
}
