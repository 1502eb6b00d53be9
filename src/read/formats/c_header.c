/* A C header that defines arrays with every entry given: double K[1][2] = {{0.2, 0.7}}; */
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/expr/spelling.h"
#include "src/read/formats/source.h"
#include "src/read/formats/variables.h"

/* Past spaces and comments. */
static const char *skip_blanks(const char *at) {
    for (;;) {
        at += strspn(at, " \t\n");
        if (strncmp(at, "//", 2) == 0) {
            at = source_next_line(at);
        } else if (strncmp(at, "/*", 2) == 0) {
            for (at += 2; *at && strncmp(at, "*/", 2) != 0;)
                at++;
            at += *at ? 2 : 0;
        } else {
            return at;
        }
    }
}

static bool accept(const char **at, char mark) {
    *at = skip_blanks(*at);
    const bool present = **at == mark;
    *at += present;
    return present;
}

/* Reads "[2][3] =". */
static bool read_shape(array *shape, const char **at) {
    for (shape->rank = 0; shape->rank < ARRAY_MAX_RANK && accept(at, '['); shape->rank++) {
        char *end;
        shape->extent[shape->rank] = strtoul(*at, &end, 10);
        const bool given = end > *at;
        *at = end;
        if (!given || !accept(at, ']'))
            return false;
    }
    return shape->rank > 0 && accept(at, '=');
}

/* A leading 0 would make a whole number octal. */
static bool read_number(double *value, const char **at) {
    *at = skip_blanks(*at);
    char *end;
    *value = strtod(*at, &end);
    if (end == *at || spelling_is_padded(*at + strspn(*at, "+-")))
        return false;
    const bool single = *end == 'f' || *end == 'F';
    *value = single ? strtof(*at, NULL) : *value;
    *at = end + single;
    return true;
}

static bool read_entries(double **next, const char **at, const array *shape, int axis) {
    if (axis == shape->rank)
        return read_number((*next)++, at);
    bool read = accept(at, '{');
    for (size_t i = 0; read && i < shape->extent[axis]; i++)
        read = read_entries(next, at, shape, axis + 1) &&
               (accept(at, ',') || i + 1 == shape->extent[axis]);
    return read && accept(at, '}');
}

/* The place of an array is what follows its name. */
static void list_arrays(variable_list *list, const char *at) {
    while (*(at = skip_blanks(at))) {
        const size_t length = spelling_name_length(at);
        const char *shape = at + FLINT_MAX(length, 1), *rest = shape;
        if (length > 0 && read_shape(&(array){0}, &rest)) {
            char *name = variable_path("", at, length);
            variables_add(list, name, shape);
            free(name);
        }
        at = shape;
    }
}

static bool read_array(array *result, const char *at, const array_request *request,
                       drlqr_error *error) {
    read_shape(result, &at);
    double *next = array_of_doubles(result, request->path, error);
    return next && (read_entries(&next, &at, result, 0) ||
                    fail_at(error, request->path, source_line_at(request->bytes, at),
                            "each row must stand in braces, with a plain number for every entry"));
}

bool c_header_read(array *result, const array_request *request, drlqr_error *error) {
    variable_list list = {0};
    list_arrays(&list, request->bytes);
    if (list.count == 0)
        list.advice = "define it with its sizes, as in double K[1][2] = {{0.2, 0.7}};";
    const file_variable *chosen = variables_choose(&list, request, error);
    const bool read = chosen && read_array(result, chosen->place, request, error);
    variables_clear(&list);
    return read;
}
