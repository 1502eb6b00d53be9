#include "src/arith/small.h"

#include <string.h>

typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));
typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));

/* Wider registers do the same operations, so they change nothing but the speed. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define WIDEST_REGISTERS __attribute__((target_clones("avx2", "default")))
#else
#define WIDEST_REGISTERS
#endif

/* The first 4 * quads columns, for a constant `quads`, so that their sums stay in registers. */
static inline __attribute__((always_inline)) void add_in_quads(double *sum, const double *left,
                                                               const double *right, int rows,
                                                               int inner, int columns, int quads) {
    for (int i = 0; i < rows; i++) {
        quad *target = (quad *)(sum + i * columns), row[4];
#pragma GCC unroll 4
        for (int j = 0; j < quads; j++)
            row[j] = target[j];
#pragma GCC unroll 4
        for (int k = 0; k < inner; k++)
#pragma GCC unroll 4
            for (int j = 0; j < quads; j++)
                row[j] += left[i * inner + k] * ((const quad *)(right + k * columns))[j];
#pragma GCC unroll 4
        for (int j = 0; j < quads; j++)
            target[j] = row[j];
    }
}

/* The last `width` columns, of which there are at most three. */
static inline __attribute__((always_inline)) void add_narrow(double *sum, const double *left,
                                                             const double *right, int rows,
                                                             int inner, int columns, int width) {
    const int first = columns - width, last = columns - 1;
    for (int i = 0; width >= 2 && i < rows; i++) {
        pair row = *(pair *)(sum + i * columns + first);
        for (int k = 0; k < inner; k++)
            row += left[i * inner + k] * *(const pair *)(right + k * columns + first);
        *(pair *)(sum + i * columns + first) = row;
    }
    for (int i = 0; width % 2 && i < rows; i++) {
        double entry = sum[i * columns + last];
        for (int k = 0; k < inner; k++)
            entry += left[i * inner + k] * right[k * columns + last];
        sum[i * columns + last] = entry;
    }
}

WIDEST_REGISTERS static void multiply_add(double *restrict sum, const double *left,
                                          const double *right, int rows, int inner, int columns) {
    if (columns == 4 && inner == 4) {
        add_in_quads(sum, left, right, rows, 4, 4, 1);
        return;
    }
    int j = 0;
    for (; j + 16 <= columns; j += 16)
        add_in_quads(sum + j, left, right + j, rows, inner, columns, 4);
    if (columns - j >= 12)
        add_in_quads(sum + j, left, right + j, rows, inner, columns, 3);
    else if (columns - j >= 8)
        add_in_quads(sum + j, left, right + j, rows, inner, columns, 2);
    else if (columns - j >= 4)
        add_in_quads(sum + j, left, right + j, rows, inner, columns, 1);
    add_narrow(sum, left, right, rows, inner, columns, columns % 4);
}

void small_multiply_add(double *restrict sum, const double *left, const double *right, int rows,
                        int inner, int columns) {
    multiply_add(sum, left, right, rows, inner, columns);
}

WIDEST_REGISTERS static void add_scaled(double *restrict sum, double scale, const double *values,
                                        int count) {
    int k = 0;
    for (; k + 4 <= count; k += 4)
        *(quad *)(sum + k) += scale * *(const quad *)(values + k);
    for (; k < count; k++)
        sum[k] += scale * values[k];
}

void small_add(double *restrict sum, double scale, const double *values, int count) {
    add_scaled(sum, scale, values, count);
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
