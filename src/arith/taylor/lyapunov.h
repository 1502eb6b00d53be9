/* The equation X = F' X F + C on a whole cell, by the residual bound of ball_lyapunov.h with
 * polynomials for X and Y. */
#ifndef DRLQR_ARITH_TAYLOR_LYAPUNOV_H
#define DRLQR_ARITH_TAYLOR_LYAPUNOV_H

#include "src/arith/ball_lyapunov.h"
#include "src/arith/taylor/model.h"

typedef struct {
    const taylor_model *closed_loop; /* F, which the caller keeps */
    ball_lyapunov centre;            /* at u = 0; it fixes W */
    taylor_model certificate;        /* Y, with no remainder */
    arb_mat_t certificate_range;
} taylor_lyapunov;

void taylor_lyapunov_init(taylor_lyapunov *equation, const taylor_model *closed_loop);
void taylor_lyapunov_clear(taylor_lyapunov *equation);

/* Readies taylor_lyapunov_approximate. False when F is not found stable at u = 0. The diagonal of
 * `hint`, a typical C, tells the units of the states. */
bool taylor_lyapunov_prepare(taylor_lyapunov *equation, const taylor_model *hint, slong prec);

/* Replaces C by a symmetric polynomial near X. Proves nothing. */
void taylor_lyapunov_approximate(taylor_model *matrix, const taylor_lyapunov *equation, slong prec);

/* After a successful prepare: true when F is proved stable on the whole cell. */
bool taylor_lyapunov_certify(taylor_lyapunov *equation, slong prec);

/* After a successful certify: encloses X for a symmetric C, spending no effort below a relative
 * error of 2^-bits. `solution` is not `right`. */
void taylor_lyapunov_solve(taylor_model *solution, const taylor_lyapunov *equation,
                           const taylor_model *right, slong bits, slong prec);

/* Widens a model so that it also encloses whatever lies within `size` Y of it. */
void taylor_lyapunov_widen(taylor_model *model, const taylor_lyapunov *equation, const mag_t size);

#endif
