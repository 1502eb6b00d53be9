/* The report of `prescribe`. */
#ifndef DRLQR_REPORTS_ADVICE_H
#define DRLQR_REPORTS_ADVICE_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/jobs/advice.h"

json_t *advice_json(const advice *given, const drlqr_instance *instance);

/* Ends with the `train` command line, where there is one to recommend and it has steps to take. */
void advice_append_terminal(terminal *out, const advice *given, const drlqr_instance *instance);

#endif
