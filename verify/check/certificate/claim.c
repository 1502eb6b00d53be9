#include "verify/check/certificate/claim.h"

#include <math.h>
#include <string.h>

#include "src/base/decimal.h"
#include "src/base/error.h"
#include "src/base/precision.h"
#include "src/expr/expr.h"
#include "verify/check/known_keys.h"

enum { SHOWN_DIGITS = 13 };

bool has_only_keys(const json_t *object, const char *name, const char *const *keys,
                   drlqr_error *error) {
    if (!json_is_object(object))
        return fail(error, "'%s' is missing, or is not an object", name);
    return !has_other_keys(object, keys) || fail(error, "'%s' has an unknown key", name);
}

/* The text after one digit or more, or NULL. */
static const char *after_digits(const char *at) {
    const size_t count = strspn(at, "0123456789");
    return count > 0 ? at + count : NULL;
}

bool claim_is_decimal(const char *source) {
    const char *at = source ? after_digits(source + (*source == '-')) : NULL;
    if (at && *at == '.')
        at = after_digits(at + 1);
    if (at && *at == 'e')
        at = after_digits(at + 1 + (at[1] == '-' || at[1] == '+'));
    return at && *at == '\0';
}

bool claim_read_bound(arf_t bound, const json_t *json, bool upper) {
    const char *source = json_string_value(json);
    fmpq_t exact;
    fmpq_init(exact);
    bool read = source != NULL;
    if (read && strcmp(source + (*source == '-'), "inf") == 0)
        arf_set_d(bound, *source == '-' ? -INFINITY : INFINITY);
    else if ((read = claim_is_decimal(source) && expr_parse_decimal(exact, source, NULL)))
        arf_set_fmpq(bound, exact, CLAIM_PRECISION, upper ? ARF_RND_FLOOR : ARF_RND_CEIL);
    fmpq_clear(exact);
    return read;
}

bool claim_read(enclosure *claim, const json_t *json) {
    return json_object_size(json) == 2 &&
           claim_read_bound(claim->lower, json_object_get(json, "lower"), false) &&
           claim_read_bound(claim->upper, json_object_get(json, "upper"), true);
}

bool claim_check(const json_t *json, const char *key, const enclosure *proved, drlqr_error *error) {
    enclosure claim;
    enclosure_init(&claim);
    bool holds = claim_read(&claim, json) ||
                 fail(error, "the claim on '%s' is missing, or is not an enclosure", key);
    if (holds &&
        (arf_cmp(claim.lower, proved->lower) > 0 || arf_cmp(claim.upper, proved->upper) < 0))
        holds = fail(error, "the claim on '%s' says more than is proved, which is [%s, %s]", key,
                     decimal_of(proved->lower, SHOWN_DIGITS, ROUND_DOWN).digits,
                     decimal_of(proved->upper, SHOWN_DIGITS, ROUND_UP).digits);
    enclosure_clear(&claim);
    return holds;
}
