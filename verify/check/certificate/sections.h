/* A section of a certificate is one key of `claims` and one of `witnesses`. To add one, declare its
 * check here and give it a row in certificate.c; a job writes it with certificate_add. */
#ifndef DRLQR_VERIFY_CHECK_CERTIFICATE_SECTIONS_H
#define DRLQR_VERIFY_CHECK_CERTIFICATE_SECTIONS_H

#include "verify/check/certificate/certificate.h"
#include "verify/check/certificate/claim.h"

/* True when the witness proves all that the claim says. Otherwise it sets found->reason. Either
 * value may be NULL or anything at all, and a key that nothing checks must be refused. It may rely
 * on found->instance, and on what the sections before it have found. */
typedef bool section_check(certificate_findings *found, const json_t *claim, const json_t *witness,
                           const budget *limits);

section_check unstable_point_section, stability_section, cost_section;
section_check region_section;
section_check margin_section;
section_check optimum_section;
section_check prescription_section;

/* Records, in whole sentences, what the claim under `key` was proved to say. Both programs print
 * it, and the JSON of `recheck` repeats the claim. */
void certificate_state(certificate_findings *found, const char *key, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
