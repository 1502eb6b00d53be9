/* The values of the formulas for one instance.
 *
 * Each result encloses the formula's value at every point of the input enclosures, however wide or
 * infinite those are. That says nothing of whether the formula is a true bound. */
#ifndef DRLQR_BOUNDS_CONSTANTS_H
#define DRLQR_BOUNDS_CONSTANTS_H

#include "bounds/formulas.h"
#include "src/base/enclosure.h"

/* All in the user's units. A field left as bound_inputs_init made it claims nothing. */
typedef struct {
    int nx, nu;
    enclosure J0, J0_max, J_star, J_lqr_max, theta_bar, B_bar, diam;
    enclosure q, q_bar, q_state, w, w_trace, R_norm, K_norm;
    enclosure eps, delta;
    /* The cost matrix and Sigma_w times these dominate I. Both start as 1. */
    enclosure cost_scale, noise_scale;

    /* For the guard radius alone, and optional. F_bar, the supremum of ||A - B K0||, sharpens its
     * lower end. J(K0, theta), ||B|| and ||A - B K0|| on any one system sharpen its upper end. */
    enclosure F_bar, probe_J, probe_B, probe_F;
    /* For the annealing bound alone: the largest discount with J_DR(0, gamma) <= 8 nx. */
    enclosure gamma0;
} bound_inputs;

void bound_inputs_init(bound_inputs *inputs);
void bound_inputs_clear(bound_inputs *inputs);

/* Of the scaled problem, whose costs, gradients and Hessians are `scale` times the user's. Gains,
 * systems and counts are the same in both. */
typedef struct {
    edition version;
    enclosure scale; /* cost_scale times noise_scale */
    /* By formula, up to FORMULA_ANNEAL_ROUNDS, at the largest step and with counts not rounded.
     * The first CONSTANT_COUNT are the constants of Theorem 2. */
    enclosure values[FORMULA_ANNEAL_ROUNDS + 1];
    enclosure symbols[SYMBOL_COUNT]; /* what they were evaluated at */
} bound_constants;

void bound_constants_init(bound_constants *constants);
void bound_constants_clear(bound_constants *constants);

void bound_constants_evaluate(bound_constants *constants, const bound_inputs *inputs,
                              edition version, slong prec);

/* Whether diam is proved to be at most this edition's diam_allowed. Otherwise the repaired constant
 * of gradient dominance does not exist, and the paper's stands in for it, unproved. */
bool bound_is_narrow(const bound_constants *constants);

/* The constants of the same instance in another edition, or a copy. `target` may be `source`. */
void bound_constants_convert(bound_constants *target, const bound_constants *source,
                             edition version, slong prec);

/* One formula at SYMBOL_COUNT enclosures, for a gain other than K0, say. */
void formula_enclose(enclosure *value, formula which, edition version, const enclosure *symbols,
                     slong prec);

#endif
