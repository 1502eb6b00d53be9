/* The equation X = F' X F + C in balls: an approximate solution, and a bound from its residual.
 *
 * Let W be diagonal and positive. If Y > 0 and Y - F' Y F >= W, then F is stable, and a residual
 * between -r W and r W leaves an error between -r Y and r Y. */
#ifndef DRLQR_ARITH_BALL_LYAPUNOV_H
#define DRLQR_ARITH_BALL_LYAPUNOV_H

#include "src/arith/doubling.h"

typedef struct {
    arb_mat_t closed_loop; /* F */
    arb_mat_t certificate; /* Y, exact */
    slong *units;          /* W = diag(4^units) */
    doubling solver;
} ball_lyapunov;

void ball_lyapunov_init(ball_lyapunov *equation, slong n);
void ball_lyapunov_clear(ball_lyapunov *equation);

/* True when every matrix in the ball is proved stable; false implies nothing. The diagonal of
 * `hint`, a typical C or NULL, tells the units of the states. */
bool ball_lyapunov_prepare(ball_lyapunov *equation, const arb_mat_t closed_loop,
                           const arb_mat_t hint, slong prec);

/* After a successful prepare: encloses X for every F and symmetric C. They may be one matrix. */
void ball_lyapunov_solve(arb_mat_t solution, const ball_lyapunov *equation, const arb_mat_t right,
                         slong prec);

/* The pieces of that proof, which Taylor models share. */

/* Sets `weight` to 2 W: aiming Y at that leaves W of room for its residual. */
void lyapunov_certificate_target(arb_mat_t weight, const slong *units);

/* An r with -r W <= D <= r W for every symmetric D in the ball; infinite if it is not finite. */
void lyapunov_residual_size(mag_t size, const arb_mat_t residual, const slong *units);

/* Widens entry (i, j) by r sqrt(Y_ii Y_jj), for every Y in the ball. */
void lyapunov_add_error(arb_mat_t solution, const mag_t size, const arb_mat_t certificate);

#endif
