/* The systems of a cell under a gain, which may itself vary over the cell. Names are those of
 * ball_loop.h, and `bits` is as in taylor_lyapunov_solve. */
#ifndef DRLQR_VERIFY_CHECK_CELLS_LOOP_H
#define DRLQR_VERIFY_CHECK_CELLS_LOOP_H

#include "src/arith/taylor/lyapunov.h"
#include "verify/check/system/ball_loop.h"

/* It points into itself, so it cannot be copied. */
typedef struct {
    const ball_weights *weights;
    taylor_model theta, gain; /* for the caller to set */
    taylor_model feedback;    /* [I; -K] */
    taylor_model closed_loop, stage_cost, cost_to_go;
    taylor_lyapunov equation;
} taylor_loop;

void taylor_loop_init(taylor_loop *loop, const ball_weights *weights, const taylor_basis *basis);
void taylor_loop_clear(taylor_loop *loop);

/* True when the loop is proved stable on the whole cell; false implies nothing. */
bool taylor_loop_certify(taylor_loop *loop, slong prec);

/* After a successful certify: sets cost_to_go, and encloses J in a 1 by 1 model. */
void taylor_loop_cost(taylor_model *cost, taylor_loop *loop, slong bits, slong prec);

/* After taylor_loop_cost. False implies nothing. */
bool taylor_loop_gradient(taylor_model *gradient, const taylor_loop *loop, slong bits, slong prec);

typedef enum {
    OPTIMUM_ENCLOSED,
    OPTIMUM_UNVERIFIED, /* a smaller cell may succeed */
    OPTIMUM_NOT_FOUND,  /* not even for the system at the centre; this proves nothing */
} optimum_outcome;

/* From theta, and a gain near the optimal one at the cell's centre: expands each system's optimal
 * gain by Newton's steps, and encloses the optimal cost as riccati_optimal_cost defines it. */
optimum_outcome taylor_loop_optimal_cost(taylor_model *cost, taylor_loop *loop,
                                         const double *centre_gain, slong bits, slong prec);

#endif
