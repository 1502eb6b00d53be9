/* The margin of a gain, and the system at which it fails. */
#ifndef DRLQR_REPORTS_MARGIN_H
#define DRLQR_REPORTS_MARGIN_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/check/margin/findings.h"

/* Adds `margin`, and `margin_witness` where the upper end is finite. */
void margin_add_json(json_t *document, const margin_findings *margin);

void margin_append_terminal(terminal *out, const margin_findings *margin,
                            const drlqr_instance *instance);

#endif
