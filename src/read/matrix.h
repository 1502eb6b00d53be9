/* Matrices, however they are written. */
#ifndef DRLQR_READ_MATRIX_H
#define DRLQR_READ_MATRIX_H

#include "src/read/reader.h"

typedef enum {
    SHAPE_GIVEN,
    SHAPE_FLAT,   /* one row, which may be meant as a column */
    SHAPE_SCALAR, /* one bare number */
} shape_kind;

/* In NumPy, * does not multiply matrices, and .T does nothing to an array of one axis. */
typedef enum { RULES_OF_MATRICES, RULES_OF_NUMPY, RULES_OF_NUMPY_VECTOR } matrix_rules;

/* A stack of `pages` matrices, usually one. Free `entries`, even after a failure. */
struct written_matrix {
    const char *name;
    const item *source;
    shape_kind shape;
    int pages, rows, columns;
    expr_id *entries;
    bool upright; /* it is flat, but stood in its file as a column */
    matrix_rules rules;
    file_doubts doubts;
};

bool read_matrix(written_matrix *matrix, reader *in, const item *source, const char *name,
                 dependence allowed);

/* False for what can only be a number or an expression. */
bool may_be_matrix(const reader *in, const item *source);

/* The constant or definition of this name, if it is a matrix; else NULL. */
const written_matrix *named_matrix(const reader *in, const char *name, size_t length);

/* Whether the text has a bracket, a function such as eye, or the name of a matrix. */
bool mentions_matrix(const reader *in, const char *string);

/* These fill `matrix`, which has its name and source. */
bool read_rows(written_matrix *matrix, reader *in, const item *rows, dependence allowed);
bool read_algebra(written_matrix *matrix, reader *in, const item *scalar, dependence allowed);

/* Counts operations on entries, and fails past the limit. */
bool count_matrix_work(reader *in, const written_matrix *matrix, double operations);

/* Both work in place. The diagonal must be one row or one column. */
void matrix_transpose(written_matrix *matrix);
bool matrix_make_diagonal(written_matrix *matrix, reader *in);

/* Gives `matrix`, which has its name and source, room for entries that start as 0. */
bool matrix_allocate(written_matrix *matrix, reader *in, int pages, int rows, int columns);

typedef enum {
    SCALAR_ZERO,     /* a scalar fits only as 0, or where the shape is 1 by 1 */
    SCALAR_DIAGONAL, /* or, in a square shape, as a multiple of I */
    SCALAR_FILLS,
} scalar_meaning;

/* Whether each page has this shape, or is flat and can be stood up to have it. */
bool matrix_fits(const written_matrix *matrix, int rows, int columns);

/* Gives each page this shape, if it can mean that. */
bool matrix_conform(written_matrix *matrix, reader *in, int rows, int columns,
                    scalar_meaning scalar);

/* Reads one constant matrix of a known shape. */
bool read_shaped(expr_id *entries, reader *in, const item *source, const char *name, int rows,
                 int columns, scalar_meaning scalar);

#endif
