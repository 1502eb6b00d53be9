#include "verify/search/sparse/congruence.h"

#include "src/base/memory.h"

void sandwich(double *result, const double *left, orientation way, const double *middle,
              const double *right, int rows, int columns, double *scratch) {
    dense_multiply(scratch, 1, left, way, middle, AS_IS, 0, rows, rows, columns);
    dense_multiply(result, 1, scratch, AS_IS, right, AS_IS, 0, rows, columns, columns);
}

bool inverse_root(double *root, const double *form, int n) {
    double *factor = doubles_new(n * n), *upper = doubles_new(n * n);
    bool found = dense_cholesky(factor, form, n);
    dense_transpose(upper, factor, n, n);
    dense_identity(root, n);
    found = found && dense_solve(root, upper, n, n) && dense_is_finite(root, n * n);
    if (!found)
        dense_identity(root, n);
    free(factor);
    free(upper);
    return found;
}
