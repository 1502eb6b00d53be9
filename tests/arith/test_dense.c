/* The dense routines against LAPACK and against their defining equations. */
#include <lapacke.h>
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "tests/support/support.h"

enum { MOST = 24, SIZE = MOST * MOST };

static void fill(double *values, int count, random_stream *stream) {
    for (int k = 0; k < count; k++)
        values[k] = random_between(stream, -9, 9);
}

static double distance(const double *left, const double *right, int count) {
    double most = 0;
    for (int k = 0; k < count; k++)
        most = fmax(most, fabs(left[k] - right[k]));
    return dense_is_finite(left, count) ? most : INFINITY;
}

/* Small integers, so that every order of summation gives the same doubles. */
START_TEST(products_are_exact_on_integers) {
    random_stream stream = random_open(31, RANDOM_TESTS, 0, 0, 0);
    for (int round = 0; round < 400; round++) {
        const int rows = random_between(&stream, 1, MOST), inner = random_between(&stream, 1, MOST);
        const int columns = random_between(&stream, 1, MOST);
        double left[SIZE], right[SIZE], product[SIZE], expected[SIZE];
        fill(left, SIZE, &stream);
        fill(right, SIZE, &stream);
        fill(product, SIZE, &stream);
        for (int k = 0; k < rows * columns; k++) {
            const int i = k / columns, j = k % columns;
            expected[k] = 3 * product[k];
            for (int m = 0; m < inner; m++)
                expected[k] -= 2 * left[round & 1 ? m * rows + i : i * inner + m] *
                               right[round & 2 ? j * inner + m : m * columns + j];
        }
        dense_multiply(product, -2, left, round & 1 ? TRANSPOSED : AS_IS, right,
                       round & 2 ? TRANSPOSED : AS_IS, 3, rows, inner, columns);
        ck_assert(distance(product, expected, rows * columns) == 0);
    }
}
END_TEST

/* Matrices of low rank have repeated eigenvalues, and graded ones test the deflation. */
START_TEST(eigenvalues_agree_with_lapack) {
    random_stream stream = random_open(32, RANDOM_TESTS, 0, 0, 0);
    for (int round = 0; round < 300; round++) {
        const int n = random_between(&stream, 1, MOST), rank = random_between(&stream, 0, n);
        double a[SIZE], matrix[SIZE], vectors[SIZE], values[MOST], expected[MOST];
        fill(a, SIZE, &stream);
        dense_multiply(matrix, 1, a, AS_IS, a + 1, TRANSPOSED, 0, n, rank - (rank == MOST), n);
        dense_add_transpose(matrix, round % 3 ? 1 : 1e-200, n);
        for (int k = 0; round % 2 && k < n * n; k++)
            matrix[k] = ldexp(matrix[k], -4 * (k / n + k % n));
        doubles_copy(a, matrix, n * n);
        ck_assert(LAPACKE_dsyev(LAPACK_COL_MAJOR, 'N', 'U', n, a, n, expected) == 0);
        const double norm = fmax(-expected[0], expected[n - 1]), room = 1e-13 * norm;
        ck_assert(dense_symmetric_eigen(values, vectors, matrix, n));
        ck_assert(distance(values, expected, n) <= room);
        ck_assert(fabs(dense_spectral_norm(matrix, n, n) - norm) <= room);
        dense_multiply(a, 1, vectors, AS_IS, matrix, AS_IS, 0, n, n, n);
        for (int k = 0; k < n * n; k++)
            ck_assert(fabs(a[k] - values[k / n] * vectors[k]) <= room);
        dense_multiply(a, 1, vectors, AS_IS, vectors, TRANSPOSED, 0, n, n, n);
        dense_identity(matrix, n);
        ck_assert(distance(a, matrix, n * n) < 1e-13);
    }
}
END_TEST

START_TEST(factors_and_solutions_meet_their_equations) {
    random_stream stream = random_open(33, RANDOM_TESTS, 0, 0, 0);
    for (int n = 1; n <= MOST; n++) {
        double a[SIZE], matrix[SIZE], factor[SIZE], solution[SIZE];
        fill(a, SIZE, &stream);
        dense_identity(matrix, n);
        dense_multiply(matrix, 1, a, AS_IS, a, TRANSPOSED, 1, n, n, n);
        ck_assert(dense_cholesky(factor, matrix, n));
        dense_multiply(solution, 1, factor, AS_IS, factor, TRANSPOSED, 0, n, n, n);
        ck_assert(distance(solution, matrix, n * n) < 1e-10);
        matrix[0] = n == 1; /* a pivot must be sought, and the matrix is indefinite */
        ck_assert(n == 1 || !dense_cholesky(factor, matrix, n));
        dense_multiply(solution, 1, matrix, AS_IS, a, AS_IS, 0, n, n, 1);
        ck_assert(dense_solve(solution, matrix, n, 1));
        ck_assert(distance(solution, a, n) < 1e-8);
    }
    ck_assert(!dense_solve((double[]){0, 0}, (double[]){1, 2, 2, 4}, 2, 1));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, products_are_exact_on_integers);
    tcase_add_test(tests, eigenvalues_agree_with_lapack);
    tcase_add_test(tests, factors_and_solutions_meet_their_equations);
}
