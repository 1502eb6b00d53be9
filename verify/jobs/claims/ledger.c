#include "verify/jobs/claims/ledger.h"

#include <string.h>

#include "bounds/certified/algebra.h"
#include "bounds/identity/catalogue.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "verify/jobs/claims/examine.h"

static const struct {
    const char *id, *title;
    const theorem_algebra *algebra;
} CERTIFIED[] = {
    {"certified_theorem", "Algebra of the certified method, many small steps", &STAGE_ALGEBRA},
    {"certified_chain", "Algebra of the certified method, few large steps", &CHAIN_ALGEBRA},
};

static ledger_entry *add_entry(ledger *book, const char *id, const char *title, const char *source,
                               claim_kind kind) {
    book->entries = reallocate(book->entries, book->count + 1, sizeof *book->entries);
    book->entries[book->count] = (ledger_entry){id, title, source, .kind = kind};
    return &book->entries[book->count++];
}

static bool enter_identity(ledger *book, const identity_claim *claim, const budget *limits,
                           drlqr_error *error) {
    ledger_entry *entry = add_entry(book, claim->id, claim->title, claim->source, CLAIM_IDENTITY);
    entry->change = claim->change;
    return examine_identity(&entry->stated, claim->id, claim->printed, limits, error) &&
           (!claim->repair ||
            examine_identity(&entry->repair, claim->id, claim->repair, limits, error));
}

static bool enter_bound(ledger *book, const bound_claim *claim, const budget *limits,
                        drlqr_error *error) {
    ledger_entry *entry = add_entry(book, claim->id, claim->title, claim->source,
                                    claim->source ? CLAIM_INEQUALITY : CLAIM_ADDED);
    entry->change = claim->change;
    budget_progress(limits, claim->title, -1);
    return examine_bound(&entry->stated, claim, claim->source ? EDITION_PRINTED : EDITION_REPAIRED,
                         limits, error) &&
           (!claim->change ||
            examine_bound(&entry->repair, claim, EDITION_REPAIRED, limits, error));
}

static void enter_certified_theorem(ledger *book, int which) {
    ledger_entry *entry =
        add_entry(book, CERTIFIED[which].id, CERTIFIED[which].title, NULL, CLAIM_ADDED);
    proof_report report = {0};
    algebra_check(&report, CERTIFIED[which].algebra);
    finding_take_proof(&entry->stated, &report);
    proof_report_clear(&report);
}

/* A grade describes one verdict, and says nothing if time ran out before that was reached. */
static void grade_entries(ledger *book) {
    for (ledger_entry *entry = book->entries; entry < book->entries + book->count; entry++) {
        const claim_grade grade = grade_of(entry->id);
        const verdict described = grade.severity ? VERDICT_REFUTED : VERDICT_PROVED;
        if (finding_verdict(&entry->stated) == described) {
            entry->severity = grade.severity;
            entry->caveat = grade.caveat;
        }
    }
}

static bool is_wanted(const char *id, const char *only) {
    return !only || strcmp(id, only) == 0;
}

bool ledger_build(ledger *book, const char *only, const budget *limits, drlqr_error *error) {
    *book = (ledger){0};
    const bound_claim *named = only ? bound_named(only) : NULL;
    for (const identity_claim *claim = identity_catalogue(); claim->id; claim++)
        if (is_wanted(claim->id, only) && !enter_identity(book, claim, limits, error))
            return false;
    for (const bound_claim *claim = bound_catalogue(); claim->id; claim++)
        if ((!only || claim == named) && !enter_bound(book, claim, limits, error))
            return false;
    for (int which = 0; which < COUNT_OF(CERTIFIED); which++)
        if (is_wanted(CERTIFIED[which].id, only))
            enter_certified_theorem(book, which);
    grade_entries(book);
    book->cut_short = budget_spent(limits);
    return book->count > 0 ||
           fail(error, "there is no claim \"%.80s\"; `claims` lists their names", only);
}

static bool reject_bound(const char *bound, drlqr_error *error) {
    text names = {0};
    for (const bound_claim *claim = bound_catalogue(); claim->id; claim++)
        if (claim->takes_formula)
            text_printf(&names, "%s%s (%s)", names.length ? ", " : "", claim->id,
                        formula_name(claim->which));
    error_set(error, NULL, 0, "\"%.80s\" is not a bound that takes a formula; those are %s", bound,
              text_string(&names));
    text_clear(&names);
    return false;
}

bool ledger_build_formula(ledger *book, const char *bound, const char *source, const budget *limits,
                          drlqr_error *error) {
    *book = (ledger){0};
    const bound_claim *claim = bound_named(bound);
    if (!claim || !claim->takes_formula)
        return reject_bound(bound, error);
    ledger_entry *entry = add_entry(book, claim->id, claim->title, NULL, CLAIM_ADDED);
    const bool examined = examine_formula(&entry->stated, claim, source, limits, error);
    book->cut_short = budget_spent(limits);
    return examined;
}

void ledger_clear(ledger *book) {
    for (int i = 0; i < book->count; i++) {
        finding_clear(&book->entries[i].stated);
        finding_clear(&book->entries[i].repair);
    }
    free(book->entries);
    *book = (ledger){0};
}

const ledger_entry *ledger_find(const ledger *book, const char *id) {
    for (int i = 0; i < book->count; i++)
        if (strcmp(book->entries[i].id, id) == 0)
            return &book->entries[i];
    return NULL;
}

const char *ledger_severity(const ledger_entry *entry) {
    return severity_name(entry->severity);
}

int ledger_tally(const ledger *book, verdict value) {
    int count = 0;
    for (int i = 0; i < book->count; i++)
        count += book->entries[i].source && finding_verdict(&book->entries[i].stated) == value;
    return count;
}

int ledger_count_severity(const ledger *book, claim_severity severity) {
    int count = 0;
    for (int i = 0; i < book->count; i++)
        count += book->entries[i].source && book->entries[i].severity == severity;
    return count;
}
