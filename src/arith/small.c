#include "src/arith/small.h"

#include <string.h>

typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));

/* The first 2 * pairs columns, for a constant `pairs`, so that their sums stay in registers. */
static inline __attribute__((always_inline)) void add_in_pairs(double *sum, const double *left,
                                                               const double *right, int rows,
                                                               int inner, int columns, int pairs) {
    for (int i = 0; i < rows; i++) {
        pair *target = (pair *)(sum + i * columns), row[4];
#pragma GCC unroll 4
        for (int j = 0; j < pairs; j++)
            row[j] = target[j];
#pragma GCC unroll 4
        for (int k = 0; k < inner; k++)
#pragma GCC unroll 4
            for (int j = 0; j < pairs; j++)
                row[j] += left[i * inner + k] * ((const pair *)(right + k * columns))[j];
#pragma GCC unroll 4
        for (int j = 0; j < pairs; j++)
            target[j] = row[j];
    }
}

static void add_in_strips(double *sum, const double *left, const double *right, int rows, int inner,
                          int columns) {
    int j = 0;
    for (; j + 8 <= columns; j += 8)
        add_in_pairs(sum + j, left, right + j, rows, inner, columns, 4);
    if (columns & 4)
        add_in_pairs(sum + j, left, right + j, rows, inner, columns, 2);
    j += columns & 4;
    if (columns & 2)
        add_in_pairs(sum + j, left, right + j, rows, inner, columns, 1);
    j += columns & 2;
    for (int i = 0; j < columns && i < rows; i++)
        for (int k = 0; k < inner; k++)
            sum[i * columns + j] += left[i * inner + k] * right[k * columns + j];
}

void small_multiply_add(double *restrict sum, const double *left, const double *right, int rows,
                        int inner, int columns) {
    if (columns == 4 && inner == 4)
        add_in_pairs(sum, left, right, rows, 4, 4, 2);
    else if (columns == 2 && inner == 2)
        add_in_pairs(sum, left, right, rows, 2, 2, 1);
    else if (columns == 4)
        add_in_pairs(sum, left, right, rows, inner, 4, 2);
    else if (columns == 6)
        add_in_pairs(sum, left, right, rows, inner, 6, 3);
    else
        add_in_strips(sum, left, right, rows, inner, columns);
}

void small_multiply(double *restrict product, const double *left, const double *right, int rows,
                    int inner, int columns) {
    memset(product, 0, (size_t)(rows * columns) * sizeof *product);
    small_multiply_add(product, left, right, rows, inner, columns);
}

double small_dot(const double *left, const double *right, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += left[i] * right[i];
    return sum;
}
