/* Fitting a matrix as written to the shape that the instance needs. */
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/read/readings.h"

bool matrix_fits(const written_matrix *matrix, int rows, int columns) {
    return (matrix->rows == rows && matrix->columns == columns) ||
           (matrix->shape == SHAPE_FLAT && columns == 1 && matrix->columns == rows);
}

static bool spread_scalar(written_matrix *matrix, reader *in, int rows, int columns,
                          scalar_meaning scalar) {
    const expr_id value = matrix->entries[0];
    if (scalar != SCALAR_FILLS && !(scalar == SCALAR_DIAGONAL && rows == columns) &&
        !expr_is_integer(in->pool, value, 0))
        return refuse(in, matrix->source, "%s is one number, but its shape must be %d by %d",
                      matrix->name, rows, columns);
    if (!matrix_allocate(matrix, in, 1, rows, columns))
        return false;
    for (int k = 0; k < rows * columns; k += scalar == SCALAR_FILLS ? 1 : columns + 1)
        matrix->entries[k] = value;
    return true;
}

static bool refuse_shape(const written_matrix *matrix, reader *in, int rows, int columns) {
    const char *advice = matrix->doubts.table.advice;
    const bool transposed = matrix->rows == columns && matrix->columns == rows;
    if (advice && !transposed)
        return refuse(in, matrix->source, "%s is %d by %d, but its shape must be %d by %d; %s",
                      matrix->name, matrix->rows, matrix->columns, rows, columns, advice);
    if (matrix->shape == SHAPE_FLAT)
        return refuse(in, matrix->source,
                      "%s is a flat list of %d, but its shape must be %d by %d%s", matrix->name,
                      matrix->columns, rows, columns,
                      rows == 1 || columns == 1 ? ""
                      : rows == columns         ? "; write a list of rows, or {diag: [...]}"
                                                : "; write a list of rows");
    return refuse(in, matrix->source, "%s is %d by %d, but its shape must be %d by %d%s",
                  matrix->name, matrix->rows, matrix->columns, rows, columns,
                  transposed ? "; is it transposed?" : "");
}

bool matrix_conform(written_matrix *matrix, reader *in, int rows, int columns,
                    scalar_meaning scalar) {
    if (matrix_fits(matrix, rows, columns) || settle_by_shape(matrix, in, rows, columns)) {
        matrix->rows = rows;
        matrix->columns = columns;
    } else if (matrix->shape != SHAPE_SCALAR) {
        return refuse_shape(matrix, in, rows, columns);
    } else if (!spread_scalar(matrix, in, rows, columns, scalar)) {
        return false;
    }
    in->shapes_fitted++;
    return true;
}

static bool check_finite(reader *in, const written_matrix *matrix) {
    for (int k = 0; k < matrix->rows * matrix->columns; k++)
        if (!isfinite(expr_double(in->pool, matrix->entries[k], NULL)))
            return refuse(in, matrix->source, "%s(%d,%d) is past the limit of 1.8e308",
                          matrix->name, k / matrix->columns + 1, k % matrix->columns + 1);
    return true;
}

bool read_shaped(expr_id *entries, reader *in, const item *source, const char *name, int rows,
                 int columns, scalar_meaning scalar) {
    const expr_id first = expr_count(in->pool);
    written_matrix matrix;
    const bool read =
        read_matrix(&matrix, in, source, name, USES_CONSTANTS) &&
        (matrix.pages == 1 ||
         refuse(in, source, "%s is a stack of %d matrices, not one", name, matrix.pages)) &&
        matrix_conform(&matrix, in, rows, columns, scalar) && check_defined(in, first) &&
        check_finite(in, &matrix);
    if (read)
        memcpy(entries, matrix.entries, (size_t)(rows * columns) * sizeof *entries);
    free(matrix.entries);
    return read;
}
