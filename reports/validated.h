/* The validated prescription and its evidence, for `prescribe` and `audit --full`. */
#ifndef DRLQR_REPORTS_VALIDATED_H
#define DRLQR_REPORTS_VALIDATED_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/empirical/validated/validated.h"

/* The value of prescriptions.validated, as a new reference. */
json_t *validated_json(const validated_result *result);

/* The evidence and the trade between N and M, indented, to go under the prescription's own line.
 * Without a prescription it appends only what was measured; the caller shows the reason. */
void validated_append_evidence(terminal *out, const validated_result *result);

#endif
