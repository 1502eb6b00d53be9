/* The margin of K0: the least width (variant.h) at which it fails on some system of Theta. */
#ifndef DRLQR_VERIFY_CHECK_MARGIN_FINDINGS_H
#define DRLQR_VERIFY_CHECK_MARGIN_FINDINGS_H

#include <jansson.h>

#include "src/base/decimal.h"
#include "verify/check/margin/failure.h"

typedef struct {
    /* Exact decimals, or "inf". Unless `lower` is 0, K0 stabilizes Theta at every width up to and
     * including it. */
    decimal lower, upper;
    failure_kind failure;    /* what is proved at `upper`; with FAILURE_UNPROVED that is "inf" */
    drlqr_instance *failing; /* the instance at that width, or NULL */
    double *point;           /* of it */
    json_t *proofs;          /* of `lower`: {width, proof} for each part of sweep.h, or none */
    bool cut_short;          /* a proof that might have raised `lower` ran out of time */
} margin_findings;

/* From 0 to "inf", which claims nothing. */
void margin_findings_init(margin_findings *findings);
void margin_findings_clear(margin_findings *findings);

/* Makes `width` the upper end, if failure_check proves a failure at the point. */
bool margin_check_upper(margin_findings *findings, const drlqr_instance *instance, decimal width,
                        const double *point);

#endif
