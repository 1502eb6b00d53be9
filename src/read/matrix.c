#include "src/read/matrix.h"

#include <string.h>

#include "src/base/memory.h"
#include "src/expr/spelling.h"
#include "src/read/files.h"
#include "src/read/formats/literal.h"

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

bool count_matrix_work(reader *in, const written_matrix *matrix, double operations) {
    if ((double)in->matrix_work + operations > LIMIT_MATRIX_WORK)
        return refuse(in, matrix->source,
                      "the arithmetic on matrices passes the limit of %d operations on entries",
                      LIMIT_MATRIX_WORK);
    in->matrix_work += (long)operations;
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
        if (j > 0 && spelling_is_padded(row->children[j]->string))
            return refuse(in, row->children[j], "in %s: " PADDED_NUMBER, what,
                          row->children[j]->string);
        if (!read_expression(&matrix->entries[index * row->count + j], in, row->children[j], what,
                             allowed))
            return false;
    }
    return true;
}

bool read_rows(written_matrix *matrix, reader *in, const item *rows, dependence allowed) {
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

const item *scalar_at(reader *in, const item *source, const char *string, size_t length) {
    return document_add(&in->document, ITEM_SCALAR, source->line, string, length);
}

static const item *parse_literal(reader *in, const char *source, int line) {
    return literal_parse(&in->document, source, line, in->path, in->error);
}

static const item *parse_entries(reader *in, const item *scalar) {
    char *bracketed = string_printf("[%s]", scalar->string);
    const item *list = parse_literal(in, bracketed, scalar->line);
    free(bracketed);
    return list;
}

const item *read_list(reader *in, const item *source, const char *what) {
    if (source->kind == ITEM_MAPPING) {
        refuse(in, source, "%s must be a list", what);
        return NULL;
    }
    if (source->kind == ITEM_LIST)
        return source;
    return source->string[0] == '[' ? parse_literal(in, source->string, source->line)
                                    : parse_entries(in, source);
}

/* In a list of rows, each row may be a literal. */
static bool read_literal_rows(written_matrix *matrix, reader *in, const item *list,
                              dependence allowed) {
    item *rows = document_add(&in->document, ITEM_LIST, list->line, "", 0);
    for (int i = 0; i < list->count; i++) {
        const item *row = list->children[i];
        if (row->string[0] == '[')
            row = parse_literal(in, row->string, row->line);
        if (!row)
            return false;
        item_append(rows, (item *)row);
    }
    return read_rows(matrix, in, rows, allowed);
}

/* YAML takes [a -b] for one entry and MATLAB for two. Alone, it is MATLAB's; beside commas it could
 * be either. */
static bool read_bracketed(written_matrix *matrix, reader *in, const item *list,
                           dependence allowed) {
    if (list->count > 0 &&
        (list->children[0]->kind == ITEM_LIST || list->children[0]->string[0] == '['))
        return read_literal_rows(matrix, in, list, allowed);
    for (int i = 0; i < list->count && list->children[i]->kind == ITEM_SCALAR; i++) {
        const item *entry = list->children[i];
        const item *parts = strpbrk(entry->string, " \t") ? parse_entries(in, entry) : entry;
        if (!parts)
            return false;
        if (parts->count > 1 && list->count == 1)
            return read_rows(matrix, in, parts, allowed);
        if (parts->count > 1)
            return refuse(in, entry,
                          "in %s, '%.60s' is ambiguous: put spaces on both sides of a "
                          "sign, or a comma before it",
                          matrix->name, entry->string);
    }
    return read_rows(matrix, in, list, allowed);
}

void matrix_transpose(written_matrix *matrix) {
    const int rows = matrix->rows, columns = matrix->columns, size = rows * columns;
    expr_id *entries = allocate(matrix->pages * size, sizeof *entries);
    for (int k = 0; k < matrix->pages * size; k++)
        entries[k - k % size + k % columns * rows + k % size / columns] = matrix->entries[k];
    free(matrix->entries);
    matrix->entries = entries;
    matrix->shape = SHAPE_GIVEN;
    matrix->rows = columns;
    matrix->columns = rows;
    matrix->upright = false;
}

bool matrix_make_diagonal(written_matrix *matrix, reader *in) {
    if (matrix->pages > 1 || (matrix->rows > 1 && matrix->columns > 1))
        return refuse(in, matrix->source, "the diagonal of %s must be a flat list", matrix->name);
    const int n = matrix->rows * matrix->columns;
    expr_id *diagonal = matrix->entries;
    matrix->entries = NULL;
    matrix->shape = SHAPE_GIVEN;
    matrix->upright = false;
    const bool made = matrix_allocate(matrix, in, 1, n, n);
    for (int i = 0; made && i < n; i++)
        matrix->entries[i * n + i] = diagonal[i];
    free(diagonal);
    return made;
}

static bool read_described(written_matrix *matrix, reader *in, const item *source,
                           dependence allowed) {
    if (source->count != 2 || !has_field(source, DIAGONAL_KEY))
        return read_described_file(matrix, in, source);
    const bool read = read_matrix(matrix, in, source->children[1], matrix->name, allowed);
    matrix->source = source;
    return read && matrix_make_diagonal(matrix, in);
}

static bool is_stack(const item *source) {
    for (int depth = 0; depth < 3; depth++, source = source->children[0])
        if (source->kind != ITEM_LIST || source->count == 0)
            return false;
    return true;
}

/* The first page fixes the shape. */
static bool store_page(written_matrix *stack, reader *in, const written_matrix *page, int index) {
    if (index == 0 && !matrix_allocate(stack, in, stack->source->count, page->rows, page->columns))
        return false;
    if (page->pages > 1)
        return refuse(in, page->source, "%s has more than 3 dimensions", stack->name);
    if (page->rows != stack->rows || page->columns != stack->columns)
        return refuse(in, page->source, "matrix %d of %s is %d by %d, but the first is %d by %d",
                      index + 1, stack->name, page->rows, page->columns, stack->rows,
                      stack->columns);
    const int size = page->rows * page->columns;
    memcpy(stack->entries + index * size, page->entries, (size_t)size * sizeof(expr_id));
    return true;
}

static bool read_stack(written_matrix *stack, reader *in, const item *pages, dependence allowed) {
    bool read = true;
    for (int i = 0; read && i < pages->count; i++) {
        written_matrix page;
        read = read_matrix(&page, in, pages->children[i], stack->name, allowed) &&
               store_page(stack, in, &page, i);
        free(page.entries);
    }
    return read;
}

bool read_matrix(written_matrix *matrix, reader *in, const item *source, const char *name,
                 dependence allowed) {
    *matrix = (written_matrix){.name = name, .source = source};
    if (is_stack(source))
        return read_stack(matrix, in, source, allowed);
    if (source->kind == ITEM_LIST)
        return read_bracketed(matrix, in, source, allowed);
    if (source->kind == ITEM_MAPPING)
        return read_described(matrix, in, source, allowed);
    if (names_file(in, source->string))
        return read_matrix_file(matrix, in, source, &(file_options){0});
    if (is_printed_matrix(source->string))
        return read_printed(matrix, in, source);
    if (mentions_matrix(in, source->string))
        return read_algebra(matrix, in, source, allowed);
    matrix->shape = SHAPE_SCALAR;
    return matrix_allocate(matrix, in, 1, 1, 1) &&
           read_expression(matrix->entries, in, source, name, allowed);
}

bool may_be_matrix(const reader *in, const item *source) {
    const char *string = source->string;
    return source->kind == ITEM_LIST || has_field(source, DIAGONAL_KEY) ||
           has_field(source, FILE_KEY) || names_file(in, string) || is_printed_matrix(string) ||
           mentions_matrix(in, string);
}
