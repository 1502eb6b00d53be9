/* Matrix expressions at a rational point, exactly. Derivatives come from truncated power series
 * and dlyap from a Kronecker system, so this shares no rule with the normal form. */
#ifndef DRLQR_IDENTITY_EXACT_POINT_H
#define DRLQR_IDENTITY_EXACT_POINT_H

#include "bounds/identity/matrix_tree.h"
#include "src/base/flint.h"

typedef struct {
    int nx, nu;
    fmpq_mat_t letters[LETTER_COUNT];
} exact_point;

/* Ex and Eu get their values; the other letters start at zero. */
void exact_point_init(exact_point *point, int nx, int nu);
void exact_point_clear(exact_point *point);

/* Gives `value`, which must be initialized, its shape too. False when a closed loop is not stable,
 * the shapes disagree at these sizes, or derivatives are mixed or nested more than twice. */
bool exact_evaluate(fmpq_mat_t value, const matrix_tree *tree, int root, const exact_point *point);

/* Whether every eigenvalue lies strictly inside the unit circle. */
bool exact_is_stable(const fmpq_mat_t loop);

/* Whether symmetric - I is positive semidefinite. */
bool exact_dominates_identity(const fmpq_mat_t symmetric);

#endif
