#include "src/read/gain.h"

#include <string.h>

#include "src/base/memory.h"
#include "src/problem/variant.h"
#include "src/read/files.h"

/* The name of a file is taken as it stands, where YAML would make something of a # or a colon. */
static const item *parse_typed(reader *in, const char *typed) {
    if (names_existing_file(in, typed))
        return document_add(&in->document, ITEM_SCALAR, 0, typed, strlen(typed));
    char *yaml = string_printf("K: %s", typed);
    const item *root = parse_text(in, yaml, strlen(yaml));
    free(yaml);
    if (root && root->count != 2)
        error_set(in->error, NULL, 0, "the gain must be one matrix");
    return root && root->count == 2 ? root->children[1] : NULL;
}

drlqr_instance *instance_with_typed_gain(const drlqr_instance *instance, const char *typed,
                                         drlqr_error *error) {
    drlqr_instance *copy = instance_copy(instance);
    reader in = {.instance = copy, .pool = copy->pool, .error = error};
    const item *source = parse_typed(&in, typed);
    const bool read = source && read_gain(&in, source);
    reader_clear(&in);
    if (!read)
        drlqr_instance_free(copy);
    return read ? copy : NULL;
}
