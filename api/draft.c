/* An instance from arrays. The draft is written out as a file, so that one reader judges both. */
#include <jansson.h>
#include <string.h>

#include "api/array_text.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/text.h"

#define ORIGIN "instance"

struct drlqr_draft {
    json_t *root; /* objects and arrays, whose leaves are strings that hold JSON */
    bool spoiled; /* a value was refused, and without it the draft would state another problem */
};

drlqr_draft *drlqr_draft_new(void) {
    drlqr_draft *draft = allocate(1, sizeof *draft);
    draft->root = json_object();
    return draft;
}

void drlqr_draft_free(drlqr_draft *draft) {
    if (draft)
        json_decref(draft->root);
    free(draft);
}

static bool starts_with_index(const char *key) {
    const size_t length = strcspn(key, ".");
    return length > 0 && strspn(key, "0123456789") == length;
}

/* Takes over `child`, and says whether it fits at the first step of `key`. */
static bool attach(json_t *parent, const char *key, json_t *child) {
    if (json_is_object(parent))
        return json_object_setn_new(parent, key, strcspn(key, "."), child) == 0;
    if (starts_with_index(key) && strtoul(key, NULL, 10) == json_array_size(parent))
        return json_array_append_new(parent, child) == 0;
    json_decref(child);
    return false;
}

static bool insert(json_t *parent, const char *key, const char *leaf) {
    const size_t length = strcspn(key, ".");
    json_t *child = json_is_array(parent) && starts_with_index(key)
                        ? json_array_get(parent, strtoul(key, NULL, 10))
                        : json_object_getn(parent, key, length);
    if (!key[length])
        return !child && attach(parent, key, json_string(leaf));
    const char *rest = key + length + 1;
    if (child)
        return insert(child, rest, leaf);
    child = starts_with_index(rest) ? json_array() : json_object();
    return attach(parent, key, child) && insert(child, rest, leaf);
}

/* Takes over `leaf`, which is NULL when the value was refused. */
static drlqr_status put(drlqr_draft *draft, const char *key, char *leaf, drlqr_error *error) {
    const bool placed =
        leaf && (insert(draft->root, key, leaf) ||
                 fail(error, "'%.200s' is set twice, is out of order, or is not UTF-8", key));
    free(leaf);
    draft->spoiled |= !placed;
    return placed ? DRLQR_OK : DRLQR_BAD_VALUE;
}

static void append_quoted(text *out, const char *string) {
    text_puts(out, "\"");
    for (const char *c = string; *c; c++)
        if ((unsigned char)*c < ' ' || *c == '"' || *c == '\\')
            text_printf(out, "\\u%04x", (unsigned)*c);
        else
            text_append(out, c, 1);
    text_puts(out, "\"");
}

drlqr_status drlqr_draft_set(drlqr_draft *draft, const char *key, const char *value,
                             drlqr_error *error) {
    text quoted = {0};
    append_quoted(&quoted, value);
    return put(draft, key, text_take(&quoted), error);
}

drlqr_status drlqr_draft_set_array(drlqr_draft *draft, const char *key, int rank,
                                   const size_t *shape, const double *values, drlqr_error *error) {
    return put(draft, key, array_text(key, rank, shape, values, error), error);
}

static void append_node(text *out, json_t *node);

static void append_mapping(text *out, json_t *mapping) {
    const char *key, *separator = "";
    json_t *child;
    text_puts(out, "{");
    json_object_foreach(mapping, key, child) {
        text_puts(out, separator);
        append_quoted(out, key);
        text_puts(out, ": ");
        append_node(out, child);
        separator = ", ";
    }
    text_puts(out, "}");
}

static void append_list(text *out, json_t *list) {
    text_puts(out, "[");
    for (size_t i = 0; i < json_array_size(list); i++) {
        text_puts(out, i ? ", " : "");
        append_node(out, json_array_get(list, i));
    }
    text_puts(out, "]");
}

static void append_node(text *out, json_t *node) {
    if (json_is_object(node))
        append_mapping(out, node);
    else if (json_is_array(node))
        append_list(out, node);
    else
        text_puts(out, json_string_value(node));
}

/* The user has no file and line to look at. */
static void drop_place(drlqr_error *error) {
    const size_t origin = strlen(ORIGIN ":");
    if (!error || strncmp(error->message, ORIGIN ":", origin) != 0)
        return;
    const char *rest = error->message + origin;
    error_set(error, NULL, 0, "%s", strchr(rest, ' ') + 1);
}

drlqr_status drlqr_instance_build(drlqr_instance **instance, const drlqr_draft *draft,
                                  drlqr_error *error) {
    *instance = NULL;
    if (draft->spoiled) {
        error_set(error, NULL, 0, "a value for this instance was refused");
        return DRLQR_BAD_USAGE;
    }
    text file = {0};
    append_node(&file, draft->root);
    *instance = drlqr_instance_parse(text_string(&file), ORIGIN, error);
    text_clear(&file);
    if (!*instance)
        drop_place(error);
    return *instance ? DRLQR_OK : DRLQR_BAD_INSTANCE;
}
