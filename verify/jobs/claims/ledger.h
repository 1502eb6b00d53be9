/* The paper's claims, each with a verdict computed now, and its repair. */
#ifndef DRLQR_VERIFY_JOBS_CLAIMS_LEDGER_H
#define DRLQR_VERIFY_JOBS_CLAIMS_LEDGER_H

#include "src/base/budget.h"
#include "verify/check/claims/finding.h"
#include "verify/jobs/claims/grades.h"

typedef enum { CLAIM_IDENTITY, CLAIM_INEQUALITY, CLAIM_ADDED } claim_kind;

typedef struct {
    const char *id, *title;
    const char *source; /* where the paper has it; NULL for CLAIM_ADDED, which is this project's */
    claim_kind kind;
    finding stated;
    const char *change; /* what the repair does; NULL when there is none */
    finding repair;
    claim_severity severity; /* SEVERITY_NONE unless it is refuted */
    const char *caveat;      /* sentences that belong beside the verdict; may be NULL */
} ledger_entry;

typedef struct {
    ledger_entry *entries;
    int count;
    bool cut_short; /* the budget ended some searches, so more may be undecided than usual */
} ledger;

/* Examines every claim, or just the one named by `only`. Fails for an unknown name, and when a
 * statement is both proved and refuted. Either way the caller clears the ledger. */
bool ledger_build(ledger *book, const char *only, const budget *limits, drlqr_error *error);

/* One entry, whose statement has a user's formula in place of the bound's own. */
bool ledger_build_formula(ledger *book, const char *bound, const char *source, const budget *limits,
                          drlqr_error *error);

void ledger_clear(ledger *book);

/* NULL when the ledger has no such claim. */
const ledger_entry *ledger_find(const ledger *book, const char *id);

/* The name of the entry's severity; NULL when it has none. */
const char *ledger_severity(const ledger_entry *entry);

/* How many of the paper's own claims have this verdict, or this severity. */
int ledger_tally(const ledger *book, verdict value);
int ledger_count_severity(const ledger *book, claim_severity severity);

#endif
