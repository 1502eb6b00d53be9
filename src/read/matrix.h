/* Matrices, however they are written. */
#ifndef DRLQR_READ_MATRIX_H
#define DRLQR_READ_MATRIX_H

#include "src/read/reader.h"

typedef enum {
    SHAPE_GIVEN,
    SHAPE_FLAT,   /* one row, which may be meant as a column */
    SHAPE_SCALAR, /* one bare number */
} shape_kind;

/* A stack of `pages` matrices, usually one. Free `entries`, even after a failure. */
typedef struct {
    const char *name;
    const item *source;
    shape_kind shape;
    int pages, rows, columns;
    expr_id *entries;
    const char *advice; /* what may explain a wrong shape, or NULL */
} written_matrix;

bool read_matrix(written_matrix *matrix, reader *in, const item *source, const char *name,
                 dependence allowed);

bool is_file_name(const char *name);

/* Fills `matrix`, which has its name and source. `variable` and `axis` may be NULL. */
bool read_matrix_file(written_matrix *matrix, reader *in, const item *file, const item *variable,
                      const item *axis);

/* Gives `matrix`, which has its name and source, room for entries that start as 0. */
bool matrix_allocate(written_matrix *matrix, reader *in, int pages, int rows, int columns);

typedef enum {
    SCALAR_ZERO,     /* a scalar fits only as 0, or where the shape is 1 by 1 */
    SCALAR_DIAGONAL, /* or, in a square shape, as a multiple of I */
    SCALAR_FILLS,
} scalar_meaning;

/* Gives each page this shape, if it can mean that. */
bool matrix_conform(written_matrix *matrix, reader *in, int rows, int columns,
                    scalar_meaning scalar);

/* Reads one constant matrix of a known shape. */
bool read_shaped(expr_id *entries, reader *in, const item *source, const char *name, int rows,
                 int columns, scalar_meaning scalar);

#endif
