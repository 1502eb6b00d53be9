#include "src/arith/small.h"

#include <string.h>

typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));

/* For a constant even number of columns, so that a row of the sum stays in registers. */
static inline __attribute__((always_inline)) void
add_in_pairs(double *sum, const double *left, const double *right, int rows, int inner, int pairs) {
    for (int i = 0; i < rows; i++) {
        pair *target = (pair *)sum + i * pairs, row[3];
#pragma GCC unroll 3
        for (int j = 0; j < pairs; j++)
            row[j] = target[j];
#pragma GCC unroll 4
        for (int k = 0; k < inner; k++)
#pragma GCC unroll 3
            for (int j = 0; j < pairs; j++)
                row[j] += left[i * inner + k] * ((const pair *)right)[k * pairs + j];
#pragma GCC unroll 3
        for (int j = 0; j < pairs; j++)
            target[j] = row[j];
    }
}

static void add_in_turn(double *sum, const double *left, const double *right, int rows, int inner,
                        int columns) {
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            double entry = sum[i * columns + j];
            for (int k = 0; k < inner; k++)
                entry += left[i * inner + k] * right[k * columns + j];
            sum[i * columns + j] = entry;
        }
}

void small_multiply_add(double *restrict sum, const double *left, const double *right, int rows,
                        int inner, int columns) {
    if (columns == 4 && inner == 4)
        add_in_pairs(sum, left, right, rows, 4, 2);
    else if (columns == 2 && inner == 2)
        add_in_pairs(sum, left, right, rows, 2, 1);
    else if (columns == 4)
        add_in_pairs(sum, left, right, rows, inner, 2);
    else if (columns == 6)
        add_in_pairs(sum, left, right, rows, inner, 3);
    else
        add_in_turn(sum, left, right, rows, inner, columns);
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
