/* What a reader should know before any table. Each sentence appears only if its verdicts do. */
#include "reports/claims/claims.h"

const char *severity_meaning(claim_severity severity) {
    static const char *const meanings[SEVERITY_COUNT] = {
        [SEVERITY_NOTATION] = "a slip of the pen, such as a sign or a transpose",
        [SEVERITY_STATEMENT] = "true once a missing hypothesis or case is added",
        [SEVERITY_SUBSTANCE] = "a constant or an inference that must be replaced",
    };
    return meanings[severity];
}

static bool has_verdict(const ledger *book, const char *id, verdict value) {
    const ledger_entry *entry = ledger_find(book, id);
    return entry && finding_verdict(&entry->stated) == value;
}

static void say_theorem(text *out, const ledger *book) {
    if (has_verdict(book, "theorem_largest_step", VERDICT_PROVED))
        text_puts(out, "The paper's main result stands: Theorem 2 is proved as printed at the step "
                       "that it analyses, eta = 1/L_K, with its N and M. ");
    if (has_verdict(book, "theorem", VERDICT_REFUTED))
        text_puts(out, "It also allows any smaller step with the same N, and that part is false: "
                       "N must grow as eta shrinks. ");
    const ledger_entry *theorem = ledger_find(book, "theorem");
    if (theorem && finding_verdict(&theorem->repair) == VERDICT_PROVED)
        text_puts(out, "A repaired theorem is proved for every step up to its own 1/L_K. It allows "
                       "a wider Theta, which need not be convex, and asks nothing of the gradient "
                       "at K0. ");
}

static void say_counts(text *out, const ledger *book) {
    const int proved = ledger_tally(book, VERDICT_PROVED);
    const int refuted = ledger_tally(book, VERDICT_REFUTED);
    const int undecided = ledger_tally(book, VERDICT_UNDECIDED);
    text_printf(out, "Of the paper's %d claims, %d are proved and %d are refuted as printed",
                proved + refuted + undecided, proved, refuted);
    text_printf(out, undecided ? "; %d stay undecided. " : ". ", undecided);
    text_printf(out,
                "Of those refuted, %d are slips of notation, %d hold once a missing hypothesis or "
                "case is added, and %d need a new constant or argument.",
                ledger_count_severity(book, SEVERITY_NOTATION),
                ledger_count_severity(book, SEVERITY_STATEMENT),
                ledger_count_severity(book, SEVERITY_SUBSTANCE));
}

static bool all_are_repaired(const ledger *book) {
    for (const ledger_entry *entry = book->entries; entry < book->entries + book->count; entry++)
        if (finding_verdict(&entry->stated) == VERDICT_REFUTED &&
            finding_verdict(&entry->repair) != VERDICT_PROVED)
            return false;
    return true;
}

void ledger_opening(text *out, const ledger *book) {
    if (book->count == 1)
        return;
    say_theorem(out, book);
    say_counts(out, book);
    if (all_are_repaired(book))
        text_puts(out, " Each has a proved repair.");
}
