/* Costs on a box whose loops are proved stable, from the residuals of the witness's P and Sigma,
 *
 *     D = Q_K + F' P F - P   and   D' = Sigma_w + F Sigma F' - Sigma.
 *
 * The true cost-to-go is P + L(D), and the true cost is
 *
 *     tr(P Sigma_w) + tr(Sigma D) + tr(L(D) D').
 *
 * So a mean needs only the mean squares of the residuals, and errs by their product. */
#ifndef DRLQR_VERIFY_CHECK_SPARSE_COST_H
#define DRLQR_VERIFY_CHECK_SPARSE_COST_H

#include "verify/check/sparse/loop.h"

/* A bound that is NaN is unknown. */
typedef struct {
    box_loop *loop;
    double *reach;           /* the diagonal of a matrix u >= L(I) */
    double greatest_reach;   /* its largest entry */
    sparse_matrix *residual; /* D */
    spectrum covariance;     /* of the witness's Sigma */
    /* Root mean squares: of the spectral norm of D, and of the nuclear norm of u^½ D' u^½. For any
     * X, |tr(L(X) D')| is at most that nuclear norm times the spectral norm of X. */
    double cost_residual, covariance_residual;
    interval estimate, mean; /* of tr(P Sigma_w), and of the true cost */
} box_cost;

/* Sets the reach and D, which is all that the ceiling needs. */
void box_cost_init(box_cost *cost, box_loop *loop);
void box_cost_clear(box_cost *cost);

/* A new scalar that is at least the cost at every point. `slack` is about how far above it. */
sparse_matrix *box_cost_ceiling(double *slack, const box_cost *cost);

/* For a witness with a Sigma, sets the rest. The functions below need that. */
void box_cost_average(box_cost *cost);

/* The mean gradient in the user's coordinates, as a new constant. */
sparse_matrix *box_cost_gradient(box_cost *cost);

/* For a witness with a gain: at most the mean of each system's own optimal cost. It holds only if
 * the noise is semidefinite. */
double box_cost_floor(box_cost *cost);

#endif
