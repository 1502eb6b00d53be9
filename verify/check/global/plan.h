/* A plan divides Theta into pieces and gives each a recipe. Replaying it bounds the cost on a box.
 *
 * It is written in base-64 digits. For each root piece in turn comes either 32 + axis, followed by
 * the plans of the two halves, or a recipe: 0 for COVARIANCE_NOISE, or else 1 + degree (constant)
 * or 16 + degree (affine), then two digits each for the discount and the drain. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_PLAN_H
#define DRLQR_VERIFY_CHECK_GLOBAL_PLAN_H

#include "verify/check/global/minorant.h"

enum { PLAN_MAX_CELLS = 1024, PLAN_STEP_DIGITS = 6 };

typedef struct {
    const theta_piece *piece;
    covariance_recipe recipe;
} plan_step;

/* One thread's means to replay plans. */
typedef struct {
    piece_atlas *atlas;
    const working_frame *frame;
    const budget *limits;
    poly_pool pool;
    minorant sum, term;
    plan_step *steps;
    int step_count, capacity;
    double *centre, *radius;
    gain_box box;
} box_prover;

void prover_init(box_prover *prover, piece_atlas *atlas, const budget *limits);
void prover_clear(box_prover *prover);

/* The most steps that a plan may have. */
int plan_capacity(const piece_atlas *atlas);

/* One COVARIANCE_NOISE step for each root. The caller frees it. */
char *plan_coarsest(const piece_atlas *atlas);

/* The value of a digit or -1, and the reverse. */
int plan_digit_value(char digit);
char plan_digit(int value);

/* Sets `steps`, whose pieces then partition Theta. False for a malformed plan, and when the budget
 * runs out. */
bool plan_read(box_prover *prover, const char *plan);

/* Appends one step, after the halvings that first lead to it. */
void plan_append(text *plan, const plan_step *step);

/* Sets `box` to contain these intervals; or to their centre, with radius 1. */
void prover_set_box(box_prover *prover, const interval *box);
void prover_set_unit_box(box_prover *prover, const interval *box);

/* Sets `term` for one step, if proved. */
covariance_outcome prover_step(minorant *term, covariance_bound *bound, box_prover *prover,
                               const plan_step *step);

/* A lower bound on J_DR over the box; -INFINITY when any part of the plan fails. It also
 * takes the plans of unstable.h, which prove an infinite cost. */
double plan_bound(box_prover *prover, const char *plan, const interval *box);

/* Lower bounds on J_DR over all gains, and over those outside a box. */
typedef struct {
    double everywhere, outside;
} start_bounds;

/* From a plan of COVARIANCE_NOISE steps alone; -INFINITY for any other. */
start_bounds plan_start_bounds(box_prover *prover, const char *plan, const interval *box);

#endif
