/* Quadratic lower bounds on the cost. For every stabilizing gain centre + Delta of a box, the
 * integral of J over some pieces is at least
 *
 *     constant + linear . delta + delta' bilinear delta + tr(Delta convex Delta'),
 *
 * for some coefficients within these intervals, of which `convex` is positive semidefinite. They
 * are integrated before they are bounded, so the gradients of different systems cancel. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_MINORANT_H
#define DRLQR_VERIFY_CHECK_GLOBAL_MINORANT_H

#include "verify/check/global/covariance.h"

typedef struct {
    int nx, gains, size;
    interval *constant; /* the first of all `size` intervals */
    interval *linear, *convex;
    interval *bilinear; /* NULL when there are too many gains for COVARIANCE_AFFINE */
} minorant;

/* Starts as zero, the integral over no piece. */
void minorant_init(minorant *sum, const working_frame *frame);
void minorant_clear(minorant *sum);
void minorant_zero(minorant *sum);
void minorant_add(minorant *sum, const minorant *term);

/* The minorant of a usable piece, from a proved bound. */
void minorant_set(minorant *term, poly_pool *pool, const theta_piece *piece, const gain_box *box,
                  const covariance_bound *bound);

/* That of any piece: zero for a definite cost, and otherwise unknown. */
void minorant_set_trivial(minorant *term, const working_frame *frame);

/* A lower bound on the box, or -INFINITY. */
double minorant_least(const minorant *sum, poly_pool *pool, const gain_box *box);

/* For a sum of COVARIANCE_NOISE terms about a box of radius 1, which holds for every Delta: a lower
 * bound, or -INFINITY, where some |Delta_i| is at least distances[i]; with NULL, everywhere. */
double minorant_beyond(const minorant *sum, const double *distances);

#endif
