/* The claims of a certificate. A bound is a decimal in a string, or "inf" or "-inf"; an enclosure
 * is an object of two bounds, `lower` and `upper`. */
#ifndef DRLQR_VERIFY_CHECK_CERTIFICATE_CLAIM_H
#define DRLQR_VERIFY_CHECK_CERTIFICATE_CLAIM_H

#include <jansson.h>

#include "drlqr/core.h"
#include "src/base/enclosure.h"

/* True for -?DIGITS[.DIGITS][e[+-]DIGITS] and nothing else, so that a claim which is shown as it
 * was written reads the same to everyone. `source` may be NULL. */
bool claim_is_decimal(const char *source);

/* Each is rounded so as to say no less than its text. False for any other value. */
bool claim_read_bound(arf_t bound, const json_t *json, bool upper);
bool claim_read(enclosure *claim, const json_t *json);

/* True when `json` is an enclosure that contains `proved`. The error calls it `key`. */
bool claim_check(const json_t *json, const char *key, const enclosure *proved, drlqr_error *error);

/* True for an object with no key beyond `keys`, which ends with NULL. The error calls it `name`. */
bool has_only_keys(const json_t *object, const char *name, const char *const *keys,
                   drlqr_error *error);

#endif
