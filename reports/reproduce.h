/* The paper's Figure 1, and the verdicts on its empirical claims. */
#ifndef DRLQR_REPORTS_REPRODUCE_H
#define DRLQR_REPORTS_REPRODUCE_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/empirical/reproduce/findings.h"

/* The three panels as SVG, pgfplots and CSV, figure1.tex, a document that shows them,
 * and a close-up of the final gaps. */
bool reproduce_write_figures(const experiment *run, const findings *found, const char *directory,
                             drlqr_error *error);

/* `found` is NULL when the experiment had no stable start. */
json_t *reproduce_json(const experiment *run, const findings *found);
void reproduce_append_report(terminal *out, const experiment *run, const findings *found,
                             const char *directory);

#endif
