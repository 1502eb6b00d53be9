/* Saves what was proved of a gain, with the instance and the witnesses. */
#ifndef DRLQR_VERIFY_JOBS_CERTIFICATE_H
#define DRLQR_VERIFY_JOBS_CERTIFICATE_H

#include "verify/jobs/certify.h"

/* The claims are a little wider than the result's enclosures, so that a checker which rounds
 * otherwise still proves them. False when the instance's text is not UTF-8. */
bool certificate_append(text *out, const certification *result, const drlqr_instance *instance,
                        drlqr_error *error);

#endif
