/* The derivations, as data for the checker. None of it is trusted but the definitions, premises,
 * citations, arguments and uses of lemmas, and that the last statement of each says what its claim
 * does. */
#ifndef DRLQR_BOUNDS_DERIVATIONS_DERIVATIONS_H
#define DRLQR_BOUNDS_DERIVATIONS_DERIVATIONS_H

#include <stddef.h>

#include "bounds/proof/proof.h"

/* Statements, ending with NULL. */
typedef const char *const script[];

/* A script with each '#' replaced by `index`, so that it can serve for two systems. */
typedef struct {
    const char *const *statements;
    const char *index;
} script_part;

enum { DERIVATION_MAX_PARTS = 18 };

typedef struct {
    const char *id;
    const char *statement; /* f stands for the formula */
    formula stated;        /* FORMULA_COUNT if there is none */
    bool printed, repaired;
    script_part parts[DERIVATION_MAX_PARTS];
    const char *gap; /* in place of parts: the step that nobody has supplied */
} derivation;

extern const derivation derivations[];
extern const int derivation_count;

/* NULL if there is none. */
const derivation *derivation_find(const char *id, edition version);

/* The ways to set up a derivation, as bits. Each swaps a script for its other form,
 * and a formula is proved if any setup goes through. */
typedef enum {
    SETUP_SMALL_LOOP = 1,    /* bound A - B K through ||[A B]|| */
    SETUP_GAIN_SLOPE = 2,    /* bound E through ||K|| */
    SETUP_DOMINATING = 4,    /* assume that the cost matrix and Sigma_w dominate I */
    SETUP_SHARP_FLOOR = 8,   /* relate J to K_norm and w_trace */
    SETUP_SHARP_RADIUS = 16, /* compare with the largest radius that the derivation reaches */
    SETUP_UNIT_RADIUS = 32,  /* with that radius at q = w = 1 */
} derivation_setup;

/* The bits that make a difference to this derivation. */
unsigned derivation_options(const derivation *source);

/* Appends the statements, then a NULL that is not counted. */
void derivation_expand(proof_lines *statements, const derivation *source, unsigned setup);

#define CONTINUATION                                                                               \
    "use radius -- so that the gains that stabilize Theta form an open set",                       \
        ("argue -- Continuation: a step never leaves the sublevel set, since Taylor's bound "      \
         "holds up "                                                                               \
         "to the first point of exit and lies strictly below the level there.")

/* setting.c */
extern script definite_floors, dominating_floors, cost_floor, sharp_cost_floor, contracting_loop,
    small_loop, slope_by_cost, slope_by_gain;
extern script shared_data, one_system, cauchy_schwarz, gain_direction, slope, slope_by_gradient,
    gain_derivative;

/* useful.c */
extern script coercivity_steps, useful_P, useful_Sigma, useful_gain, block_norm, useful_E, useful_H,
    useful_cross, useful_dlyap;

/* gain.c */
extern script smoothness_steps, gradient_bound_steps, moved_gain, radius_steps, within_plain_radius,
    within_sharp_radius, within_unit_radius, cost_lipschitz_steps, printed_slope_steps,
    approximate_dominance_steps, annealing_growth_steps;

/* systems.c */
extern script transfer_steps, system_difference, cost_to_go_drift, gradient_lipschitz_steps,
    residual_spread_steps;

/* dominance.c */
extern script second_gain, covariance_shift_steps, means_over_systems, sublevel_dominance_steps,
    small_excess, own_direction, slope_by_excess, hessian_error_steps, local_dominance_steps,
    curvature_steps;

/* narrow.c */
extern script narrow_optimum_steps, narrow_domain, boundedness_steps, near_gap_steps, near_optimum,
    dominance_in_set_steps, printed_symbols, smoothness_in_set_steps, invariance_steps,
    small_errors_steps, printed_constants_steps, largest_step_symbols, largest_step_contraction;

/* convergence.c */
extern script deviation_steps, variance_steps, tail_symbols, one_step_tail, every_step_tail,
    bernstein_steps, descent_step, exact_steps, inexact_steps, contraction, step_count_steps,
    decomposition_steps, degraded_steps, tolerance_steps, annealing_rounds_steps, theorem_steps;

#endif
