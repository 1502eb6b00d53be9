/* Searches for counterexamples to the claims that are not bounds on one system. Each adds to the
 * finding's trials and closest approach, and adds a witness only when it meets every hypothesis of
 * the claim and is confirmed in balls. Finding none proves nothing. */
#ifndef DRLQR_CLAIMS_THEOREMS_H
#define DRLQR_CLAIMS_THEOREMS_H

#include "bounds/formulas.h"
#include "src/base/budget.h"
#include "verify/claims/finding.h"

typedef struct {
    const char *id;
    const char *formula; /* the claim's own, over the symbols of formulas.h; NULL if it has none */
    edition version;     /* of the constants that the formula refers to */
} theorem_test;

typedef void theorem_search(finding *result, const theorem_test *test, const budget *limits);

/* That the formula's number of steps, at any eta <= 1/L_K, brings the gap below eps. */
theorem_search search_step_count;

/* That it does so at eta = 1/L_K if the gap contracts by just 1 - 1/(16 L_K) a step. The witness
 * refutes this inference, and not the theorem. */
theorem_search search_step_rate;

/* That a batch of the formula's size errs by eps_grad with probability at most delta. */
theorem_search search_batch_size;

/* gap <= 2 (|gradient|^2 + 2 |remainder|^2), at any stabilizing gain. */
theorem_search search_approximate_dominance;

/* On the set S: that gap <= 4 |gradient|^2, and that a gradient step stays in S. */
theorem_search search_gradient_dominance, search_invariance;

/* Lemmas 3 and 4, for one step. They assume valid constants, so these take the repaired ones. */
theorem_search search_decomposition, search_contraction;

/* That eta times the printed eps_grad is at most c_g, however large eps is. */
theorem_search search_tolerance;

/* J(K, theta) <= 2 J_DR(K), under the heterogeneity bound and J_DR(K) <= 8 J_star. */
theorem_search search_boundedness;

/* Counts a trial of value <= bound. True when the opposite is proved. */
bool trial_violates(finding *result, const arb_t value, const arb_t bound);

/* A whole number proved to be at least `value`; 0 unless there is one from 1 to `most`. */
slong count_at_least(const arb_t value, slong most);

#endif
