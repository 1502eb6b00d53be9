/* Searches for counterexamples to the claims that are not bounds on one system. Each adds to the
 * finding's trials and closest approach, and adds a witness only when it meets every hypothesis of
 * the claim and is confirmed in balls. Finding none proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_CLAIMS_THEOREMS_THEOREMS_H
#define DRLQR_VERIFY_SEARCH_CLAIMS_THEOREMS_THEOREMS_H

#include "bounds/formulas.h"
#include "src/base/budget.h"
#include "verify/check/claims/finding.h"

typedef enum {
    LEMMA_APPROXIMATE_DOMINANCE, /* gap <= 2 (|gradient|^2 + 2 |remainder|^2) */
    LEMMA_GRADIENT_DOMINANCE,    /* gap <= 4 |gradient|^2 in the set S */
    LEMMA_INVARIANCE,            /* a gradient step stays in S */
    /* Lemmas 3 and 4, for one step. They assume valid constants, so get the repaired ones. */
    LEMMA_DECOMPOSITION,
    LEMMA_CONTRACTION,
    LEMMA_TOLERANCE,   /* eta times the printed eps_grad is at most c_g */
    LEMMA_BOUNDEDNESS, /* J(K, theta) <= 2 J_DR(K), given heterogeneity and J_DR(K) <= 8 J_star */
} scalar_lemma;

typedef struct {
    const char *id;
    const char *formula; /* the claim's own, over the symbols of formulas.h; NULL if it has none */
    edition version;     /* of the constants that the formula refers to */
    scalar_lemma lemma;  /* for search_lemma */
} theorem_test;

typedef void theorem_search(finding *result, const theorem_test *test, const budget *limits);

/* That the formula's number of steps, at any eta <= 1/L_K, brings the gap below eps. */
theorem_search search_step_count;

/* The same at eta = 1/L_K alone. */
theorem_search search_largest_step;

/* That it does so at eta = 1/L_K if the gap contracts by just 1 - 1/(16 L_K) a step. The witness
 * refutes this inference, and not the theorem. */
theorem_search search_step_rate;

/* That a batch of the formula's size errs by eps_grad with probability at most delta. */
theorem_search search_batch_size;

/* That the formula allows the one round of annealing that runs whenever gamma0 < 1. */
theorem_search search_rounds;

/* The inequality that `test->lemma` names, on scalar systems. */
theorem_search search_lemma;

/* Counts a trial of value <= bound. True when the opposite is proved. */
bool trial_violates(finding *result, const arb_t value, const arb_t bound);

/* A whole number proved to be at least `value`; 0 unless there is one from 1 to `most`. */
slong count_at_least(const arb_t value, slong most);

#endif
