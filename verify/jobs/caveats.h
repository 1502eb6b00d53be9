/* What must be said beside the outcome of an empirical check, in every output. */
#ifndef DRLQR_VERIFY_JOBS_CAVEATS_H
#define DRLQR_VERIFY_JOBS_CAVEATS_H

#include "verify/empirical/bounds/observations.h"

/* Static, whole sentences: that the check tests nothing, that its bound is not the printed one, or
 * what still stands of a bound that is violated. NULL when the outcome needs none. */
const char *check_caveat(const observations *seen, check_id which);

#endif
