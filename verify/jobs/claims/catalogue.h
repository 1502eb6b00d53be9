/* The inequalities of the ledger: what each asserts and how it can be tested. No verdict is here.
 */
#ifndef DRLQR_VERIFY_JOBS_CLAIMS_CATALOGUE_H
#define DRLQR_VERIFY_JOBS_CLAIMS_CATALOGUE_H

#include "verify/check/claims/inequality.h"
#include "verify/search/claims/theorems/theorems.h"

typedef enum {
    ROLE_NONE,        /* the claim has no single formula */
    ROLE_UPPER_BOUND, /* quantity <= formula * unit */
    ROLE_LOWER_BOUND, /* quantity >= formula * unit */
    ROLE_LIMIT,       /* the formula limits the step, over which the quantity at most doubles */
    ROLE_COUNT_SIZE,  /* a number of steps, samples or rounds */
} formula_role;

typedef struct {
    const char *id, *title;
    const char *source;    /* where the paper has it; NULL for a lemma that only the repairs need */
    const char *statement; /* for a printed claim that has no derivation to state it */
    const char *missing;   /* what the paper's proof lacks, where that needs saying in words */
    formula which;
    formula_role role;
    inequality shape;       /* when it is a bound on one system */
    theorem_search *search; /* when it is not */
    scalar_lemma lemma;
    bool has_mean_cost;    /* as printed it has J_DR where each system's own cost is needed */
    bool takes_formula;    /* a user may put their own formula in its place */
    const char *change;    /* what the repair does */
    const char *repair_id; /* the claim whose repair mends this one too, or NULL */
} bound_claim;

/* Ends with an entry whose id is NULL. */
const bound_claim *bound_catalogue(void);

/* By id, or by the name of a constant such as "L_K"; NULL when there is none. */
const bound_claim *bound_named(const char *name);

bool bound_is_on_one_system(const bound_claim *claim);

#endif
