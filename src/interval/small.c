#include "src/interval/small.h"

#include <string.h>

static inline __attribute__((always_inline)) void multiply_add(double *restrict sum,
                                                               const double *restrict left,
                                                               const double *restrict right,
                                                               int rows, int inner, int columns) {
    for (int i = 0; i < rows; i++)
#pragma GCC unroll 4
        for (int k = 0; k < inner; k++)
#pragma GCC unroll 4
            for (int j = 0; j < columns; j++)
                sum[i * columns + j] += left[i * inner + k] * right[k * columns + j];
}

void small_multiply_add(double *restrict sum, const double *left, const double *right, int rows,
                        int inner, int columns) {
    /* Constant sizes let the compiler keep a row in registers. */
    switch (inner == columns ? columns : 0) {
    case 2:
        multiply_add(sum, left, right, rows, 2, 2);
        break;
    case 3:
        multiply_add(sum, left, right, rows, 3, 3);
        break;
    case 4:
        multiply_add(sum, left, right, rows, 4, 4);
        break;
    default:
        multiply_add(sum, left, right, rows, inner, columns);
    }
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
