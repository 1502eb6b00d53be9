/* The certified prescription, and what it rests on. */
#ifndef DRLQR_REPORTS_CERTIFIED_H
#define DRLQR_REPORTS_CERTIFIED_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/jobs/certified.h"

/* The object for prescriptions.certified. A new reference. */
json_t *certified_json(const certified_result *result);

/* A few lines to follow the caller's own line of eta, N and M (or of the reason for none): what
 * the guarantee rests on, which optimum it refers to, and any offered start. */
void certified_append_terminal(terminal *out, const certified_result *result);

#endif
