/* Deciding an identity "left = right" in the language of matrix_tree.h. */
#ifndef DRLQR_IDENTITY_IDENTITY_H
#define DRLQR_IDENTITY_IDENTITY_H

#include "bounds/identity/exact_point.h"
#include "bounds/identity/normal_form.h"

/* True when it holds for all n_x and n_u, wherever its closed loops are stable. False, claiming
 * nothing, for text that does not parse or whose shapes need n_x = n_u. */
bool identity_prove(const char *statement);

typedef struct {
    bool proved;      /* as identity_prove */
    bool square_only; /* its shapes agree only when n_x = n_u */
    normal_form_size size;
    int agreements; /* random rational points where both sides are exactly equal */
    /* A point with cost >= I, Sigma_w >= I and stable loops where they differ, or NULL. */
    exact_point *counterexample;
    int row, column; /* an entry that differs there */
    fmpq_t left, right;
} identity_check;

/* Runs the normal form and the exact evaluation, each whatever the other finds. Fails for text
 * that is not an identity. Either way the caller clears the result. */
bool identity_decide(identity_check *result, const char *statement, uint64_t seed,
                     drlqr_error *error);
void identity_check_clear(identity_check *result);

#endif
