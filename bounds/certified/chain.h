/* The theorem for few large steps, applied to constants. It follows a ball that holds the iterate
 * along a chain of anchors, the gains at which constants are proved. docs/proofs/chain.md has the
 * theorem, in these names. Norms are those in which the update is a plain gradient step. */
#ifndef DRLQR_BOUNDS_CERTIFIED_CHAIN_H
#define DRLQR_BOUNDS_CERTIFIED_CHAIN_H

#include "src/arith/interval.h"
#include "src/expr/expr.h"

enum { MAX_ANCHORS = 24, MAX_CHAIN_STEPS = 1000 };

typedef enum {
    CHAIN_LOOP_GAIN, /* first the constants of an anchor; all but the curvature are upper bounds */
    CHAIN_CURVATURE,
    CHAIN_SMOOTHNESS,
    CHAIN_THIRD, /* bounds the third derivative */
    CHAIN_SIGMA,
    CHAIN_SIGMA_SLOPE,
    CHAIN_DEVIATION,
    CHAIN_DEVIATION_SLOPE,
    CHAIN_OFFSET, /* then the ball: how far its centre may be from the anchor, and its radius */
    CHAIN_RADIUS,
    CHAIN_ETA,
    CHAIN_N,
    CHAIN_M,
    CHAIN_DELTA,
    CHAIN_REACH, /* from here on, formulas in the symbols before */
    CHAIN_MARGIN,
    CHAIN_BEND,
    CHAIN_DRIFT,
    CHAIN_CONTRACTION,
    CHAIN_SPREAD,
    CHAIN_RANGE,
    CHAIN_LOG,
    CHAIN_SHIFT,
    CHAIN_ROOT,
    CHAIN_NOISE,
    CHAIN_NEXT,
    CHAIN_GAP,
    CHAIN_CONVEXITY,
    CHAIN_WALL,
    CHAIN_SYMBOL_COUNT,
    CHAIN_CONSTANT_COUNT = CHAIN_OFFSET,
    CHAIN_INPUT_COUNT = CHAIN_REACH,
} chain_symbol;

/* At 0, the second derivative of a system's majorant is s2 (x gamma^2 D + y gamma e + z h) for
 * these x, y and z, and the third is gamma times the like. */
#define MAJORANT_SECOND 6, 8, 2
#define MAJORANT_THIRD 24, 36, 12

/* As certified_bind in formulas.h. */
void chain_bind(expr_binding bindings[CHAIN_SYMBOL_COUNT], expr_pool *pool, bool rational);

typedef struct {
    double constants[CHAIN_CONSTANT_COUNT];
    interval cost, slope; /* J_DR there, and the norm of its gradient */
    double miss; /* bounds how far a noise-free step from the anchor before ends from this one */
} chain_anchor;

/* The first anchor is K0. The misses hold for every step size in `eta`. */
typedef struct {
    chain_anchor anchors[MAX_ANCHORS];
    int count;
    interval eta;
} anchor_chain;

/* A local minimizer of J_DR: the only one within `distance` of the last anchor. */
typedef struct {
    double distance;
    interval cost;
} chain_minimizer;

/* False, with no claim, unless there is proved to be one. */
bool chain_find_minimizer(chain_minimizer *found, const anchor_chain *chain);

/* True only if noise-free steps from K0 stabilize throughout, and end in a ball that holds that
 * minimizer and on which J_DR is strictly convex. */
bool chain_leads_to_minimizer(const anchor_chain *chain);

/* Except with probability delta, N steps on batches of M stabilize throughout and end at most this
 * far above the cost of that minimizer. INFINITY when a hypothesis is not proved. */
double chain_gap(const anchor_chain *chain, double steps, double batch, double delta);

#endif
