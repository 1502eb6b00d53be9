/* The outcomes of `certify` and `recheck`. Each document is a new reference. */
#ifndef DRLQR_REPORTS_CERTIFY_H
#define DRLQR_REPORTS_CERTIFY_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/check/certificate/certificate.h"
#include "verify/jobs/certify.h"

json_t *certify_json(const certification *result, const drlqr_instance *instance);

/* `saved` is the certificate's path, or NULL. */
void certify_append_terminal(terminal *out, const certification *result,
                             const drlqr_instance *instance, const char *saved);

json_t *recheck_json(const certificate_findings *result);
void recheck_append_terminal(terminal *out, const certificate_findings *result);

#endif
