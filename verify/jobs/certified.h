/* Hyperparameters for minibatch SGD, proved from constants certified for the instance.
 * docs/proofs/certified.md states the theorem and proves it. */
#ifndef DRLQR_VERIFY_JOBS_CERTIFIED_H
#define DRLQR_VERIFY_JOBS_CERTIFIED_H

#include "bounds/certified/guarantee.h"
#include "src/base/budget.h"
#include "src/problem/instance.h"
#include "verify/check/region/findings.h"
#include "verify/jobs/target.h"

/* Offered starts are rounded to this many digits before anything is proved of them. */
enum { CERTIFIED_START_DIGITS = 6 };

typedef struct {
    prescription values;  /* GUARANTEE_PROVED, or no values and a reason */
    double failure_bound; /* the proved probability of failure, at most delta */
    certified_run run;    /* what that rests on; no stages when N = 0 */
} certified_answer;

typedef struct {
    certified_answer answer;
    target goal;
    int nx, nu;
    region_findings region; /* about K0; its extremes are the certified constants */
    bool global;            /* the gap is measured from the global optimum, else region.minimum */
    enclosure optimum;      /* J_star, the global optimum */

    /* When K0 lies too far out: a nearer start, or NULL, and what is proved from there. */
    double *offered_start;
    certified_answer offered;
} certified_result;

/* For the instance's K0, which may be absent or unstable. A goal without an epsilon gets the
 * default. With `thorough`, the attempt to prove the optimum global may use the whole budget;
 * otherwise it makes a modest, fixed effort. Always release the result. */
void certified_prescribe(certified_result *result, const drlqr_instance *instance,
                         const target *goal, bool thorough, const budget *limits);
void certified_result_clear(certified_result *result);

#endif
