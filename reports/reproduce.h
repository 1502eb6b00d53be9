/* The paper's Figure 1, and the verdicts on its empirical claims. */
#ifndef DRLQR_REPORTS_REPRODUCE_H
#define DRLQR_REPORTS_REPRODUCE_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/empirical/reproduce/study.h"

/* The three panels as SVG, pgfplots and CSV, figure1.tex, a document that shows them,
 * and a close-up of the final gaps. */
bool reproduce_write_figures(const experiment *run, const findings *found, const char *directory,
                             drlqr_error *error);

json_t *reproduce_json(const study *done);
void reproduce_append_report(terminal *out, const study *done, const char *directory);

#endif
