/* An instance as it was understood. */
#ifndef DRLQR_REPORTS_INSTANCE_H
#define DRLQR_REPORTS_INSTANCE_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "src/problem/instance.h"

/* Fills the report and returns the document. `theta` is the discrete system at `centre`. */
json_t *report_instance(terminal *out, const drlqr_instance *instance, const double *centre,
                        const double *theta);

#endif
