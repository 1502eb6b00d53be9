/* Brackets J_star, the least cost of any gain, by branch and bound. docs/proofs/global.md has the
 * proofs.
 *
 * A search can be continued by further calls, and its result is valid after each: what branching
 * adds to it has passed global_check, like a saved certificate. Under MPI every
 * rank makes the same calls. Unless the budget ran out, the result does not depend on the number
 * of threads or ranks. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_GLOBAL_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_GLOBAL_H

#include <jansson.h>

#include "src/base/budget.h"
#include "verify/check/global/result.h"

typedef struct global_search global_search;

/* Finds a good gain, from K0 (which may be unstable or absent) and elsewhere, and the start region.
 * `hint` is one more gain to start from, or NULL. The instance must outlive the search. */
global_search *global_open(const drlqr_instance *instance, const double *hint,
                           const budget *limits);
void global_close(global_search *search);

/* Valid until the search is closed. */
const global_result *global_result_of(const global_search *search);

/* The result's best_gain; or, when none is proved, a gain that is not known to fail; or NULL. */
const double *global_candidate(const global_search *search);

/* The proof of the result's best_cost, borrowed. Only the first rank has one. */
json_t *global_cost_proof(const global_search *search);

/* Effort counts arithmetic, not time. A unit is roughly a second of one core; INFINITY is allowed.
 *
 * Narrows the bracket to `epsilon`, or with 0 to 1e-4 of the cost. */
void global_narrow(global_search *search, double epsilon, double effort, const budget *limits);

/* Tries to prove that every gain outside the ellipsoid costs more than best_gain does, so that any
 * minimizer over a set containing the ellipsoid is a global one. `least` is a proved lower bound on
 * the cost inside it, or -INFINITY; on success it raises the bracket. It needs no global_narrow
 * first, and succeeds at most once for a search. */
bool global_confine(global_search *search, const gain_ellipsoid *region, double least,
                    double effort, const budget *limits);

/* The `global` section of a certificate, for verify/check/global/check.h. A new reference. */
json_t *global_certificate(const global_search *search);

#endif
