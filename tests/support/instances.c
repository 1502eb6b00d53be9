#include <stdlib.h>

#include "tests/support/support.h"

drlqr_instance *example_instance(const char *name) {
    char *path = string_printf("%s/examples/%s.yaml", SOURCE_DIR, name);
    drlqr_error error = {0};
    drlqr_instance *instance = drlqr_instance_read(path, NULL, 0, &error);
    free(path);
    ck_assert_msg(instance != NULL, "%s", error.message);
    return instance;
}

drlqr_instance *inline_instance(const char *yaml) {
    drlqr_error error = {0};
    drlqr_instance *instance = drlqr_instance_parse(yaml, "inline.yaml", &error);
    ck_assert_msg(instance != NULL, "%s", error.message);
    return instance;
}
