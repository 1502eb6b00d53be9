/* Means and mean squares, under a law by which the variables are independent.
 *
 * The spectrum of a function is its series in the polynomials that are orthonormal under that law.
 * Its first coefficient is then the mean, and the mean of a product is a sum over terms. */
#ifndef DRLQR_ARITH_SPARSE_SPECTRUM_H
#define DRLQR_ARITH_SPARSE_SPECTRUM_H

#include "src/arith/sparse/matrix.h"

/* Old polynomial k of one variable is the sum over j <= k of entries[k * order + j] times new
 * polynomial j. Polynomial 0 is 1 in both. */
typedef struct {
    int order;
    interval *entries; /* owned; release with free() */
} basis_change;

/* From Chebyshev polynomials to orthonormal ones, given the 2 * order - 1 first moments of a
 * measure on [-1, 1], which is scaled to a probability. False if they are too inexact. */
bool basis_change_orthonormal(basis_change *change, arb_srcptr moments, int order, slong prec);

/* Sets one variable's weights from the 2 * SPARSE_LAW_ORDER - 1 first moments of such a measure. */
void sparse_law_weigh(sparse_law *law, int variable, arb_srcptr moments, slong prec);

/* Rewrites a series in one variable's new polynomials. Terms of degree `order` or more, and
 * rounding errors, go to the remainder, which so stays a bound in any norm in which no product of
 * old and new polynomials exceeds 1. */
void sparse_change_basis(sparse_matrix *matrix, int variable, const basis_change *change);

/* The remainder of `series` bounds the root mean square of each entry's error. Sums, blocks,
 * transposes and products with constants keep that meaning. */
typedef struct {
    sparse_matrix *series;
} spectrum;

/* Takes over the matrix. `laws` has the change of each variable that is in it. */
spectrum spectrum_of(sparse_matrix *matrix, const basis_change *laws);

/* The mean of one entry. */
interval spectrum_mean(spectrum f, int entry);

/* Upper bounds on the root mean square: of each entry, and of the Frobenius norm. */
void spectrum_entry_norms(double *norms, spectrum f);
double spectrum_norm(spectrum f);

/* The mean of left * right, as a constant; and that of tr(left' right). */
sparse_matrix *spectrum_mean_product(spectrum left, spectrum right);
interval spectrum_mean_dot(spectrum left, spectrum right);

#endif
