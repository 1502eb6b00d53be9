#include "src/read/files.h"

#include <string.h>
#include <sys/stat.h>

#include "src/base/memory.h"
#include "src/read/formats/format.h"
#include "src/read/formats/source.h"

/* Relative to the instance, for the caller to free. */
static char *path_of(const reader *in, const char *name) {
    const char *slash = in->path && name[0] != '/' ? strrchr(in->path, '/') : NULL;
    return string_printf("%.*s%s", slash ? (int)(slash + 1 - in->path) : 0, slash ? in->path : "",
                         name);
}

/* In an expression, a point is followed by digits, an exponent, an operator or T. */
static bool cannot_be_expression(const char *string) {
    const char *dot = strrchr(string, '.');
    if (string[0] == '/' || string[0] == '~' || strncmp(string, "./", 2) == 0)
        return true;
    return dot && dot[1 + strspn(dot + 1, "0123456789eEdDT+-")] && !strpbrk(dot, " */^()[]'");
}

bool names_existing_file(const reader *in, const char *string) {
    if (in->sealed || !(is_file_name(string) || cannot_be_expression(string)))
        return false;
    char *path = path_of(in, string);
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    free(path);
    return exists;
}

bool names_file(const reader *in, const char *string) {
    return is_file_name(string) || names_existing_file(in, string);
}

bool blame_source(reader *in, const written_matrix *matrix, const drlqr_error *cause) {
    return refuse(in, matrix->source, "in %s: %s", matrix->name, cause->message);
}

bool matrix_scale_by(written_matrix *matrix, reader *in, const item *factor) {
    expr_id value;
    if (!read_expression(&value, in, factor, "the scale", USES_CONSTANTS))
        return false;
    for (int k = 0; k < matrix->pages * matrix->rows * matrix->columns; k++)
        matrix->entries[k] = expr_binary(in->pool, EXPR_MUL, value, matrix->entries[k]);
    return true;
}

static bool copy_array(written_matrix *matrix, reader *in, const array *source, bool pages_first,
                       const char *path) {
    const int rank = source->rank, row_axis = rank == 3 && pages_first;
    const int page_axis = row_axis ? 0 : 2, column_axis = rank < 2 ? 0 : row_axis + 1;
    if (!matrix_allocate(matrix, in, rank == 3 ? (int)source->extent[page_axis] : 1,
                         rank >= 2 ? (int)source->extent[row_axis] : 1,
                         rank >= 1 ? (int)source->extent[column_axis] : 1))
        return false;
    const int size = matrix->rows * matrix->columns;
    /* SciPy's savemat writes a vector as one row. */
    const bool flat = rank < 3 && matrix->rows == 1;
    matrix->shape = size * matrix->pages == 1 ? SHAPE_SCALAR : flat ? SHAPE_FLAT : SHAPE_GIVEN;
    fmpq_t value;
    fmpq_init(value);
    bool read = true;
    for (int k = 0; read && k < matrix->pages * size; k++) {
        const int row = k % size / matrix->columns, column = k % matrix->columns;
        size_t index[ARRAY_MAX_RANK] = {0};
        index[page_axis] = (size_t)(k / size);
        index[row_axis] = (size_t)row;
        index[column_axis] = (size_t)column;
        read = array_element(value, source, index) ||
               refuse(in, matrix->source,
                      "in %s: %.200s: entry (%d,%d) of matrix %d is NaN or infinite", matrix->name,
                      path, row + 1, column + 1, k / size + 1);
        matrix->entries[k] = expr_number(in->pool, value);
    }
    fmpq_clear(value);
    return read;
}

static bool read_array(written_matrix *matrix, reader *in, const file_format *format,
                       array_request request, const file_options *options) {
    static const char *const axes[] = {"last|2", "first|0"};
    int pages_first = format->pages_first;
    if (!format->read)
        return refuse(in, matrix->source, "in %s: %.200s is %s, which is not read; %s",
                      matrix->name, request.path, format->name, format->way_out);
    if (options->variable && !format->has_variables)
        return refuse(in, options->variable, "%.200s is %s, which has no named variables",
                      request.path, format->name);
    for (table_question question = 0; question < TABLE_QUESTIONS; question++)
        if (options->layout.answers[question] == ANSWER_YES)
            return refuse(in, matrix->source,
                          "header, index and decimal are for tables, and %.200s is %s",
                          request.path, format->name);
    if (options->axis && !read_word(&pages_first, in, options->axis, "axis", axes, COUNT_OF(axes)))
        return false;
    request.key = matrix->name;
    request.variable = options->variable ? options->variable->string : NULL;
    array source = {0};
    drlqr_error cause;
    const bool read = format->read(&source, &request, &cause)
                          ? copy_array(matrix, in, &source, pages_first, request.path)
                          : blame_source(in, matrix, &cause);
    free(source.data);
    return read;
}

static bool read_text(written_matrix *matrix, reader *in, const char *decoded, const char *path,
                      const file_options *options) {
    const file_format *format = format_of_text(decoded, path);
    if (format)
        return read_array(
            matrix, in, format,
            (array_request){.path = path, .bytes = decoded, .length = strlen(decoded)}, options);
    if (options->variable)
        return refuse(in, options->variable, "%.200s is plain text, which has no named variables",
                      path);
    return read_sheet(matrix, in, decoded, path, options);
}

static bool read_contents(written_matrix *matrix, reader *in, const text *contents,
                          const char *path, const file_options *options) {
    const array_request whole = {
        .path = path, .bytes = text_string(contents), .length = contents->length};
    const file_format *format = format_of_bytes(whole.bytes, whole.length, path);
    if (format)
        return read_array(matrix, in, format, whole, options);
    drlqr_error cause;
    char *decoded = source_decode(whole.bytes, whole.length, path, &cause);
    const bool read =
        decoded ? read_text(matrix, in, decoded, path, options) : blame_source(in, matrix, &cause);
    free(decoded);
    return read;
}

bool read_matrix_file(written_matrix *matrix, reader *in, const item *file,
                      const file_options *options) {
    if (in->sealed)
        return refuse(in, file, "%s cannot come from another file here", matrix->name);
    if (!file->string[0])
        return refuse(in, file, "the file of %s must be one name", matrix->name);
    char *path = path_of(in, file->string);
    snprintf(matrix->doubts.file, sizeof matrix->doubts.file, "%s", file->string);
    text bytes = {0};
    drlqr_error cause;
    const bool read = source_read(&bytes, path, &cause)
                          ? read_contents(matrix, in, &bytes, path, options)
                          : blame_source(in, matrix, &cause);
    text_clear(&bytes);
    free(path);
    return read && (!options->scale || matrix_scale_by(matrix, in, options->scale));
}

/* `words` has those for no, and then those for yes. */
static bool read_answer(table_answer *answer, reader *in, const item *typed,
                        const char *const words[2]) {
    int yes = 0;
    if (typed && !read_word(&yes, in, typed, "answer", words, 2))
        return false;
    *answer = !typed ? ANSWER_OPEN : yes ? ANSWER_YES : ANSWER_NO;
    return true;
}

bool read_described_file(written_matrix *matrix, reader *in, const item *mapping) {
    enum { DIAGONAL, PATH, VARIABLE, AXIS, TRANSPOSE, SCALE, HEADER, INDEX, DECIMAL, FIELDS };
    static const char *const keys[] = {DIAGONAL_KEY, FILE_KEY,    "variable|var|name|key",
                                       "axis",       "transpose", "scale|factor",
                                       "header",     "index",     "decimal"};
    static const char *const truth[] = {"false|no|none", "true|yes"};
    static const char *const marks[] = {"point|dot|.", "comma|,"};
    const item *fields[FIELDS];
    if (!read_fields(fields, in, mapping, matrix->name, keys, FIELDS))
        return false;
    if (!fields[PATH] || fields[DIAGONAL])
        return refuse(in, mapping, "write %s as rows, {diag: [...]} or {file: NAME}", matrix->name);
    file_options options = {fields[VARIABLE], fields[AXIS], .scale = fields[SCALE]};
    table_answer transposed, *answers = options.layout.answers;
    if (!read_answer(&transposed, in, fields[TRANSPOSE], truth) ||
        !read_answer(&answers[TABLE_HEADER], in, fields[HEADER], truth) ||
        !read_answer(&answers[TABLE_INDEX], in, fields[INDEX], truth) ||
        !read_answer(&answers[TABLE_DECIMAL_COMMA], in, fields[DECIMAL], marks) ||
        !read_matrix_file(matrix, in, fields[PATH], &options))
        return false;
    if (transposed == ANSWER_YES)
        matrix_transpose(matrix);
    return true;
}
