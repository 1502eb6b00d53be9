/* One gain on every system of a wide model. docs/proofs/wide-domains.md has the proofs. */
#ifndef DRLQR_VERIFY_CHECK_WIDE_ROBUST_LOOP_H
#define DRLQR_VERIFY_CHECK_WIDE_ROBUST_LOOP_H

#include "src/problem/wide/model.h"
#include "verify/check/proof/findings.h"
#include "verify/check/system/ball_loop.h"
#include "verify/check/wide/deviation.h"

typedef struct {
    enclosure cost_mean;
    enclosure cost_range; /* holds J at every system */
    arb_mat_t
        gradient; /* holds the gradient at every system, so also its mean; may not be finite */
} robust_loop;

void robust_loop_init(robust_loop *result, int nx, int nu);
void robust_loop_clear(robust_loop *result);

/* The two matrices whose deviation is bounded: Sigma and P. */
typedef enum { SIDE_COVARIANCE, SIDE_VALUE, SIDE_COUNT } robust_side;

/* The nominal loop, and how far Sigma and P move from it. It points into itself. */
typedef struct {
    const wide_model *model;
    ball_loop nominal;
    bool solved;          /* the nominal loop is proved stable; the steps below need that */
    arb_mat_t feedback;   /* [I; -K] */
    arb_mat_t transposed; /* F0' */
    perturbation spread, transposed_spread; /* of F, and of F' */
    deviation_problem problems[SIDE_COUNT];
    arb_mat_t forcing[SIDE_COUNT], bound[SIDE_COUNT]; /* T and G, not finite until known */
    bool bounded[SIDE_COUNT];
    mag_t curvature; /* bounds |tr(Sigma0 D' P0 D)| */
    slong prec;
} robust_analysis;

void robust_analysis_init(robust_analysis *state, const wide_model *model,
                          const ball_weights *weights, const arb_mat_t gain, slong prec);
void robust_analysis_clear(robust_analysis *state);

/* The steps of the check, each with its witness. Call each at most once for a side, in this order.
 * Only the lower triangle of `bound` is read. */
void robust_set_forcing(robust_analysis *state, robust_side side, const double *scales);
bool robust_check_bound(robust_analysis *state, robust_side side, const double *bound,
                        const double *scales);

/* True when the gain is proved to stabilize every system. False implies and sets nothing. */
bool robust_conclude(robust_loop *result, const robust_analysis *state);

/* Narrows the findings by a result that was concluded. */
void robust_loop_narrow(gain_findings *findings, const robust_loop *result);

#endif
