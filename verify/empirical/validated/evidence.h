/* The statistical test behind a validated prescription. No search or model enters it. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_EVIDENCE_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_EVIDENCE_H

#include "verify/empirical/validated/hunt.h"
#include "verify/empirical/validated/model.h"
#include "verify/empirical/validated/validated.h"

/* Attempt k, from 1, may be wrong with probability (1 - confidence) / 2^k, so that all of them
 * together are wrong with probability less than 1 - confidence. Its three looks share that. */
double look_risk(double confidence, int attempt);

typedef enum { EVIDENCE_ACCEPTS, EVIDENCE_REJECTS, EVIDENCE_OUT_OF_TIME } evidence_outcome;

typedef struct {
    const trainer *setup;
    const double *start;
    /* A trial fails if it is ever unstable, or may end more than allowed_gap above the optimum. */
    observed_cost optimum;
    double allowed_gap;
    const instability_hunt *hunt;
} evidence_test;

/* Makes the result's next attempt, on trials that nothing else has used, and records it. It looks
 * after `trials` of them, then 5/3 and 5/2 times as many, and accepts once the Clopper-Pearson
 * bound on the probability of failure is at most result->delta. */
evidence_outcome gather_evidence(validated_result *result, const evidence_test *test,
                                 schedule candidate, int64_t trials, const budget *limits);

#endif
