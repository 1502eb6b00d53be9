/* How far a stabilizing gain's P lies above the optimal P*.
 *
 * Let Y - F' Y F >= W as in ball_lyapunov.h, and X = P - s Y. In the coordinates (x, u + K x) the
 * form cost + theta' X theta - diag(X, 0) is at least
 *
 *     [ s W                  -(E + s B' Y F)' ]
 *     [ -(E + s B' Y F)      H - s B' Y B     ].
 *
 * Where that is positive definite, every stabilizing gain has a P above X. */
#ifndef DRLQR_VERIFY_CHECK_SYSTEM_RICCATI_H
#define DRLQR_VERIFY_CHECK_SYSTEM_RICCATI_H

#include "verify/check/system/ball_loop.h"

typedef struct {
    arb_mat_t residual, curvature; /* E and H */
    arb_mat_t coupling, reach;     /* B' Y F and B' Y B */
    const slong *units;            /* W */
} riccati_terms;

void riccati_terms_init(riccati_terms *terms, int nx, int nu, const slong *units);
void riccati_terms_clear(riccati_terms *terms);

/* Sets coupling and reach from B, Y and F. */
void riccati_terms_couple(riccati_terms *terms, const arb_mat_t input, const arb_mat_t certificate,
                          const arb_mat_t closed_loop, slong prec);

/* Finds an s with P - s Y <= P* <= P for all terms in the balls. False implies nothing. */
bool riccati_gap(mag_t gap, const riccati_terms *terms, slong prec);

/* Encloses the system's own optimal cost tr(P* Sigma_w), where P* is the infimum of P over
 * stabilizing gains. When Sigma_w >= 0, no gain costs less. The witness is a gain near the optimal
 * one, which Newton's steps refine. False, with (-inf, inf), implies nothing. */
bool riccati_optimal_cost(enclosure *cost, const ball_weights *weights, const arb_mat_t theta,
                          const double *near_gain, slong prec);

#endif
