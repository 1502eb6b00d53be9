#include "src/arith/dense.h"

#include <math.h>
#include <stdint.h>

#include "src/arith/small.h"
#include "src/base/memory.h"

/* Below this many multiplications, copying the operands costs more than it saves. */
enum { SMALL_PRODUCT = 256 };

static void store(double *entry, double scale, double sum, double keep) {
    *entry = keep == 0 ? scale * sum : scale * sum + keep * *entry;
}

/* Each entry is summed in the same order as in dense_multiply's own loop. */
static void multiply_by_rows(double *product, double scale, const double *left,
                             orientation left_way, const double *right, orientation right_way,
                             double keep, int rows, int inner, int columns) {
    double *sums = doubles_new((ptrdiff_t)rows * columns + (ptrdiff_t)inner * (rows + columns));
    double *left_copy = sums + rows * columns, *right_copy = left_copy + rows * inner;
    if (left_way == TRANSPOSED)
        dense_transpose(left_copy, left, inner, rows);
    if (right_way == TRANSPOSED)
        dense_transpose(right_copy, right, columns, inner);
    small_multiply_add(sums, left_way == AS_IS ? left : left_copy,
                       right_way == AS_IS ? right : right_copy, rows, inner, columns);
    for (int k = 0; k < rows * columns; k++)
        store(product + k, scale, sums[k], keep);
    free(sums);
}

void dense_multiply(double *product, double scale, const double *left, orientation left_way,
                    const double *right, orientation right_way, double keep, int rows, int inner,
                    int columns) {
    if ((int64_t)rows * inner * columns > SMALL_PRODUCT && rows > 1 && columns > 1) {
        multiply_by_rows(product, scale, left, left_way, right, right_way, keep, rows, inner,
                         columns);
        return;
    }
    const int left_row = left_way == AS_IS ? inner : 1, left_step = left_way == AS_IS ? 1 : rows;
    const int right_step = right_way == AS_IS ? columns : 1;
    const int right_column = right_way == AS_IS ? 1 : inner;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            double sum = 0;
            for (int k = 0; k < inner; k++)
                sum +=
                    left[i * left_row + k * left_step] * right[k * right_step + j * right_column];
            store(&product[i * columns + j], scale, sum, keep);
        }
}

void dense_transpose(double *transposed, const double *matrix, int rows, int columns) {
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            transposed[j * rows + i] = matrix[i * columns + j];
}

void dense_identity(double *matrix, int n) {
    doubles_zero(matrix, n * n);
    for (int i = 0; i < n; i++)
        matrix[i * n + i] = 1;
}

void dense_block(double *block, const double *matrix, int stride, int rows, int columns) {
    for (int i = 0; i < rows; i++)
        doubles_copy(block + i * columns, matrix + i * stride, columns);
}

void dense_add_transpose(double *matrix, double scale, int n) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            matrix[i * n + j] = matrix[j * n + i] = scale * (matrix[i * n + j] + matrix[j * n + i]);
}

void dense_add(double *target, double scale, const double *source, int count) {
    for (int i = 0; i < count; i++)
        target[i] += scale * source[i];
}

double dense_dot(const double *left, const double *right, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += left[i] * right[i];
    return sum;
}

double dense_frobenius(const double *values, int count) {
    return sqrt(dense_dot(values, values, count));
}

bool dense_is_finite(const double *values, int count) {
    for (int i = 0; i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static void swap_rows(double *matrix, int first, int second, int columns) {
    for (int j = 0; j < columns; j++) {
        const double kept = matrix[first * columns + j];
        matrix[first * columns + j] = matrix[second * columns + j];
        matrix[second * columns + j] = kept;
    }
}

/* Clears column k below the diagonal, with the largest entry as the pivot. */
static void eliminate(double *matrix, double *right, int k, int n, int columns) {
    int pivot = k;
    for (int i = k + 1; i < n; i++)
        if (fabs(matrix[i * n + k]) > fabs(matrix[pivot * n + k]))
            pivot = i;
    swap_rows(matrix, k, pivot, n);
    swap_rows(right, k, pivot, columns);
    for (int i = k + 1; i < n; i++) {
        const double factor = -matrix[i * n + k] / matrix[k * n + k];
        dense_add(matrix + i * n + k + 1, factor, matrix + k * n + k + 1, n - k - 1);
        dense_add(right + i * columns, factor, right + k * columns, columns);
    }
}

/* A zero pivot leaves entries that are not finite. */
bool dense_solve(double *right, const double *matrix, int n, int columns) {
    if (!dense_is_finite(matrix, n * n) || !dense_is_finite(right, n * columns))
        return false;
    double *upper = doubles_clone(matrix, n * n);
    for (int k = 0; k < n; k++)
        eliminate(upper, right, k, n, columns);
    for (int i = n - 1; i >= 0; i--) {
        for (int k = i + 1; k < n; k++)
            dense_add(right + i * columns, -upper[i * n + k], right + k * columns, columns);
        for (int j = 0; j < columns; j++)
            right[i * columns + j] /= upper[i * n + i];
    }
    free(upper);
    return dense_is_finite(right, n * columns);
}

bool dense_cholesky(double *factor, const double *matrix, int n) {
    doubles_copy(factor, matrix, n * n);
    if (!dense_is_finite(factor, n * n))
        return false;
    for (int i = 0; i < n; i++) {
        double *row = factor + i * n;
        for (int j = 0; j < i; j++)
            row[j] = (row[j] - dense_dot(row, factor + j * n, j)) / factor[j * n + j];
        const double square = row[i] - dense_dot(row, row, i);
        if (!(square > 0))
            return false;
        row[i] = sqrt(square);
        doubles_zero(row + i + 1, n - i - 1);
    }
    return true;
}
