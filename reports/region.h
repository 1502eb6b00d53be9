/* A certified region of gains. */
#ifndef DRLQR_REPORTS_REGION_H
#define DRLQR_REPORTS_REGION_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/check/region/findings.h"

/* A new reference. The four extremes are always there: unbounded, unless the region is proved. */
json_t *region_json(const region_findings *region, int nu, int nx);

/* For a proved region: the four extremes, a line each. */
void region_append_extremes(terminal *out, const region_findings *region);

/* The start that is suggested in place of a saddle point, if there is one. */
void region_append_offer(terminal *out, const region_findings *region, int nu, int nx);

#endif
