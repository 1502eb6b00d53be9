/* A scalar system with a starting gain, in balls: where the theorems themselves are put to the
 * test. One system has diam = 0, so it meets the heterogeneity bound, and its SGD is exact. */
#ifndef DRLQR_VERIFY_SEARCH_CLAIMS_THEOREMS_SCALAR_CASE_H
#define DRLQR_VERIFY_SEARCH_CLAIMS_THEOREMS_SCALAR_CASE_H

#include "bounds/formulas.h"
#include "bounds/identity/exact_point.h"
#include "src/base/precision.h"
#include "src/base/random.h"
#include "verify/check/system/ball_loop.h"

typedef struct {
    exact_point point;
    ball_weights weights;
    arb_mat_t theta, gain;
    ball_loop loop;  /* at `gain` */
    arb_ptr symbols; /* of the system at K0, with J0, J_star, gap and the like */
    arb_ptr best_gain;
    expr_pool *pool;
} scalar_case;

/* With S = 0. Each entry stands for its nearest decimal of 12 digits. */
typedef struct {
    double a, b, q, r, noise;
} scalar_system;

void scalar_case_init_with(scalar_case *trial, const scalar_system *system);

/* Draws a system with short decimal entries, Q, R, Sigma_w >= 1 and S = 0. */
void scalar_case_init(scalar_case *trial, random_stream *stream);
void scalar_case_clear(scalar_case *trial);

/* Makes K0 the optimal gain plus `offset`, to `digits` digits. False unless that is proved to
 * stabilize with a positive gap, and to cost at most 8 J_star. */
bool scalar_case_start(scalar_case *trial, double offset, int digits);

/* Finds a short K0 that is proved to lie in the paper's set S. False when it finds none. */
bool scalar_case_start_near(scalar_case *trial, random_stream *stream);

/* A formula, or text over the same symbols, at this case's values. */
void scalar_case_evaluate(arb_t value, const scalar_case *trial, const char *source);
void scalar_case_formula(arb_t value, const scalar_case *trial, formula which, edition version);

/* Sets the symbols from J_best to L_cost that a run needs, and J to the edition's cost bound. */
void scalar_case_constants(scalar_case *trial, edition version);

/* Takes one gradient step. False unless the new gain is proved to stabilize. */
bool scalar_case_descend(scalar_case *trial, const arb_t eta);

/* Where J(K, theta) is that of `trial->loop`: the gradient, and the most that S allows of it. */
void scalar_case_gradient(arb_t norm, arb_t allowed, const scalar_case *trial);

#endif
