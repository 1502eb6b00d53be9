/* The ledger as terminal text, JSON and files. */
#ifndef DRLQR_REPORTS_CLAIMS_H
#define DRLQR_REPORTS_CLAIMS_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/jobs/claims/ledger.h"

/* A few plain sentences on what stands, drawn from the verdicts; none for a ledger of one claim. */
void ledger_opening(text *out, const ledger *book);

/* What a severity means, as a phrase. */
const char *severity_meaning(claim_severity severity);

void claims_show_ledger(terminal *out, const ledger *book);
void claims_show_files(terminal *out, const char *directory);

/* All the evidence in a ledger of one entry: a claim, or a user's formula. */
void claims_show_entry(terminal *out, const ledger *book);
void claims_show_formula(terminal *out, const ledger *book);

json_t *claims_ledger_json(const ledger *book);
json_t *claims_formula_json(const ledger *book);

/* Every claim with its counterexamples and its repair, for a column or a page. */
void claims_append_latex(text *out, const ledger *book);

/* Writes ledger.tex (that fragment), main.tex (a document of it), and each witness's
 * instance file as ID.yaml, a second one as ID-2.yaml. */
bool claims_write(const ledger *book, const char *directory, drlqr_error *error);

#endif
