/* The stages of a certified run: a start's region, then smaller sublevel sets about its minimizer,
 * where the gradient is less noisy. */
#ifndef DRLQR_VERIFY_SEARCH_PRESCRIPTION_STAGES_H
#define DRLQR_VERIFY_SEARCH_PRESCRIPTION_STAGES_H

#include "bounds/certified/guarantee.h"
#include "verify/check/region/findings.h"
#include "verify/search/region/basin.h"

/* One stage, on a convex region, from a gain of its component that costs at most `start_cost`. The
 * run's epsilon is left for the caller to set. */
certified_run stages_begin(const region_findings *region, double start_cost);

/* Appends what stages it can prove within the basin's budget. `region` is that of the first. */
void stages_extend(certified_run *run, const region_findings *region, const basin *near_minimum,
                   double epsilon);

#endif
