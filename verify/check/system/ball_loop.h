/* One system under one gain, in balls. Every result holds for each theta and gain in their balls.
 * Radii are amplified by the conditioning of the loop, so these suit thin balls. */
#ifndef DRLQR_VERIFY_CHECK_SYSTEM_BALL_LOOP_H
#define DRLQR_VERIFY_CHECK_SYSTEM_BALL_LOOP_H

#include "src/arith/ball_lyapunov.h"
#include "src/base/enclosure.h"
#include "verify/check/system/ball_stability.h"

typedef struct {
    int nx, nu;
    arb_mat_t cost;  /* [Q S; S' R] */
    arb_mat_t noise; /* Sigma_w */
} ball_weights;

/* The instance's weights; or zeros, for the caller to fill in with symmetric matrices. */
void ball_weights_init(ball_weights *weights, const drlqr_instance *instance, slong prec);
void ball_weights_init_zero(ball_weights *weights, int nx, int nu);
void ball_weights_clear(ball_weights *weights);

/* Whether the instance's cost, or noise, is proved positive semidefinite exactly as written. */
bool cost_is_semidefinite(const drlqr_instance *instance);
bool noise_is_semidefinite(const drlqr_instance *instance);

/* Initializes `balls` to the gain, or for NULL to the instance's K0. */
void ball_gain_init(arb_mat_t balls, const drlqr_instance *instance, const arb_mat_struct *gain,
                    slong prec);

/* [I; -K], and F = A - B K. */
void ball_feedback(arb_mat_t feedback, const arb_mat_t gain);
void ball_closed_loop(arb_mat_t closed_loop, const arb_mat_t theta, const arb_mat_t gain,
                      slong prec);

/* Results and workspace, for one thread. */
typedef struct {
    const ball_weights *weights;
    arb_mat_t input;       /* B */
    arb_mat_t closed_loop; /* F = A - B K */
    arb_mat_t stage_cost;  /* Q_K = [I; -K]' cost [I; -K] */
    arb_mat_t cost_to_go;  /* P = F' P F + Q_K */
    arb_mat_t covariance;  /* Sigma = F Sigma F' + Sigma_w */
    arb_mat_t curvature;   /* H = R + B' P B */
    arb_mat_t residual;    /* E = H K - B' P A - S' */
    arb_mat_t gradient;    /* 2 E Sigma */
    arb_t cost;            /* tr(P Sigma_w) */
    /* For ball_lyapunov_solve: X = F' X F + C, and X = F X F' + C. */
    ball_lyapunov cost_equation, covariance_equation;
} ball_loop;

void ball_loop_init(ball_loop *loop, const ball_weights *weights);
void ball_loop_clear(ball_loop *loop);

/* The verdict of ball_stability on F. Unless it is proved, only input, closed_loop and stage_cost
 * are set, and the cost is not finite. The weights need not be definite. */
verdict ball_loop_solve(ball_loop *loop, const arb_mat_t theta, const arb_mat_t gain, slong prec);

/* The same in half the time, without covariance, covariance_equation and gradient. */
verdict ball_loop_solve_cost(ball_loop *loop, const arb_mat_t theta, const arb_mat_t gain,
                             slong prec);

/* After ball_loop_solve has proved stability: the Hessian of J applied to a direction shaped like
 * the gain. `image` is not `direction`. */
void ball_loop_hessian_apply(arb_mat_t image, const ball_loop *loop, const arb_mat_t direction,
                             slong prec);

#endif
