#include "reports/audit/titles.h"

#include <string.h>

#include "reports/tabular.h"
#include "src/base/memory.h"

/* Bytes. Together they leave room for the brackets in a column's title. */
enum { LONGEST_FILE = 24, LONGEST_NAME = LONGEST_COLUMN_TITLE - LONGEST_FILE - 6 };

/* The file's name, less its folders and its ending. */
typedef struct {
    const char *start;
    int length;
} file_stem;

static file_stem stem_of(const audit *result) {
    const char *path = result->instance->path, *slash = strrchr(path, '/');
    const char *start = slash ? slash + 1 : path, *dot = strrchr(start, '.');
    return (file_stem){start, (int)(dot ? (size_t)(dot - start) : strlen(start))};
}

static bool share_name(const audit *left, const audit *right) {
    return left != right &&
           strncmp(left->instance->name, right->instance->name, LONGEST_COLUMN_TITLE) == 0;
}

static bool file_is_telling(const audit *results, int count, int index) {
    const file_stem own = stem_of(&results[index]);
    for (int i = 0; i < count; i++) {
        const file_stem other = stem_of(&results[i]);
        if (i != index && other.length == own.length &&
            strncmp(other.start, own.start, (size_t)own.length) == 0)
            return false;
    }
    return own.length <= LONGEST_FILE && (int)strspn(own.start, "0123456789") < own.length;
}

char *audit_title(const audit *results, int count, int index) {
    const char *name = results[index].instance->name;
    bool shared = false;
    for (int i = 0; i < count; i++)
        shared |= share_name(&results[i], &results[index]);
    if (!shared)
        return string_copy(name);
    int kept = (int)strnlen(name, LONGEST_NAME);
    while (kept > 0 && (name[kept] & 0xc0) == 0x80) /* inside a character */
        kept--;
    const char *cut = name[kept] ? "..." : "";
    const file_stem file = stem_of(&results[index]);
    return file_is_telling(results, count, index)
               ? string_printf("%.*s%s (%.*s)", kept, name, cut, file.length, file.start)
               : string_printf("%.*s%s (%d)", kept, name, cut, index + 1);
}
