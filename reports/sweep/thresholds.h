/* The widths at which the hypotheses start to fail. */
#ifndef DRLQR_REPORTS_SWEEP_THRESHOLDS_H
#define DRLQR_REPORTS_SWEEP_THRESHOLDS_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/jobs/thresholds.h"

void thresholds_append_terminal(terminal *out, const thresholds *found,
                                const drlqr_instance *instance);
void thresholds_add_json(json_t *document, const thresholds *found);
void thresholds_append_latex(text *out, const thresholds *found);
void thresholds_append_csv(text *out, const thresholds *found);

#endif
