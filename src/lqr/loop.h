/* One system under one gain, in doubles, through SLICOT. Proposes; proves nothing. */
#ifndef DRLQR_LQR_LOOP_H
#define DRLQR_LQR_LOOP_H

#include "src/problem/instance.h"

typedef struct {
    int nx, nu;
    double *cost;  /* [Q S; S' R] */
    double *noise; /* Sigma_w */
} lqr_weights;

void lqr_weights_init(lqr_weights *weights, const drlqr_instance *instance);
void lqr_weights_clear(lqr_weights *weights);

/* Results and workspace, for one thread. */
typedef struct {
    const lqr_weights *weights;
    double *input;       /* B */
    double *closed_loop; /* F = A - B K */
    double *cost_to_go;  /* P = F' P F + [I; -K]' cost [I; -K] */
    double *covariance;  /* Sigma = F Sigma F' + Sigma_w */
    double *curvature;   /* H = R + B' P B */
    double *residual;    /* E = H K - B' P A - S' */
    double *gradient;    /* 2 E Sigma */
    double cost;         /* tr(P Sigma_w); INFINITY when unstable */
    double spectral_radius;
    struct lqr_workspace *workspace;
} lqr_loop;

void lqr_loop_init(lqr_loop *loop, const lqr_weights *weights);
void lqr_loop_clear(lqr_loop *loop);

/* False when F is not stable; then only input, closed_loop, cost and spectral_radius are set. */
bool lqr_loop_solve(lqr_loop *loop, const double *theta, const double *gain);

/* After a successful solve: X = F' X F + C, and X = F X F' + C, in place for symmetric C. */
void lqr_loop_lyapunov_cost(double *matrix, const lqr_loop *loop);
void lqr_loop_lyapunov_covariance(double *matrix, const lqr_loop *loop);

/* After a successful solve: the Hessian of J applied to a direction shaped like the gain, and the
 * whole Hessian, of order nu * nx. */
void lqr_loop_hessian_apply(double *image, const lqr_loop *loop, const double *direction);
void lqr_loop_hessian(double *hessian, const lqr_loop *loop);

/* Over u, a quadratic form in (x, u) is stationary at u = -gain x, where it is x' value x. */
bool lqr_minimize_form(double *gain, double *value, const double *form, int nx, int nu);

/* The system's own optimal gain and Riccati solution; either may be NULL. False when there is no
 * stabilizing solution. */
bool lqr_optimal(double *gain, double *cost_to_go, const lqr_weights *weights, const double *theta);

#endif
