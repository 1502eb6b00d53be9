/* Proves every claim of a saved certificate again, from its instance and witnesses. */
#ifndef DRLQR_VERIFY_CHECK_CERTIFICATE_RECHECK_H
#define DRLQR_VERIFY_CHECK_CERTIFICATE_RECHECK_H

#include "verify/check/region/findings.h"
#include "verify/search/enclose/quantities.h"
#include "verify/search/global/global.h"

/* The findings are what was proved anew, and are complete only if it was accepted. */
typedef struct {
    bool accepted;
    bool cut_short;           /* time ran out, so a rejection says nothing against the claims */
    drlqr_error reason;       /* unless accepted */
    drlqr_instance *instance; /* NULL if it could not be read */
    verdict stable;
    enclosure cost;
    region_findings region;
    global_result global;
} recheck_result;

/* Fails, with nothing to release, for a file that cannot be read, is no certificate, or is of a
 * later version. Any other fault is a rejection. */
bool recheck_file(recheck_result *result, const char *path, const budget *limits,
                  drlqr_error *error);
void recheck_result_clear(recheck_result *result);

#endif
