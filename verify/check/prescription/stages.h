/* From the findings on nested regions to the stages of the theorem for many small steps. */
#ifndef DRLQR_VERIFY_CHECK_PRESCRIPTION_STAGES_H
#define DRLQR_VERIFY_CHECK_PRESCRIPTION_STAGES_H

#include "bounds/certified/guarantee.h"
#include "verify/check/region/findings.h"

typedef struct {
    region_findings region; /* about K0 */
    certified_run run;      /* with no gammas, steps or epsilon; no stages unless that is convex */
    double level;           /* of the last stage */
} stage_findings;

/* Once the region is checked, for a K0 that is proved to cost at most `start_cost`. */
void stages_begin(stage_findings *found, double start_cost);

/* Appends a stage for `inner`, which was checked for the centre of found->region, at the upper end
 * of its minimum. False unless it is proved, and lies below the last stage. */
bool stages_append(stage_findings *found, const region_findings *inner);

#endif
