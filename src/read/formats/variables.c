#include "src/read/formats/variables.h"

#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/problem/limits.h"

enum { LONGEST_PART = 200, MOST_LISTED = 20, ABSENT = -1, REPEATED = -2 };

char *variable_path(const char *parent, const char *own, size_t own_length) {
    return string_printf("%.*s%s%.*s", LONGEST_PART, parent, *parent ? "." : "",
                         (int)FLINT_MIN(own_length, LONGEST_PART), own);
}

void variables_add(variable_list *list, const char *name, const void *place) {
    list->overflowed = list->count == LIMIT_VARIABLES;
    if (list->overflowed)
        return;
    list->items = reallocate(list->items, list->count + 1, sizeof *list->items);
    list->items[list->count++] = (file_variable){string_copy(name), place};
}

void variables_clear(variable_list *list) {
    for (int i = 0; i < list->count; i++)
        free(list->items[i].name);
    free(list->items);
    *list = (variable_list){0};
}

/* An index, ABSENT or REPEATED. */
static int find(const variable_list *list, const char *parent, const char *own) {
    char *name = variable_path(parent, own, strlen(own));
    int found = ABSENT;
    for (int i = 0; i < list->count; i++)
        if (strcmp(list->items[i].name, name) == 0)
            found = found == ABSENT ? i : REPEATED;
    free(name);
    return found;
}

/* A gain goes by two names. */
static int find_key(const variable_list *list, const char *parent, const char *key) {
    const int found = find(list, parent, key);
    if (found != ABSENT || (strcmp(key, "K") != 0 && strcmp(key, "K0") != 0))
        return found;
    return find(list, parent, key[1] ? "K" : "K0");
}

static int find_in_only_struct(const variable_list *list, const char *key) {
    const size_t length = strcspn(list->items[0].name, ".");
    for (int i = 1; i < list->count; i++)
        if (strncmp(list->items[i].name, list->items[0].name, length + 1) != 0)
            return ABSENT;
    char *parent = variable_path("", list->items[0].name, length);
    const int found = find_key(list, parent, key);
    free(parent);
    return found;
}

/* A file that holds only A, or Ad, must not supply B as well. */
static bool names_another_matrix(const char *name, const char *key) {
    const char *dot = strrchr(name, '.');
    name = dot ? dot + 1 : name;
    return strspn(name, "ABQRK") == 1 && name[0] != key[0] && (strlen(name) <= 2 || name[1] == '_');
}

static int find_requested(const variable_list *list, const array_request *request) {
    const char *variable = request->variable, *key = request->key;
    const int found = variable ? find(list, "", variable) : find_key(list, "", key);
    if (found != ABSENT || list->count == 0)
        return found;
    if (variable)
        return find_key(list, variable, key);
    if (list->count == 1 && !list->advice)
        return names_another_matrix(list->items[0].name, key) ? ABSENT : 0;
    return find_in_only_struct(list, key);
}

static void report_absent(const variable_list *list, const array_request *request,
                          drlqr_error *error) {
    text present = {0};
    for (int i = 0; i < list->count && i < MOST_LISTED; i++)
        text_printf(&present, "%s%.30s", i ? ", " : "", list->items[i].name);
    text_puts(&present, list->count == 0 ? "none" : list->count > MOST_LISTED ? ", ..." : "");
    if (list->advice)
        text_printf(&present, "; %s", list->advice);
    else if (!request->variable && list->count > 0)
        text_puts(&present, "; choose with {file: FILE, variable: NAME}");
    error_set(error, request->path, 0, "there is no variable '%.60s'; the file has: %s",
              request->variable ? request->variable : request->key, present.data);
    text_clear(&present);
}

const file_variable *variables_choose(const variable_list *list, const array_request *request,
                                      drlqr_error *error) {
    const int chosen = find_requested(list, request);
    if (list->overflowed)
        error_set(error, request->path, 0, "more variables than the limit of %d", LIMIT_VARIABLES);
    else if (chosen == REPEATED)
        error_set(error, request->path, 0, "the file has '%.60s' more than once; keep one",
                  request->variable ? request->variable : request->key);
    else if (chosen == ABSENT)
        report_absent(list, request, error);
    else
        return &list->items[chosen];
    return NULL;
}
