/* Small helpers on matrices of balls. A statement about a ball holds for every matrix in it; one
 * about a symmetric ball holds for every symmetric matrix in it. */
#ifndef DRLQR_ARITH_BALL_MATRIX_H
#define DRLQR_ARITH_BALL_MATRIX_H

#include <stdbool.h>

#include "src/base/flint.h"

/* Row-major doubles, each taken as exact; and the midpoints, rounded. */
void ball_matrix_set_doubles(arb_mat_t matrix, const double *values);
void ball_matrix_get_doubles(double *values, const arb_mat_t matrix);

/* The symmetric matrix with the lower triangle of `values`. */
void ball_matrix_set_symmetric(arb_mat_t matrix, const double *values);

/* Copies the block of `source` that starts at (row, column) and has the shape of `block`. */
void ball_matrix_get_block(arb_mat_t block, const arb_mat_t source, slong row, slong column);

/* left' right, and outer' inner outer. The output may be an operand. */
void ball_matrix_transposed_mul(arb_mat_t product, const arb_mat_t left, const arb_mat_t right,
                                slong prec);
void ball_matrix_congruence(arb_mat_t product, const arb_mat_t inner, const arb_mat_t outer,
                            slong prec);

/* tr(left' right). */
void ball_matrix_dot(arb_t dot, const arb_mat_t left, const arb_mat_t right, slong prec);

/* True only when proved; false implies nothing. */
bool ball_matrix_is_positive_definite(const arb_mat_t symmetric, slong prec);

/* Decided exactly, for a symmetric matrix. */
bool rational_matrix_is_semidefinite(const fmpq_mat_t symmetric);

/* As tight as `prec` and the radii allow, whether or not the eigenvalue is repeated, and exact for
 * an exact diagonal matrix. A matrix that is not finite gives a ball that is not finite. */
void ball_matrix_largest_eigenvalue(arb_t value, const arb_mat_t symmetric, slong prec);
void ball_matrix_smallest_eigenvalue(arb_t value, const arb_mat_t symmetric, slong prec);

void ball_matrix_spectral_norm(arb_t norm, const arb_mat_t matrix, slong prec);
void ball_matrix_frobenius_norm(arb_t norm, const arb_mat_t matrix, slong prec);

#endif
