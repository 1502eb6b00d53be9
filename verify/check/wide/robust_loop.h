/* One gain on every system of a wide model. docs/proofs/wide-domains.md has the proofs. */
#ifndef DRLQR_VERIFY_CHECK_WIDE_ROBUST_LOOP_H
#define DRLQR_VERIFY_CHECK_WIDE_ROBUST_LOOP_H

#include "src/base/budget.h"
#include "src/problem/wide/model.h"
#include "verify/check/system/ball_loop.h"

typedef struct {
    enclosure cost_mean;
    enclosure cost_range; /* holds J at every system */
    arb_mat_t
        gradient; /* holds the gradient at every system, so also its mean; may not be finite */
} robust_loop;

void robust_loop_init(robust_loop *result, int nx, int nu);
void robust_loop_clear(robust_loop *result);

/* True when the gain is proved to stabilize every system. False implies and sets nothing. */
bool robust_loop_solve(robust_loop *result, const wide_model *model, const ball_weights *weights,
                       const arb_mat_t gain, const budget *limits, slong prec);

#endif
