#include "src/read/formats/document.h"

#include <string.h>
#include <yaml.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/expr/spelling.h"
#include "src/problem/limits.h"

enum { LIMIT_ANCHORS = 1000, BYTES_PER_ENTRY = 64 };

typedef struct {
    char *name;
    item *target;
    long size;
} anchor;

typedef struct {
    yaml_parser_t parser;
    document *owner;
    const char *yaml, *path;
    drlqr_error *error;
    anchor anchors[LIMIT_ANCHORS];
    int anchor_count;
    long size; /* entries so far, with aliases expanded and a long scalar counting as several */
} builder;

item *document_add(document *owner, item_kind kind, int line, const char *string, size_t length) {
    item *fresh = allocate(1, sizeof *fresh + length + 1);
    fresh->kind = kind;
    fresh->line = line;
    fresh->older = owner->newest;
    memcpy(fresh->string, string, length);
    return owner->newest = fresh;
}

void item_append(item *parent, item *child) {
    const int count = parent->count++;
    if ((count & (count - 1)) == 0)
        parent->children = reallocate(parent->children, count ? 2 * count : 1, sizeof(item *));
    parent->children[count] = child;
}

void document_clear(document *owner) {
    while (owner->newest) {
        item *older = owner->newest->older;
        free(owner->newest->children);
        free(owner->newest);
        owner->newest = older;
    }
}

static int line_of(yaml_mark_t mark) {
    return (int)mark.line + 1;
}

/* What to do if this line follows the habits of another language, or NULL. */
static const char *advise_on(const char *yaml, int line) {
    for (; line > 1 && *yaml; yaml++)
        line -= *yaml == '\n';
    yaml += strspn(yaml, " ");
    if (*yaml == '%' || strncmp(yaml, "//", 2) == 0)
        return "a comment starts with #";
    const char *rest = yaml + spelling_name_length(yaml);
    const bool joined = *rest == ':' && !strchr(" \t\n", rest[1]);
    return rest > yaml && (joined || rest[strspn(rest, " ")] == '=')
               ? "write 'key: value', with a space after the colon"
               : NULL;
}

static bool next_event(builder *state, yaml_event_t *event) {
    const yaml_parser_t *parser = &state->parser;
    if (yaml_parser_parse(&state->parser, event))
        return true;
    const char *problem = parser->problem ? parser->problem : "unreadable text";
    const bool tab = parser->buffer.pointer && *parser->buffer.pointer == '\t';
    const int line = parser->error == YAML_READER_ERROR ? 0 : line_of(parser->problem_mark);
    if (tab)
        return fail_at(state->error, state->path, line, "bad YAML: indent with spaces, not tabs");
    /* The parser often stumbles one line after the cause. */
    for (int suspect = line; suspect > 0 && suspect >= line - 1; suspect--)
        if (advise_on(state->yaml, suspect))
            return fail_at(state->error, state->path, suspect, "bad YAML: %s",
                           advise_on(state->yaml, suspect));
    if (parser->context && line_of(parser->context_mark) != line)
        return fail_at(state->error, state->path, line, "bad YAML: %s %s that starts on line %d",
                       problem, parser->context, line_of(parser->context_mark));
    return fail_at(state->error, state->path, line, "bad YAML: %s", problem);
}

static int compare_keys(const void *left, const void *right) {
    const item *a = *(item *const *)left, *b = *(item *const *)right;
    const int order = strcmp(a->string, b->string);
    return order ? order : a->line - b->line;
}

static bool check_keys(builder *state, const item *mapping) {
    const int count = mapping->count / 2;
    item **keys = allocate(count, sizeof(item *));
    for (int i = 0; i < count; i++)
        keys[i] = mapping->children[2 * i];
    qsort(keys, (size_t)count, sizeof(item *), compare_keys);
    bool distinct = true;
    for (int i = 0; distinct && i < count; i++) {
        if (keys[i]->kind != ITEM_SCALAR)
            distinct = fail_at(state->error, state->path, keys[i]->line, "a key must be a word");
        else if (i > 0 && strcmp(keys[i - 1]->string, keys[i]->string) == 0)
            distinct = fail_at(state->error, state->path, keys[i]->line,
                               "duplicate key '%.60s', first given on line %d", keys[i]->string,
                               keys[i - 1]->line);
    }
    free(keys);
    return distinct;
}

static bool build(item **built, builder *state, const yaml_event_t *event, int depth);

static bool build_children(item *parent, builder *state, int depth) {
    if (depth >= LIMIT_NESTING)
        return fail_at(state->error, state->path, parent->line,
                       "lists and mappings are nested past the limit of %d", LIMIT_NESTING);
    for (yaml_event_t event; next_event(state, &event);) {
        if (event.type == YAML_SEQUENCE_END_EVENT || event.type == YAML_MAPPING_END_EVENT)
            return parent->kind == ITEM_LIST || check_keys(state, parent);
        item *child = NULL;
        const bool built = build(&child, state, &event, depth + 1);
        yaml_event_delete(&event);
        if (!built)
            return false;
        item_append(parent, child);
    }
    return false;
}

static bool follow_alias(item **target, builder *state, const char *name, int line) {
    for (int i = state->anchor_count - 1; i >= 0; i--)
        if (strcmp(state->anchors[i].name, name) == 0) {
            state->size += state->anchors[i].size;
            *target = state->anchors[i].target;
            return true;
        }
    return fail_at(state->error, state->path, line, "the alias *%.60s has no anchor before it",
                   name);
}

static bool build_fresh(item **built, builder *state, const yaml_event_t *event, int depth) {
    const int line = line_of(event->start_mark);
    if (event->type != YAML_SCALAR_EVENT) {
        const item_kind kind = event->type == YAML_SEQUENCE_START_EVENT ? ITEM_LIST : ITEM_MAPPING;
        *built = document_add(state->owner, kind, line, "", 0);
        return build_children(*built, state, depth);
    }
    const size_t length = event->data.scalar.length;
    const bool block = event->data.scalar.style == YAML_LITERAL_SCALAR_STYLE;
    *built = document_add(state->owner, ITEM_SCALAR, line + block,
                          (const char *)event->data.scalar.value, length);
    state->size += (long)(length / BYTES_PER_ENTRY);
    return strlen((*built)->string) == length ||
           fail_at(state->error, state->path, line, "the text has a NUL character");
}

static const char *anchor_name(const yaml_event_t *event) {
    return (const char *)(event->type == YAML_SCALAR_EVENT ? event->data.scalar.anchor
                          : event->type == YAML_SEQUENCE_START_EVENT
                              ? event->data.sequence_start.anchor
                              : event->data.mapping_start.anchor);
}

static bool build(item **built, builder *state, const yaml_event_t *event, int depth) {
    const int line = line_of(event->start_mark);
    const long before = state->size++;
    const bool alias = event->type == YAML_ALIAS_EVENT;
    if (alias ? !follow_alias(built, state, (const char *)event->data.alias.anchor, line)
              : !build_fresh(built, state, event, depth))
        return false;
    if (state->size > LIMIT_ENTRIES)
        return fail_at(state->error, state->path, line,
                       "with its aliases expanded, the file passes the limit of %d entries",
                       LIMIT_ENTRIES);
    if (alias || !anchor_name(event))
        return true;
    if (state->anchor_count == LIMIT_ANCHORS)
        return fail_at(state->error, state->path, line, "more anchors than the limit of %d",
                       LIMIT_ANCHORS);
    state->anchors[state->anchor_count++] =
        (anchor){string_copy(anchor_name(event)), *built, state->size - before};
    return true;
}

static bool build_root(item **root, builder *state) {
    for (yaml_event_t event; next_event(state, &event);) {
        if (event.type == YAML_STREAM_END_EVENT)
            return *root || fail_at(state->error, state->path, 0, "the file is empty");
        const bool empty = event.type == YAML_SCALAR_EVENT && event.data.scalar.length == 0;
        bool accepted = true;
        if (event.type >= YAML_ALIAS_EVENT && !empty)
            accepted = *root ? fail_at(state->error, state->path, line_of(event.start_mark),
                                       "a second YAML document; a file holds one instance")
                             : build(root, state, &event, 0);
        yaml_event_delete(&event);
        if (!accepted)
            return false;
    }
    return false;
}

const item *document_parse(document *owner, const char *yaml, const char *path,
                           drlqr_error *error) {
    builder state = {.owner = owner, .yaml = yaml, .path = path, .error = error};
    if (!yaml_parser_initialize(&state.parser))
        abort();
    yaml_parser_set_input_string(&state.parser, (const unsigned char *)yaml, strlen(yaml));
    item *root = NULL;
    const bool built = build_root(&root, &state);
    for (int i = 0; i < state.anchor_count; i++)
        free(state.anchors[i].name);
    yaml_parser_delete(&state.parser);
    return built ? root : NULL;
}
