/* The paper's Figure 1 on the built-in cart-pole, with a verdict on each empirical claim. */
#ifndef DRLQR_REPRODUCE_H
#define DRLQR_REPRODUCE_H

#include "drlqr/core.h"

#define DRLQR_REPRODUCE_MAX_TRIALS 100000
#define DRLQR_REPRODUCE_MAX_STEPS INT64_C(1000000000000)

typedef struct {
    const char *directory; /* required; made if missing */
    int trials;            /* 0: 1000 */
    int64_t steps;         /* 0: 10000 */
    double eta;            /* at Sigma_w = I; 0: 5e-8, with Sigma_w scaled to suit that step */
    /* Each is "NAME=VALUE" and replaces one of the cart-pole's constants. */
    const char *const *overrides;
    size_t override_count;
} drlqr_reproduce_options;

/* There is no default time limit. Under MPI, every rank must call this, and the first writes. */
DRLQR_API drlqr_result *drlqr_reproduce(const drlqr_reproduce_options *options,
                                        const drlqr_settings *settings, drlqr_error *error);

#endif
