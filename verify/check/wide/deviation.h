/* How far the solution of X = F X F' + C moves when F = F0 + D ranges over a perturbation.
 *
 * X - X0 solves the same equation with the forcing D X0 F0' + F0 X0 D' + D X0 D' for C. If that
 * lies between -T and T, and G > 0 has G - F G F' > T for every D, then every F is stable and
 * -G <= X - X0 <= G. Neither C nor X0 need be definite. */
#ifndef DRLQR_VERIFY_CHECK_WIDE_DEVIATION_H
#define DRLQR_VERIFY_CHECK_WIDE_DEVIATION_H

#include "src/arith/perturbation.h"

typedef struct {
    const perturbation *spread;
    const arb_mat_struct *closed_loop, *solution; /* F0 and X0 */
} deviation_problem;

/* T, from the scales of a cover; and a number b with |tr(X0 D' Y D)| <= b for the symmetric
 * Y = `other`. */
void deviation_forcing(arb_mat_t forcing, mag_t curvature, const deviation_problem *problem,
                       const double *scales, const arb_mat_t other, slong prec);

/* True when the symmetric `bound` is proved to be such a G, by the cover with these scales. */
bool deviation_check(const arb_mat_t bound, const double *scales, const deviation_problem *problem,
                     const arb_mat_t forcing, slong prec);

#endif
