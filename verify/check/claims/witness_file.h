/* A counterexample as an instance file. */
#ifndef DRLQR_VERIFY_CHECK_CLAIMS_WITNESS_FILE_H
#define DRLQR_VERIFY_CHECK_CLAIMS_WITNESS_FILE_H

#include "bounds/identity/exact_point.h"
#include "src/base/decimal.h"

/* The rational that a decimal spells, or zero for "inf" and "nan". */
void rational_of_decimal(fmpq_t value, decimal digits);

/* Exactly: as a decimal where there is one, else as a quotient. */
void append_rational(text *out, const fmpq_t value);
void append_rational_matrix(text *out, const fmpq_mat_t matrix);

/* Appends "dK = [[1]]" and so on for the directions, and g, that the tree has. */
void append_directions(text *out, const exact_point *point, const matrix_tree *tree);

/* YAML for the point's system, weights and gain, headed by `comment`. Given `far_end`, the scalar
 * A is uniform between its own value and that one. The caller frees it. */
char *witness_file(const exact_point *point, const fmpq *far_end, const char *id,
                   const char *comment);

#endif
