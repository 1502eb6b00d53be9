/* Looking for a counterexample to an inequality: climb in doubles, round to short decimals, and
 * let confirm.h judge. Finding none proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_CLAIMS_SEARCH_H
#define DRLQR_VERIFY_SEARCH_CLAIMS_SEARCH_H

#include "src/base/budget.h"
#include "verify/check/claims/finding.h"
#include "verify/check/claims/inequality.h"

typedef struct {
    const char *id;      /* names the witness's instance file */
    const char *setting; /* a sentence to put before the witness's summary, or "" */
    int climbs;          /* each tries some hundreds of instances */
} search_plan;

/* Adds to the finding's trials and closest approach, and adds a witness if it confirms one. Where
 * result->scaling shows a weakness, some climbs start far out along that axis. False when the
 * formulas were undefined at all of the instances tried. */
bool search_inequality(finding *result, const conjecture *claim, const search_plan *plan,
                       const budget *limits);

/* Holds the conjecture against `count` random instances, without climbing. */
void sample_inequality(finding *result, const conjecture *claim, const char *id, long count,
                       const budget *limits);

#endif
