/* The derivations, as data for the checker. None of it is trusted but the definitions, premises
 * and citations, and that the last statement of each says what its claim does. */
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

enum { DERIVATION_MAX_PARTS = 14 };

typedef struct {
    const char *id;
    const char *statement; /* f stands for the formula */
    formula stated;        /* FORMULA_COUNT if there is none */
    bool printed, repaired;
    script_part parts[DERIVATION_MAX_PARTS];
    const char *const *uses; /* claims whose repairs are premises here; may be NULL */
    const char *gap;         /* in place of parts: the step that nobody has supplied */
} derivation;

extern const derivation derivations[];
extern const int derivation_count;

/* NULL if there is none. */
const derivation *derivation_find(const char *id, edition version);

/* The ways to set up a derivation; a formula is proved if one of them goes through. */
typedef struct {
    bool dominating; /* the cost matrix and Sigma_w dominate I */
    bool small_loop; /* bound A - B K by ||[A B]|| rather than by the Lyapunov equations */
} derivation_setup;

/* Appends the statements, then a NULL that is not counted. */
void derivation_expand(proof_lines *statements, const derivation *source, derivation_setup setup);

/* setting.c. derivation_expand swaps each of the first two for its other form. */
extern script definite_floors, dominating_floors, contracting_loop, small_loop;
extern script shared_data, one_system, gain_direction, slope, gain_derivative;

/* useful.c */
extern script coercivity_steps, useful_P, useful_Sigma, useful_gain, block_norm, useful_E, useful_H,
    useful_cross, useful_dlyap;

/* gain.c */
extern script smoothness_steps, gradient_bound_steps, moved_gain, radius_steps,
    cost_lipschitz_steps, approximate_dominance_steps, annealing_growth_steps;

/* systems.c */
extern script system_difference, cost_to_go_drift, gradient_lipschitz_steps;

/* convergence.c */
extern script deviation_steps, variance_steps, tail_symbols, one_step_tail, every_step_tail,
    bernstein_steps, step_symbols, exact_contraction, inexact_contraction, step_count_steps,
    decomposition_steps, degraded_steps, tolerance_steps, annealing_rounds_steps, theorem_steps;

#endif
