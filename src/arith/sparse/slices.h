/* What least.c and hull.c share: taking a variable out of a symmetric sparse matrix, and comparing
 * what is left with a level. The matrix must be exactly symmetric. Its slices then are too, since
 * every entry is rounded alike. */
#ifndef DRLQR_ARITH_SPARSE_SLICES_H
#define DRLQR_ARITH_SPARSE_SLICES_H

#include "src/arith/sparse/matrix.h"

/* The sums of the norms of the terms of each degree in one variable. */
typedef struct {
    int variable, highest;
    double by_degree[SPARSE_DEGREE + 1];
} variable_sizes;

variable_sizes weightiest_variable(const sparse_matrix *part);

/* A new matrix with values[k] in place of the variable's T_k, and with this remainder. */
sparse_matrix *slice_of(const sparse_matrix *part, int variable, const double *values,
                        const double *remainder);

/* A new remainder for such slices, when values[k] is at most `largest` in size and stands for a
 * number within errors[k] of it. */
double *slice_remainder(const sparse_matrix *part, int variable, const double *errors,
                        double largest);

/* Sets `lower` below constant + E - level I, for each symmetric |E| <= spread. For any positive d,
 * E is at most diag(sum over j of spread_ij d_i / d_j). */
void matrix_below(double *lower, const double *constant, const double *spread, const double *d,
                  double level, int n);

/* True only for a positive semidefinite matrix. Overwrites the lower triangle. */
bool proves_semidefinite(double *a, int n);

#endif
