/* All that can be proved of one gain: the instance's K0, or the best that can be found. */
#ifndef DRLQR_VERIFY_JOBS_CERTIFY_H
#define DRLQR_VERIFY_JOBS_CERTIFY_H

#include "verify/check/margin/findings.h"
#include "verify/check/region/findings.h"
#include "verify/check/region/witness.h"
#include "verify/search/enclose/quantities.h"
#include "verify/search/global/global.h"

/* The relative accuracy that the cost is enclosed to. */
#define CERTIFY_COST_TOLERANCE 1e-10

typedef struct {
    bool global;    /* narrow the bracket of J_star by branch and bound */
    double epsilon; /* to this width; 0 for the default */
    bool margin;    /* bracket the margin too */
} certify_request;

typedef struct {
    stability status; /* undecided when there is no gain */
    enclosure cost;
    json_t *proof; /* of those two */
    region_findings region;
    region_witness witness; /* of the region, if that is proved */
    global_search *search;  /* holds the bracket of J_star */
    region_witness core;    /* of the ellipsoid that the search relies on, or empty */
    bool has_margin;
    margin_findings margin;
} certification;

/* The instance must outlive the result. Always release it. */
void certify_gain(certification *result, const drlqr_instance *instance,
                  const certify_request *request, const budget *limits);

/* Seeks the best gain, and proves the same of it. Returns a new instance, to which the result
 * refers. Its K0 is that gain, exactly a matrix of doubles; when none is proved stable, it is the
 * most promising one, or absent, with a note that says why. */
drlqr_instance *design_gain(certification *result, const drlqr_instance *instance,
                            const certify_request *request, const budget *limits);
void certification_clear(certification *result);

#endif
