#include "src/instance/read/matrix.h"

#include <math.h>
#include <string.h>

#include "src/base/memory.h"

bool matrix_allocate(written_matrix *matrix, reader *in, int pages, int rows, int columns) {
    if (pages < 1 || rows < 1 || columns < 1)
        return refuse(in, matrix->source, "%s is empty", matrix->name);
    if ((double)pages * rows * columns > LIMIT_ENTRIES)
        return refuse(in, matrix->source, "%s has more entries than the limit of %d", matrix->name,
                      LIMIT_ENTRIES);
    matrix->pages = pages;
    matrix->rows = rows;
    matrix->columns = columns;
    matrix->entries = reallocate(matrix->entries, pages * rows * columns, sizeof(expr_id));
    const expr_id zero = expr_integer(in->pool, 0);
    for (int k = 0; k < pages * rows * columns; k++)
        matrix->entries[k] = zero;
    return true;
}

static bool read_row(written_matrix *matrix, reader *in, const item *row, int index,
                     dependence allowed) {
    if (row->kind != ITEM_LIST)
        return refuse(in, row, "row %d of %s must be a list, like the first", index + 1,
                      matrix->name);
    if (row->count != matrix->columns)
        return refuse(in, row, "row %d of %s has %d %s, but row 1 has %d", index + 1, matrix->name,
                      row->count, row->count == 1 ? "entry" : "entries", matrix->columns);
    for (int j = 0; j < row->count; j++) {
        char what[64];
        snprintf(what, sizeof what, "%s(%d,%d)", matrix->name, index + 1, j + 1);
        if (!read_expression(&matrix->entries[index * row->count + j], in, row->children[j], what,
                             allowed))
            return false;
    }
    return true;
}

static bool read_rows(written_matrix *matrix, reader *in, const item *rows, dependence allowed) {
    if (rows->count == 0 || rows->children[0]->kind != ITEM_LIST) {
        matrix->shape = SHAPE_FLAT;
        return matrix_allocate(matrix, in, 1, 1, rows->count) &&
               read_row(matrix, in, rows, 0, allowed);
    }
    if (!matrix_allocate(matrix, in, 1, rows->count, rows->children[0]->count))
        return false;
    for (int i = 0; i < rows->count; i++)
        if (!read_row(matrix, in, rows->children[i], i, allowed))
            return false;
    return true;
}

bool read_matrix(written_matrix *matrix, reader *in, const item *source, const char *name,
                 dependence allowed) {
    *matrix = (written_matrix){.name = name, .source = source};
    if (source->kind == ITEM_LIST)
        return read_rows(matrix, in, source, allowed);
    matrix->shape = SHAPE_SCALAR;
    return matrix_allocate(matrix, in, 1, 1, 1) &&
           read_expression(matrix->entries, in, source, name, allowed);
}

const item *read_list(reader *in, const item *source, const char *what) {
    if (source->kind == ITEM_LIST)
        return source;
    refuse(in, source, "%s must be a list", what);
    return NULL;
}
