/* The paper's claims, or a user's own formula for one of its bounds: proved, refuted or undecided.
 */
#ifndef DRLQR_CLAIMS_H
#define DRLQR_CLAIMS_H

#include "drlqr/core.h"

typedef struct {
    const char *claim;     /* examine this claim alone, and show all of its evidence */
    const char *bound;     /* such as "smoothness"; given together with `formula` */
    const char *formula;   /* such as "2*J/q*(R_norm + B_bar^2*J/w)" */
    const char *directory; /* gets ledger.tex, main.tex and each witness's instance file */
} drlqr_claims_options;

/* `options` and `settings` may be NULL. The verdicts are at "claims.ID.verdict" and
 * "claims.ID.repair.verdict", or with a formula at "verdict". */
DRLQR_API drlqr_result *drlqr_claims(const drlqr_claims_options *options,
                                     const drlqr_settings *settings, drlqr_error *error);

#endif
