/* In a certificate, a key that nothing checks could pass for a claim, so its readers refuse one. */
#ifndef DRLQR_VERIFY_CHECK_KNOWN_KEYS_H
#define DRLQR_VERIFY_CHECK_KNOWN_KEYS_H

#include <jansson.h>
#include <stdbool.h>

/* `keys` ends with NULL. */
static inline bool has_other_keys(const json_t *object, const char *const *keys) {
    size_t known = 0;
    for (; *keys; keys++)
        known += json_object_get(object, *keys) != NULL;
    return known != json_object_size(object);
}

#endif
