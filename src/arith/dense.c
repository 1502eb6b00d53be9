#include "src/arith/dense.h"

#include <lapacke.h>
#include <math.h>

#include "src/base/memory.h"

/* Below this many multiplications, calling BLAS costs more than the product. */
enum { SMALL_PRODUCT = 512 };

void dgemm_(const char *transa, const char *transb, const int *m, const int *n, const int *k,
            const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
            const double *beta, double *c, const int *ldc, size_t transa_length,
            size_t transb_length);

void dense_multiply(double *product, double scale, const double *left, orientation left_way,
                    const double *right, orientation right_way, double keep, int rows, int inner,
                    int columns) {
    const int left_stride = left_way == AS_IS ? inner : rows;
    const int right_stride = right_way == AS_IS ? columns : inner;
    if ((int64_t)rows * inner * columns > SMALL_PRODUCT) {
        /* To Fortran each matrix is its transpose, so the factors change places. */
        dgemm_(right_way == AS_IS ? "N" : "T", left_way == AS_IS ? "N" : "T", &columns, &rows,
               &inner, &scale, right, &right_stride, left, &left_stride, &keep, product, &columns,
               1, 1);
        return;
    }
    const int left_row = left_way == AS_IS ? left_stride : 1;
    const int left_step = left_way == AS_IS ? 1 : left_stride;
    const int right_step = right_way == AS_IS ? right_stride : 1;
    const int right_column = right_way == AS_IS ? 1 : right_stride;
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            double sum = 0;
            for (int k = 0; k < inner; k++)
                sum +=
                    left[i * left_row + k * left_step] * right[k * right_step + j * right_column];
            double *entry = &product[i * columns + j];
            *entry = keep == 0 ? scale * sum : scale * sum + keep * *entry;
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

double dense_spectral_norm(const double *matrix, int rows, int columns) {
    if (!dense_is_finite(matrix, rows * columns))
        return NAN;
    double *copy = doubles_clone(matrix, rows * columns);
    double *values = doubles_new(2 * rows);
    const int info = LAPACKE_dgesvd(LAPACK_COL_MAJOR, 'N', 'N', columns, rows, copy, columns,
                                    values, NULL, 1, NULL, 1, values + rows);
    const double norm = info == 0 ? values[0] : NAN;
    free(copy);
    free(values);
    return norm;
}

double dense_spectral_radius(const double *matrix, int n) {
    if (!dense_is_finite(matrix, n * n))
        return NAN;
    double *copy = doubles_clone(matrix, n * n);
    double *parts = doubles_new(2 * n);
    const int info =
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, copy, n, parts, parts + n, NULL, 1, NULL, 1);
    double radius = info == 0 ? 0 : NAN;
    for (int i = 0; i < n && info == 0; i++)
        radius = fmax(radius, hypot(parts[i], parts[n + i]));
    free(copy);
    free(parts);
    return radius;
}

bool dense_symmetric_eigen(double *values, double *vectors, const double *matrix, int n) {
    if (!dense_is_finite(matrix, n * n))
        return false;
    double *copy = doubles_clone(matrix, n * n);
    const int info = LAPACKE_dsyev(LAPACK_COL_MAJOR, vectors ? 'V' : 'N', 'U', n, copy, n, values);
    if (vectors)
        doubles_copy(vectors, copy, n * n);
    free(copy);
    return info == 0;
}

bool dense_solve(double *right, const double *matrix, int n, int columns) {
    if (!dense_is_finite(matrix, n * n) || !dense_is_finite(right, n * columns))
        return false;
    double *copy = doubles_clone(matrix, n * n);
    int *pivots = allocate(n, sizeof *pivots);
    const int info = LAPACKE_dgesv(LAPACK_ROW_MAJOR, n, columns, copy, n, pivots, right, columns);
    free(copy);
    free(pivots);
    return info == 0 && dense_is_finite(right, n * columns);
}

bool dense_cholesky(double *factor, const double *matrix, int n) {
    doubles_copy(factor, matrix, n * n);
    if (!dense_is_finite(factor, n * n) || LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', n, factor, n) != 0)
        return false;
    for (int i = 0; i < n; i++)
        doubles_zero(factor + i * n + i + 1, n - i - 1);
    return true;
}
