/* The outcomes of `certify`, `design` and `recheck`. Each document is a new reference. */
#ifndef DRLQR_REPORTS_CERTIFY_H
#define DRLQR_REPORTS_CERTIFY_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/check/certificate/certificate.h"
#include "verify/jobs/certify.h"

/* `command` is "certify" or "design". */
json_t *certify_json(const char *command, const certification *result,
                     const drlqr_instance *instance);

/* Each path is NULL when that file was not asked for. */
void certify_append_terminal(terminal *out, const certification *result,
                             const drlqr_instance *instance, const char *certificate);
void design_append_terminal(terminal *out, const certification *result,
                            const drlqr_instance *instance, const char *gain_file,
                            const char *certificate);

json_t *recheck_json(const certificate_findings *result);
void recheck_append_terminal(terminal *out, const certificate_findings *result);

#endif
