/* Proves every claim of a saved certificate from its instance and witnesses, with no search. */
#ifndef DRLQR_VERIFY_CHECK_CERTIFICATE_CERTIFICATE_H
#define DRLQR_VERIFY_CHECK_CERTIFICATE_CERTIFICATE_H

#include <jansson.h>

#include "verify/check/global/result.h"
#include "verify/check/region/findings.h"

/* The findings are what was proved anew, and are complete only if it was accepted. */
typedef struct {
    bool accepted;
    bool cut_short;           /* time ran out, so a rejection says nothing against the claims */
    drlqr_error reason;       /* unless accepted */
    json_t *document;         /* the certificate */
    drlqr_instance *instance; /* NULL if it could not be read */
    verdict stable;           /* of the instance's K0 */
    double *unstable_point;   /* a point of Theta that refutes it, or NULL */
    enclosure cost;
    region_findings region;
    global_result global;
    json_t *statements; /* under the key of each further claim, a sentence that says it */
} certificate_findings;

/* A new reference. NULL for a file that cannot be read, is no certificate, or is of a later
 * version. Any other fault is left for certificate_check to reject. */
json_t *certificate_load(const char *path, drlqr_error *error);
int certificate_version(const json_t *document);

/* Initializes the findings, for a certificate of the present version. */
void certificate_check(certificate_findings *found, json_t *document, const budget *limits);
void certificate_findings_clear(certificate_findings *found);

#endif
