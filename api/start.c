#include "api/start.h"

#include "src/problem/variant.h"
#include "src/read/gain.h"
#include "verify/search/gain/start.h"

/* Takes over `fresh`. */
static void replace(drlqr_instance *instance, drlqr_instance *fresh) {
    const drlqr_instance old = *instance;
    *instance = *fresh;
    *fresh = old;
    drlqr_instance_free(fresh);
}

void instance_adopt(drlqr_instance *instance, const drlqr_instance *used) {
    replace(instance, instance_copy(used));
}

bool instance_read_gain(drlqr_instance *instance, const char *typed, drlqr_error *error) {
    drlqr_instance *fresh = instance_with_typed_gain(instance, typed, error);
    if (!fresh)
        return false;
    replace(instance, fresh);
    return true;
}

bool ensure_starting_gain(drlqr_instance *instance, const budget *limits) {
    if (!instance->gain)
        replace(instance, with_starting_gain(instance, limits));
    return instance->gain != NULL;
}
