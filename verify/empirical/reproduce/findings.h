/* The paper's empirical claims, held against the experiment. Each says that one number is smaller
 * than another, and is judged by 99% confidence intervals that assume no particular distribution.
 */
#ifndef DRLQR_VERIFY_EMPIRICAL_REPRODUCE_FINDINGS_H
#define DRLQR_VERIFY_EMPIRICAL_REPRODUCE_FINDINGS_H

#include "verify/empirical/reproduce/experiment.h"

typedef struct {
    double value, lower, upper;
} estimate_interval;

/* Of the median. The interval is unbounded when there are fewer than 8 values. */
estimate_interval median_interval(const double *values, int count);

/* The largest median final gap of SGD at any batch size. */
estimate_interval worst_final_gap(const experiment *run);

/* One experiment never gives FINDING_DEPENDS. */
typedef enum { FINDING_UNDECIDED, FINDING_HOLDS, FINDING_FAILS, FINDING_DEPENDS } finding_verdict;

/* Holds when the first lies wholly below the second; fails when it cannot be even 1% below. */
finding_verdict judge_smaller(estimate_interval first, estimate_interval second);

typedef struct {
    const char *id, *claim, *comparison; /* static */
    estimate_interval first, second;
    finding_verdict verdict;
} finding;

enum { FINDING_COUNT = 8, HISTOGRAM_BINS = 61 };

typedef struct {
    finding claims[FINDING_COUNT];
    /* Of the final gain's norm, over the trials that did not fail. */
    double bin_centres[HISTOGRAM_BINS], sgd_counts[HISTOGRAM_BINS], fixed_counts[HISTOGRAM_BINS];
} findings;

/* The experiment must have a checkpoint. A claim stays undecided if it was cut short. */
void findings_draw(findings *result, const experiment *run);

#endif
