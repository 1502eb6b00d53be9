/* Matrices from text that states no shape, and what the user is told about them. */
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/expr/spelling.h"
#include "src/read/files.h"
#include "src/read/formats/sheet.h"
#include "src/read/formats/source.h"

enum { LONGEST_QUOTE = 160 };

typedef struct {
    char words[LONGEST_QUOTE + 1];
} quote;

static quote quote_line(const char *source, int line) {
    for (; line > 1; line--)
        source = source_next_line(source);
    source += strspn(source, " \t");
    size_t length = strcspn(source, "\n");
    length = FLINT_MIN(length, LONGEST_QUOTE);
    while (length > 0 && ((source[length] & 0xC0) == 0x80 || strchr(" \t", source[length - 1])))
        length--;
    quote found = {{0}};
    memcpy(found.words, source, length);
    return found;
}

static bool copy_table(written_matrix *matrix, reader *in, const item *rows) {
    const int columns = rows->children[0]->count, count = rows->count * columns;
    /* A text file cannot tell a vector's row from its column. */
    const bool flat = rows->count == 1 || columns == 1;
    if (!matrix_allocate(matrix, in, 1, flat ? 1 : rows->count, flat ? count : columns))
        return false;
    matrix->shape = flat ? SHAPE_FLAT : SHAPE_GIVEN;
    matrix->upright = columns == 1;
    fmpq_t value;
    fmpq_init(value);
    bool read = true;
    for (int k = 0; read && k < count; k++) {
        const item *cell = rows->children[k / columns]->children[k % columns];
        read = expr_parse_decimal(value, cell->string, in->error);
        matrix->entries[k] = expr_number(in->pool, value);
        if (!isfinite(expr_get(in->pool, matrix->entries[k])->rounded))
            read =
                refuse(in, matrix->source, "line %d of the file of %s passes the limit of 1.8e308",
                       cell->line, matrix->name);
    }
    fmpq_clear(value);
    return read;
}

static bool copy_literal(written_matrix *matrix, reader *in, const item *literal,
                         const char *path) {
    const char *const instance_path = in->path;
    const item *const source = matrix->source;
    drlqr_error cause, *const error = in->error;
    in->path = path;
    in->error = &cause;
    matrix->source = literal;
    const bool read = read_algebra(matrix, in, literal, USES_CONSTANTS);
    in->path = instance_path;
    in->error = error;
    matrix->source = source;
    return read || blame_source(in, matrix, &cause);
}

/* Once the user gives a scale, what the text says of one no longer counts. */
static bool check_remarks(const written_matrix *matrix, reader *in, const remarks *skipped,
                          const char *source, const char *path) {
    if (skipped->factor_line)
        return refuse(in, matrix->source,
                      "in %s: %.200s:%d: the line '%s' has a factor or a power of ten, and cannot "
                      "be skipped; write {file: FILE, scale: FACTOR} to say what the numbers are "
                      "to be multiplied by, which may be 1",
                      matrix->name, path, skipped->factor_line,
                      quote_line(source, skipped->factor_line).words);
    if (skipped->suspect_line)
        add_warning(in,
                    "%s was read as its numbers stand, but line %d of %.200s, '%s', may change "
                    "their meaning. If it does not, write {file: FILE, scale: 1}.",
                    matrix->name, skipped->suspect_line, path,
                    quote_line(source, skipped->suspect_line).words);
    return true;
}

static bool copy_sheet(written_matrix *matrix, reader *in, const sheet *parsed, const char *path,
                       const file_options *options) {
    if (parsed->rows ? !copy_table(matrix, in, parsed->rows)
                     : !copy_literal(matrix, in, parsed->literal, path))
        return false;
    matrix->doubts.table = parsed->doubts;
    if (parsed->pasted)
        add_warning(in,
                    "%s was pasted from a console, which rounds to a few digits. Every result is "
                    "about the numbers shown in %.200s; for all their digits, save the matrix as "
                    ".mat or .npy.",
                    matrix->name, path);
    const item *scale = options->scale ? NULL : parsed->scale;
    return !scale ||
           matrix_scale_by(matrix, in,
                           scalar_at(in, matrix->source, scale->string, strlen(scale->string)));
}

bool read_sheet(written_matrix *matrix, reader *in, const char *source, const char *path,
                const file_options *options) {
    document cells = {0};
    remarks skipped = {0};
    drlqr_error cause;
    table_request request = {&cells, path, options->layout, &skipped, &cause};
    if (in->assumed.changed)
        request.layout.answers[in->assumed.question] = ANSWER_YES;
    sheet parsed;
    const bool understood = sheet_parse(&parsed, &request, source);
    const bool read = (options->scale || check_remarks(matrix, in, &skipped, source, path)) &&
                      (understood ? copy_sheet(matrix, in, &parsed, path, options)
                                  : blame_source(in, matrix, &cause));
    document_clear(&cells);
    return read;
}

static bool has_numbers_in_a_row(const char *string) {
    for (const char *at = string; (at = strpbrk(at, " \t\n")); at += strspn(at, " \t\n")) {
        const char *next = at + strspn(at, " \t\n");
        if (at > string && strchr("0123456789.", at[-1]) && decimal_length(next + (*next == '-')))
            return true;
    }
    return false;
}

/* It has several lines, and either a prompt or a caption on the first, or nothing but numbers. */
bool is_printed_matrix(const char *string) {
    if (!*source_next_line(string))
        return false;
    if (strcspn(string, ">=:") < strcspn(string, "\n[%#") || strncmp(string, "In [", 4) == 0 ||
        strncmp(string, "Out[", 4) == 0)
        return true;
    if (strstr(string, "Columns "))
        return true;
    const char *rest = source_next_line(string);
    return !rest[strspn(rest, "0123456789.eE+- \t\n")] && !strpbrk(string, "[(") &&
           has_numbers_in_a_row(string);
}

bool read_printed(written_matrix *matrix, reader *in, const item *scalar) {
    if (!read_sheet(matrix, in, scalar->string, "its text", &(file_options){0}))
        return false;
    matrix->doubts.table = (table_doubts){0}; /* the user has typed it, and sees it */
    return true;
}
