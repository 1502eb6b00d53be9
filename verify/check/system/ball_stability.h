/* Whether all eigenvalues lie strictly inside the unit circle. */
#ifndef DRLQR_VERIFY_CHECK_SYSTEM_BALL_STABILITY_H
#define DRLQR_VERIFY_CHECK_SYSTEM_BALL_STABILITY_H

#include "src/base/verdict.h"
#include "src/problem/instance.h"

/* Proved: every matrix in the ball is stable. Refuted: none is. An eigenvalue on the circle is
 * refuted when the matrix is exact. Repeated and defective eigenvalues need no care. */
verdict ball_stability(const arb_mat_t closed_loop, slong prec);

/* The second half of that alone: true only when no matrix in the ball is stable. */
bool ball_is_unstable(const arb_mat_t closed_loop, slong prec);

/* Exact. Undecided only when the numbers are too long to afford. */
verdict rational_stability(const fmpq_mat_t closed_loop);

/* The verdict on A - B K at a point of Theta (see domain.h); undecided for a point not proved to
 * lie there. A NULL gain stands for the instance's K0, as exact as it was written. It raises the
 * precision as needed, and decides an eigenvalue on the circle where the data are rational. */
verdict point_stability(const drlqr_instance *instance, const double *point, const arb_mat_t gain,
                        slong prec);

/* The exact entries of a matrix of balls. False unless all radii are zero. */
bool ball_matrix_get_rationals(fmpq_mat_t rationals, const arb_mat_t matrix);

#endif
