#include "reports/audit/titles.h"

#include <string.h>

#include "reports/tabular.h"
#include "src/base/memory.h"

/* Bytes. Together they leave room for the brackets in a column's title. */
enum { LONGEST_FILE = 24, LONGEST_STEM = LONGEST_COLUMN_TITLE - LONGEST_FILE - 6 };

static const char *file_of(const audit *result) {
    const char *path = result->instance->path, *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool share_name(const audit *left, const audit *right) {
    return left != right &&
           strncmp(left->instance->name, right->instance->name, LONGEST_COLUMN_TITLE) == 0;
}

static bool file_is_telling(const audit *results, int count, int index) {
    for (int i = 0; i < count; i++)
        if (i != index && strcmp(file_of(&results[i]), file_of(&results[index])) == 0)
            return false;
    return strlen(file_of(&results[index])) <= LONGEST_FILE;
}

char *audit_title(const audit *results, int count, int index) {
    const char *name = results[index].instance->name;
    bool shared = false;
    for (int i = 0; i < count; i++)
        shared |= share_name(&results[i], &results[index]);
    if (!shared)
        return string_copy(name);
    int kept = (int)strnlen(name, LONGEST_STEM);
    while (kept > 0 && (name[kept] & 0xc0) == 0x80) /* inside a character */
        kept--;
    const char *cut = name[kept] ? "..." : "";
    return file_is_telling(results, count, index)
               ? string_printf("%.*s%s (%s)", kept, name, cut, file_of(&results[index]))
               : string_printf("%.*s%s (%d)", kept, name, cut, index + 1);
}
