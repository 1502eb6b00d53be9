/* Octave's text format. A variable is a line "# name: A", lines such as "# rows: 2", and numbers.
 * The members of a struct or a cell follow it as variables of their own. */
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/limits.h"
#include "src/read/formats/source.h"
#include "src/read/formats/variables.h"

/* From a variable's name up to the next name. */
typedef struct {
    const char *start, *end;
    const char *type; /* the rest of its line */
} record;

/* The numbers of a record, in turn. */
typedef struct {
    const char *at, *end;
    bool damaged;
} numbers;

/* The value, if the line is "# KEY: value". MATLAB's comment sign does as well. */
static const char *keyword_value(const char *line, const char *key) {
    if (*line != '#' && *line != '%')
        return NULL;
    line += 1 + strspn(line + 1, " ");
    const size_t length = strlen(key);
    if (strncmp(line, key, length) != 0 || line[length] != ':')
        return NULL;
    return line + length + 1 + strspn(line + length + 1, " ");
}

static const char *find_keyword(const record *variable, const char *key) {
    for (const char *line = variable->start; line < variable->end; line = source_next_line(line))
        if (keyword_value(line, key))
            return keyword_value(line, key);
    return NULL;
}

/* 0 when it is absent, and no more than one past the limit on entries. */
static size_t keyword_count(const record *variable, const char *key) {
    const char *value = find_keyword(variable, key);
    const size_t count = value ? strtoul(value, NULL, 10) : 0;
    return FLINT_MIN(count, LIMIT_ENTRIES + 1);
}

static bool type_has(const record *variable, const char *word) {
    char type[64];
    snprintf(type, sizeof type, "%.*s", (int)strcspn(variable->type, "\n"), variable->type);
    return strstr(type, word) != NULL;
}

/* The text of a string is skipped by its length, since it may look like anything. */
static const char *next_name(const char *line, bool in_string) {
    while (*line && !keyword_value(line, "name")) {
        const char *length = in_string ? keyword_value(line, "length") : NULL;
        line = source_next_line(line);
        line += length ? strnlen(line, strtoul(length, NULL, 10)) : 0;
    }
    return line;
}

static record record_at(const char *start) {
    const char *second = source_next_line(start), *type = keyword_value(second, "type");
    record variable = {.start = start, .type = type ? type : ""};
    variable.end = next_name(second, type_has(&variable, "string"));
    return variable;
}

static numbers numbers_of(const record *variable) {
    const char *line = variable->start;
    while (line < variable->end && (*line == '#' || *line == '%'))
        line = source_next_line(line);
    return (numbers){line, variable->end, false};
}

static bool has_more(numbers *rest) {
    rest->at += strspn(rest->at, " \t\n");
    return rest->at < rest->end;
}

static double next_number(numbers *rest) {
    rest->damaged |= !has_more(rest);
    if (rest->damaged)
        return NAN;
    if (strncmp(rest->at, "NA", 2) == 0) {
        rest->at += 2;
        return NAN;
    }
    char *end;
    const double value = strtod(rest->at, &end);
    /* Octave ends every line, so a number that ends the file may have lost digits. */
    rest->damaged = !isspace((unsigned char)*end) || end == rest->at;
    rest->at = end;
    return value;
}

/* A whole number from `least` to `most`, which is `least` once the record is damaged. */
static size_t next_count(numbers *rest, size_t least, size_t most) {
    const double value = next_number(rest);
    rest->damaged |= !(value >= (double)least && value <= (double)most && value == floor(value));
    return rest->damaged ? least : (size_t)value;
}

static size_t member_count(const record *variable) {
    if (!type_has(variable, "cell"))
        return type_has(variable, "string") ? 0 : keyword_count(variable, "length");
    const size_t rank = keyword_count(variable, "ndims");
    size_t count = rank ? 1 : keyword_count(variable, "rows") * keyword_count(variable, "columns");
    numbers extents = numbers_of(variable);
    for (size_t axis = 0; axis < rank && !extents.damaged; axis++)
        count *= next_count(&extents, 0, LIMIT_ENTRIES);
    return count;
}

/* Lists the variable at `at` under `parent`, unless that is NULL, and returns what follows it and
 * its members. NULL when they are nested too deeply. */
static const char *list_variable(variable_list *found, const char *at, const char *parent,
                                 int depth) {
    if (depth > LIMIT_NESTING)
        return NULL;
    const record variable = record_at(at);
    const char *own = keyword_value(at, "name");
    char *name = parent ? variable_path(parent, own, strcspn(own, "\n")) : NULL;
    const bool opens = type_has(&variable, "scalar struct");
    if (name && !opens)
        variables_add(found, name, at);
    at = variable.end;
    for (size_t left = member_count(&variable); left > 0 && at && *at; left--)
        at = list_variable(found, at, opens ? name : NULL, depth + 1);
    free(name);
    return at;
}

/* NULL for a type that is read. */
static const char *objection(const record *variable) {
    if (type_has(variable, "complex"))
        return "must be real";
    if (type_has(variable, "permutation") || type_has(variable, "range"))
        return "must be a full matrix; save full(A) or [A]";
    if (type_has(variable, "struct") ||
        !(type_has(variable, "matrix") || type_has(variable, "scalar") ||
          type_has(variable, "bool")))
        return "must be a real array; save the matrix by itself";
    return keyword_count(variable, "ndims") > ARRAY_MAX_RANK ? "has more than 3 dimensions" : NULL;
}

/* With "rows" and "columns" the entries come by rows; with "ndims" they come by columns. */
static void read_shape(array *result, const record *variable, numbers *rest) {
    result->rank = (int)keyword_count(variable, "ndims");
    result->column_major = result->rank > 0;
    for (int axis = 0; axis < result->rank; axis++)
        result->extent[axis] = next_count(rest, 0, SIZE_MAX / 2);
    if (result->rank == 0 && type_has(variable, "matrix")) {
        result->rank = 2;
        result->extent[0] = keyword_count(variable, "rows");
        result->extent[1] = keyword_count(variable, "columns");
    }
}

static void read_entries(double *entries, const array *shape, const record *variable,
                         numbers *rest) {
    const size_t rows = shape->extent[0], columns = shape->extent[1];
    const bool by_rows = shape->rank == 2 && !shape->column_major;
    if (by_rows && type_has(variable, "sparse")) {
        for (size_t left = keyword_count(variable, "nnz"); left > 0 && !rest->damaged; left--) {
            const size_t i = next_count(rest, 1, rows) - 1, j = next_count(rest, 1, columns) - 1;
            entries[i * columns + j] = next_number(rest);
        }
    } else if (by_rows && type_has(variable, "diagonal")) {
        for (size_t i = 0; i < rows && i < columns; i++)
            entries[i * columns + i] = next_number(rest);
    } else {
        size_t count;
        array_count(&count, shape, NULL, NULL);
        for (size_t k = 0; k < count; k++)
            entries[k] = next_number(rest);
    }
}

static bool read_variable(array *result, record variable, const char *name,
                          const array_request *request, drlqr_error *error) {
    const int line = source_line_at(request->bytes, variable.start);
    if (objection(&variable))
        return fail_at(error, request->path, line, "'%s' has the type '%.*s', and %s", name,
                       (int)strcspn(variable.type, "\n"), variable.type, objection(&variable));
    numbers rest = numbers_of(&variable);
    read_shape(result, &variable, &rest);
    double *entries = array_of_doubles(result, request->path, error);
    if (!entries)
        return false;
    read_entries(entries, result, &variable, &rest);
    const bool surplus = has_more(&rest) && *rest.at != '#' && *rest.at != '%';
    return (!rest.damaged && !surplus) ||
           fail_at(error, request->path, line,
                   "the numbers of '%s' do not fit its stated size; the file is truncated or "
                   "damaged, or its last line is not ended",
                   name);
}

bool octave_read(array *result, const array_request *request, drlqr_error *error) {
    variable_list found = {0};
    const char *at = next_name(request->bytes, false);
    while (at && *at)
        at = list_variable(&found, at, "", 0);
    if (!at)
        error_set(error, request->path, 0, "structs are nested past the limit of %d",
                  LIMIT_NESTING);
    const file_variable *chosen = at ? variables_choose(&found, request, error) : NULL;
    const bool read =
        chosen && read_variable(result, record_at(chosen->place), chosen->name, request, error);
    variables_clear(&found);
    return read;
}
