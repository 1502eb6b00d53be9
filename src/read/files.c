/* Matrices kept in other files. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "src/base/memory.h"
#include "src/read/formats/array.h"
#include "src/read/formats/source.h"
#include "src/read/formats/table.h"
#include "src/read/matrix.h"

static bool has_extension(const char *name, const char *extension) {
    const char *dot = strrchr(name, '.');
    return dot && strcasecmp(dot + 1, extension) == 0;
}

bool is_file_name(const char *name) {
    const char *dot = strrchr(name, '.');
    return dot && is_word(dot + 1, "mat|npy|npz|csv|tsv|txt|dat|xlsx|xls");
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

static bool copy_table(written_matrix *matrix, reader *in, const item *rows) {
    const int columns = rows->children[0]->count, count = rows->count * columns;
    /* A text file cannot tell a vector's row from its column. */
    const bool flat = rows->count == 1 || columns == 1;
    if (!matrix_allocate(matrix, in, 1, flat ? 1 : rows->count, flat ? count : columns))
        return false;
    matrix->shape = flat ? SHAPE_FLAT : SHAPE_GIVEN;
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

/* The formats name their own file and line; this adds the line that asked for it. */
static bool blame(reader *in, const written_matrix *matrix, const drlqr_error *cause) {
    return refuse(in, matrix->source, "in %s: %s", matrix->name, cause->message);
}

static bool read_table(written_matrix *matrix, reader *in, const text *bytes, const char *path) {
    drlqr_error cause;
    document cells = {0};
    char *decoded = source_decode(text_string(bytes), bytes->length, path, &cause);
    table_doubts doubts = {0};
    const item *rows = decoded ? table_parse(&doubts, &cells, decoded, path, &cause) : NULL;
    matrix->advice = doubts.rows;
    /* Every other matrix has a known width, so a column too many is refused. */
    if (rows && doubts.columns && strcmp(matrix->name, "B") == 0)
        add_note(in, "B has %d inputs as read from %.200s, but %s.", rows->children[0]->count, path,
                 doubts.columns);
    const bool read = rows ? copy_table(matrix, in, rows) : blame(in, matrix, &cause);
    free(decoded);
    document_clear(&cells);
    return read;
}

static bool read_contents(written_matrix *matrix, reader *in, const text *bytes, const char *path,
                          const item *variable, const item *axis) {
    static const char *const axes[] = {"last|2", "first|0"};
    const char *start = text_string(bytes);
    const bool npy = strncmp(start, "\x93NUMPY", 6) == 0 || has_extension(path, "npy");
    const bool mat =
        !npy && (strncmp(start, "MATLAB 5.0 MAT", 14) == 0 || has_extension(path, "mat"));
    if (strncmp(start, "PK\3\4", 4) == 0)
        return refuse(
            in, matrix->source,
            "%.200s is an archive, such as .npz or .xlsx; save each matrix as .npy or CSV", path);
    if (variable && !mat)
        return refuse(in, variable, "only a .mat file has named variables");
    int pages_first = npy;
    if (axis && !read_word(&pages_first, in, axis, "axis", axes, COUNT_OF(axes)))
        return false;
    if (!npy && !mat)
        return read_table(matrix, in, bytes, path);
    array source;
    drlqr_error cause;
    const bool parsed =
        npy ? npy_parse(&source, start, bytes->length, path, &cause)
            : mat_read(&source, bytes, path, variable ? variable->string : matrix->name, !variable,
                       &cause);
    const bool read =
        parsed ? copy_array(matrix, in, &source, pages_first, path) : blame(in, matrix, &cause);
    free(source.data);
    return read;
}

bool read_matrix_file(written_matrix *matrix, reader *in, const item *file, const item *variable,
                      const item *axis) {
    if (in->sealed)
        return refuse(in, file, "%s cannot come from another file here", matrix->name);
    if (!file->string[0])
        return refuse(in, file, "the file of %s must be one name", matrix->name);
    const char *slash = in->path && file->string[0] != '/' ? strrchr(in->path, '/') : NULL;
    char *path = string_printf("%.*s%s", slash ? (int)(slash + 1 - in->path) : 0,
                               slash ? in->path : "", file->string);
    text bytes = {0};
    drlqr_error cause;
    const bool read = source_read(&bytes, path, &cause)
                          ? read_contents(matrix, in, &bytes, path, variable, axis)
                          : blame(in, matrix, &cause);
    text_clear(&bytes);
    free(path);
    return read;
}
