/* Hyperparameters for minibatch SGD, proved from constants certified for the instance. It takes the
 * cheaper of two theorems: docs/proofs/small-steps.md has one for many small steps, and
 * docs/proofs/chain.md one for few large ones. */
#ifndef DRLQR_VERIFY_JOBS_CERTIFIED_H
#define DRLQR_VERIFY_JOBS_CERTIFIED_H

#include "src/train/preconditioner.h"
#include "verify/check/region/findings.h"
#include "verify/jobs/target.h"
#include "verify/search/prescription/offer.h"

typedef struct {
    const preconditioner *scaling; /* NULL for the plain update */
    const enclosure *optimum;      /* what is known of J_star, or NULL; a certificate needs NULL */
    bool thorough;    /* the attempt to prove the optimum global may use the whole budget */
    bool certificate; /* one is wanted */
} certified_request;

typedef struct {
    certified_answer answer; /* without values, it has a reason */
    target goal;
    int nx, nu;
    region_findings region; /* about K0, for the plain update; its extremes are the constants */
    enclosure optimum;      /* J_star, the global optimum */
    offered_start offered;  /* when K0 lies too far out */
    json_t *certificate;    /* NULL unless it was wanted and there are values */
} certified_result;

/* For the instance's K0, which may be absent or unstable. The goal is taken as it is: without an
 * epsilon there are no values. Always release the result. */
void certified_prescribe(certified_result *result, const drlqr_instance *instance,
                         const target *goal, const certified_request *request,
                         const budget *limits);
void certified_result_clear(certified_result *result);

#endif
