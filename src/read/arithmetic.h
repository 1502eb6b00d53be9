/* Sums and products of matrices, entry by entry as expressions. Each replaces `left`. */
#ifndef DRLQR_READ_ARITHMETIC_H
#define DRLQR_READ_ARITHMETIC_H

#include "src/read/matrix.h"

typedef enum {
    MATRIX_PLUS,
    MATRIX_MINUS,
    MATRIX_STAR, /* the matrix product, except between NumPy's arrays */
    MATRIX_AT,   /* the matrix product */
    MATRIX_DOT_STAR,
    MATRIX_SLASH, /* by a number */
} matrix_op;

/* Refuses what MATLAB and NumPy would do differently. Both keep their `entries` to free. */
bool matrix_combine(written_matrix *left, written_matrix *right, matrix_op op, reader *in);

bool matrix_is_number(const written_matrix *matrix);

#endif
