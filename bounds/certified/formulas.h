/* The formulas of the theorem for many small steps, written once. The same trees are searched in
 * doubles, proved in balls and checked symbolically. docs/proofs/small-steps.md has the theorem, in
 * these names. */
#ifndef DRLQR_BOUNDS_CERTIFIED_FORMULAS_H
#define DRLQR_BOUNDS_CERTIFIED_FORMULAS_H

#include "src/expr/expr.h"

typedef enum {
    CERTIFIED_L,
    CERTIFIED_MU,
    CERTIFIED_SIGMA2,
    CERTIFIED_G2, /* the square of G_bar */
    CERTIFIED_GAP,
    CERTIFIED_ROOM,
    CERTIFIED_EPS,
    CERTIFIED_GAMMA,
    CERTIFIED_ETA,
    CERTIFIED_N,
    CERTIFIED_M,
    CERTIFIED_H, /* from here on, formulas in the symbols before */
    CERTIFIED_CONTRACTION,
    CERTIFIED_COUPLING,
    CERTIFIED_PROXY,
    CERTIFIED_LAMBDA,
    CERTIFIED_TILT,
    CERTIFIED_GROWTH,
    CERTIFIED_NU,
    CERTIFIED_DECAY,
    CERTIFIED_WEIGHT,
    CERTIFIED_START,
    CERTIFIED_WEIGHT_SUM,
    CERTIFIED_RATE,
    CERTIFIED_FLOOR,
    CERTIFIED_MISS,
    CERTIFIED_LEAVE,
    CERTIFIED_SYMBOL_COUNT,
    CERTIFIED_INPUT_COUNT = CERTIFIED_H,
} certified_symbol;

/* An input has no source; a formula's source uses the names before it. */
typedef struct {
    const char *name, *source;
    bool transcendental;
} named_formula;

/* Binds each name to its tree, in which input i is variable i. With `rational`, a formula that is
 * not a rational function becomes the variable of its own number instead. */
void formulas_bind(expr_binding *bindings, expr_pool *pool, const named_formula *symbols, int count,
                   bool rational);
void certified_bind(expr_binding bindings[CERTIFIED_SYMBOL_COUNT], expr_pool *pool, bool rational);

#endif
