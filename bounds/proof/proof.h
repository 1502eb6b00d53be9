/* The derivations of the paper's inequalities and of their repairs, replayed by the checker. */
#ifndef DRLQR_BOUNDS_PROOF_PROOF_H
#define DRLQR_BOUNDS_PROOF_PROOF_H

#include "bounds/formulas.h"

typedef struct {
    char **items;
    int count;
} proof_lines;

/* `proof_report r = {0}` is empty. Every string is owned. */
typedef struct {
    bool proved;          /* false refutes nothing */
    char *statement;      /* with its hypotheses */
    char *dimensions;     /* and the costs and noises, for which it is proved */
    char *missing;        /* unless proved: the step that fails or is not there */
    proof_lines steps;    /* those replayed */
    proof_lines facts;    /* the textbook facts used */
    proof_lines premises; /* what the statement assumes, beyond definitions */
    proof_lines argued;   /* the steps that no machine checks */
    proof_lines lemmas;   /* the ids of the derivations that it uses, directly or not */
} proof_report;

/* Precedes the id of a lemma that is used as the paper prints it. */
#define PRINTED_LEMMA "printed "

void proof_report_clear(proof_report *report);

/* Whether `id` has a derivation in that edition. */
bool proof_exists(const char *id, edition version);

/* Replays the derivation of a claim against the printed or the repaired formula, and those of
 * its lemmas. Returns `report->proved`. An `id` with no derivation gets a report of the missing
 * step. */
bool proof_check(proof_report *report, const char *id, edition version);

/* The same for a user's formula over the first USER_SYMBOL_COUNT symbols, with J a bound on the
 * cost on one system. `id` is smoothness, radius, cost_lipschitz or gradient_lipschitz. It is
 * tried for any definite cost and noise, then for those that dominate I. */
bool proof_check_formula(proof_report *report, const char *id, const expr_pool *pool, expr_id root);

#endif
