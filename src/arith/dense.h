/* Small row-major matrices of doubles, without BLAS or LAPACK, so that the checker may use them and
 * results do not depend on which of those is installed. Nothing here is rigorous. */
#ifndef DRLQR_ARITH_DENSE_H
#define DRLQR_ARITH_DENSE_H

#include <stdbool.h>

typedef enum { AS_IS, TRANSPOSED } orientation;

/* product = scale * op(left) op(right) + keep * product, with op(left) rows by inner and op(right)
 * inner by columns. `product` is neither operand. */
void dense_multiply(double *product, double scale, const double *left, orientation left_way,
                    const double *right, orientation right_way, double keep, int rows, int inner,
                    int columns);

void dense_transpose(double *transposed, const double *matrix, int rows, int columns);
void dense_identity(double *matrix, int n);

/* Copies out the block that starts at `matrix`, whose rows are `stride` apart. */
void dense_block(double *block, const double *matrix, int stride, int rows, int columns);

/* matrix = scale * (matrix + matrix'). */
void dense_add_transpose(double *matrix, double scale, int n);

/* target += scale * source. */
void dense_add(double *target, double scale, const double *source, int count);
double dense_dot(const double *left, const double *right, int count);
double dense_frobenius(const double *values, int count);
bool dense_is_finite(const double *values, int count);

/* NaN when the matrix is not finite. */
double dense_spectral_norm(const double *matrix, int rows, int columns);

/* Ascending eigenvalues of a symmetric matrix; row i of `vectors`, if given, goes with value i.
 * This and dense_cholesky read the lower triangle. */
bool dense_symmetric_eigen(double *values, double *vectors, const double *matrix, int n);

/* Overwrites `right` (n by columns) with matrix^-1 right. False when singular. */
bool dense_solve(double *right, const double *matrix, int n, int columns);

/* The lower triangular factor of matrix = factor factor'. False unless positive definite. */
bool dense_cholesky(double *factor, const double *matrix, int n);

#endif
