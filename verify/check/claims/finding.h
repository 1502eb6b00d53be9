/* The verdict on one statement, with all the evidence for it. */
#ifndef DRLQR_VERIFY_CHECK_CLAIMS_FINDING_H
#define DRLQR_VERIFY_CHECK_CLAIMS_FINDING_H

#include "drlqr/core.h"
#include "src/base/verdict.h"

typedef struct {
    char **items;
    int count;
} string_list;

/* Takes over the string. */
void string_list_add(string_list *list, char *item);
void string_list_clear(string_list *list);

/* A counterexample that has been confirmed exactly or in balls. */
typedef struct {
    char *summary;
    char *instance; /* an instance file, or NULL when the claim is not about a system */
} witness;

typedef enum { SCALE_NOISE, SCALE_COST, SCALE_COUNT } scale_axis;

typedef struct {
    verdict agrees; /* that the formula scales by the same power of s as the true quantity */
    bool too_weak;  /* as s grows it falls behind the true quantity, on the unsafe side */
    char *summary;  /* NULL when scaling was not checked */
} scaling_check;

enum { MAX_WITNESSES = 2 };

/* `finding f = {0}` claims nothing. It owns its strings, and any of them may be NULL. */
typedef struct {
    char *statement;
    char *formula, *formula_latex;

    bool derived;         /* a normal form or a replayed derivation proves the statement */
    char *proof;          /* how, in a sentence */
    char *missing;        /* otherwise, the step that fails or is missing */
    string_list steps;    /* of the derivation */
    string_list facts;    /* the textbook facts that it trusts */
    string_list premises; /* what the statement itself assumes */
    string_list argued;   /* its steps that the manual argues, and no machine checks */
    string_list lemmas;   /* the claims whose derivations it uses; each was replayed too */

    scaling_check scaling[SCALE_COUNT];
    string_list notes;

    long trials;    /* instances that the search tried */
    double closest; /* the largest true value over bound that it met; 0 when not measured */
    witness witnesses[MAX_WITNESSES];
    int witness_count;
} finding;

/* Takes over both strings. */
void finding_add_witness(finding *result, char *summary, char *instance);

/* A witness always wins. */
verdict finding_verdict(const finding *result);

/* The verdict's name. */
const char *finding_status(const finding *result);

/* The one sentence that best explains the verdict. */
const char *finding_reason(const finding *result);

/* Fails when the statement was both derived and refuted: one of the checkers is then wrong. */
bool finding_is_coherent(const finding *result, const char *id, drlqr_error *error);

void finding_clear(finding *result);

#endif
