/* Verifies the `global` section of a certificate, with no search. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_CHECK_H
#define DRLQR_VERIFY_CHECK_GLOBAL_CHECK_H

#include <jansson.h>

#include "verify/check/global/result.h"

/* True when all that the section claims was proved again. `proved` then holds those claims, and is
 * in any case to be released with global_result_clear. `region` and `least` are what the caller
 * has itself proved, as for global_confine; with NULL, a section that relies on them is rejected.
 * When the budget runs out it is false, and sets proved->cut_short. */
bool global_check(global_result *proved, const json_t *section, const drlqr_instance *instance,
                  const gain_ellipsoid *region, double least, const budget *limits,
                  drlqr_error *error);

void global_result_init(global_result *result);
void global_result_clear(global_result *result);

#endif
