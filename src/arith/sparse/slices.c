#include "src/arith/sparse/slices.h"

#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/base/memory.h"

variable_sizes weightiest_variable(const sparse_matrix *part) {
    double *norms = doubles_new(part->count), weights[SPARSE_VARIABLES] = {0};
    for (int term = 1; term < part->count; term++) {
        norms[term] = dense_frobenius(sparse_coefficient(part, term), part->size) + DBL_MIN;
        for (int v = 0; v < SPARSE_VARIABLES; v++)
            weights[v] += part->indices[term].degrees[v] ? norms[term] : 0;
    }
    variable_sizes sizes = {0};
    for (int v = 1; v < SPARSE_VARIABLES; v++)
        sizes.variable = weights[v] > weights[sizes.variable] ? v : sizes.variable;
    for (int term = 1; term < part->count; term++) {
        const int degree = part->indices[term].degrees[sizes.variable];
        sizes.by_degree[degree] += norms[term];
        sizes.highest = FLINT_MAX(sizes.highest, degree);
    }
    free(norms);
    return sizes;
}

sparse_matrix *slice_of(const sparse_matrix *part, int variable, const double *values,
                        const double *remainder) {
    sparse_matrix *slice = sparse_new(part->rows, part->columns);
    doubles_copy(slice->remainder, remainder, part->size);
    for (int term = 0; term < part->count; term++) {
        sparse_index index = part->indices[term];
        const double value = values[index.degrees[variable]];
        index.degrees[variable] = 0;
        if (value != 0)
            small_add(sparse_term(slice, index), value, sparse_coefficient(part, term), part->size);
    }
    return slice;
}

/* A coefficient of a slice is a sum of one product for each degree. */
double *slice_remainder(const sparse_matrix *part, int variable, const double *errors,
                        double largest) {
    const double rounding = rounding_error(largest, FLINT_MIN(part->count, SPARSE_DEGREE + 1) + 1);
    double *remainder = doubles_clone(part->remainder, part->size);
    for (int term = 0; term < part->count; term++) {
        const double *entries = sparse_coefficient(part, term);
        const double error = sum_up(errors[part->indices[term].degrees[variable]], rounding);
        for (int k = 0; k < part->size; k++)
            remainder[k] += error * fabs(entries[k]);
    }
    for (int k = 0; k < part->size; k++)
        remainder[k] = sum_up(rounded_sum_up(remainder[k], part->count + 1), part->count * DBL_MIN);
    return remainder;
}

void matrix_below(double *lower, const double *constant, const double *spread, const double *d,
                  double level, int n) {
    doubles_copy(lower, constant, n * n);
    for (int i = 0; i < n; i++) {
        double burden = 0;
        for (int j = 0; j < n; j++)
            burden += spread[i * n + j] * above(d[i] / d[j]);
        lower[i * n + i] = below(below(constant[i * n + i] - level) - rounded_sum_up(burden, n));
    }
}

/* If Cholesky's method runs to its end on A, then A + E is positive
 * semidefinite for an E with |E_ij| <= (n + 2) DBL_EPSILON sqrt(A_ii A_jj) (Higham, Accuracy and
 * Stability of Numerical Algorithms, theorem 10.5), so E is at most n (n + 2) DBL_EPSILON diag(A).
 * The diagonal first gives up that much, and 2^-480 for underflow, which costs an entry less than
 * 2^-1074 (n + a pivot's root). */
bool proves_semidefinite(double *a, int n) {
    const double kept = 1 - n * (n + 2) * DBL_EPSILON;
    for (int i = 0; i < n; i++) {
        double *row = a + i * n;
        row[i] = below(below(row[i] * kept) - 0x1p-480);
        for (int j = 0; j <= i; j++) {
            double entry = row[j];
            for (int k = 0; k < j; k++)
                entry -= row[k] * a[j * n + k];
            if (j == i && !(entry > 0 && entry <= DBL_MAX))
                return false;
            row[j] = j == i ? sqrt(entry) : entry / a[j * n + j];
        }
    }
    return true;
}
