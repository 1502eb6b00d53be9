/* How far the solution of X = F X F' + C moves when F = F0 + D ranges over a perturbation.
 *
 * X - X0 solves the same equation with the forcing D X0 F0' + F0 X0 D' + D X0 D' for C. If that
 * lies between -T and T, and G > 0 has G - F G F' > T for every D, then every F is stable and
 * -G <= X - X0 <= G. Neither C nor X0 need be definite. */
#ifndef DRLQR_VERIFY_CHECK_WIDE_DEVIATION_H
#define DRLQR_VERIFY_CHECK_WIDE_DEVIATION_H

#include "src/arith/perturbation.h"
#include "src/base/budget.h"
#include "src/lqr/loop.h"

typedef struct {
    const perturbation *spread;
    const arb_mat_struct *closed_loop, *solution; /* F0 and X0 */

    /* Guides, which cannot make a bound wrong: the nominal equation's solver, and positive definite
     * matrices near X0 and near the solution of the transposed equation. */
    const lqr_loop *loop;
    void (*solve)(double *matrix, const lqr_loop *loop);
    const double *near_solution, *near_adjoint;
} deviation_problem;

/* T, always; and a number b with |tr(X0 D' Y D)| <= b for the symmetric Y = `other`. */
void deviation_forcing(arb_mat_t forcing, mag_t curvature, const deviation_problem *problem,
                       const arb_mat_t other, slong prec);

/* Finds and proves a G for that T. False implies nothing. */
bool deviation_bound(arb_mat_t bound, const deviation_problem *problem, const arb_mat_t forcing,
                     const budget *limits, slong prec);

/* Its two halves. The proposal is G and the scales of a cover, in doubles. */
bool deviation_propose(double *bound, double *scales, const deviation_problem *problem,
                       const double *forcing, const budget *limits);
bool deviation_check(const arb_mat_t bound, const double *scales, const deviation_problem *problem,
                     const arb_mat_t forcing, slong prec);

/* The weight of R in tr(W (L + F0 X R X F0')), W the adjoint, kept positive definite. */
void deviation_right_weight(double *weight, const deviation_problem *problem, const double *x);

#endif
