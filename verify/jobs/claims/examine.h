/* All the checks on one statement. Derivation and search each run whatever the other finds, and
 * these fail if both succeed. On failure the caller still clears the finding. */
#ifndef DRLQR_VERIFY_JOBS_CLAIMS_EXAMINE_H
#define DRLQR_VERIFY_JOBS_CLAIMS_EXAMINE_H

#include "bounds/proof/proof.h"
#include "verify/jobs/claims/catalogue.h"

bool examine_identity(finding *result, const char *id, const char *statement, const budget *limits,
                      drlqr_error *error);

bool examine_bound(finding *result, const bound_claim *claim, edition version, const budget *limits,
                   drlqr_error *error);

/* A user's formula in place of the claim's own. Fails too when it is malformed, or undefined at
 * every instance tried. */
bool examine_formula(finding *result, const bound_claim *claim, const char *source,
                     const budget *limits, drlqr_error *error);

/* Copies a replayed derivation into the finding. */
void finding_take_proof(finding *result, const proof_report *report);

/* The conjecture that a bound on one system makes with the formula `root`. A step that the formula
 * does not itself limit is limited by the radius c_g of the given edition. */
void bound_conjecture(conjecture *guess, const bound_claim *claim, expr_pool *pool, expr_id root,
                      edition version);

#endif
