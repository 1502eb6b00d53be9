/* A YAML document as a tree with line numbers. Every scalar stays text. */
#ifndef DRLQR_READ_FORMATS_DOCUMENT_H
#define DRLQR_READ_FORMATS_DOCUMENT_H

#include "drlqr/core.h"

typedef enum { ITEM_SCALAR, ITEM_LIST, ITEM_MAPPING } item_kind;

typedef struct item item;
struct item {
    item_kind kind;
    int line;
    int count;       /* of `children` */
    item **children; /* a mapping's keys, which are distinct scalars, alternate with its values */
    item *older;     /* the document's chain of all its items */
    char string[];   /* a scalar's text, or the line of a table's row; else empty */
};

/* Owns items. `document d = {0}` is empty. */
typedef struct {
    item *newest;
} document;

item *document_add(document *owner, item_kind kind, int line, const char *string, size_t length);
void item_append(item *parent, item *child);
void document_clear(document *owner);

/* The root, or NULL on bad syntax, a duplicate key or a limit passed. An alias shares the item
 * of its anchor. */
const item *document_parse(document *owner, const char *yaml, const char *path, drlqr_error *error);

#endif
