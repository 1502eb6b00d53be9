/* Checks a saved certificate of any version. */
#ifndef DRLQR_VERIFY_JOBS_RECHECK_H
#define DRLQR_VERIFY_JOBS_RECHECK_H

#include "verify/check/certificate/certificate.h"

/* Fails, with nothing to release, as certificate_load does. */
bool recheck_file(certificate_findings *found, const char *path, const budget *limits,
                  drlqr_error *error);

#endif
