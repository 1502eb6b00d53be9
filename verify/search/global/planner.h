/* Makes the plan for a box: divides Theta only as finely as the bound in view needs. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_PLANNER_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_PLANNER_H

#include "verify/check/global/plan.h"

/* For one thread. */
typedef struct {
    box_prover prover;
    struct planned_cell *cells;
    int count;
} box_planner;

void planner_init(box_planner *planner, piece_atlas *atlas, const budget *limits);
void planner_clear(box_planner *planner);

typedef struct {
    double least; /* holds of all gains, from the start region */
    double next;  /* a bound that would raise the bracket */
    double final; /* one that would dispose of the box */
    double upper; /* the best cost known */
} plan_goals;

typedef struct {
    double bound; /* what the plan should prove; -INFINITY, with no plan, when out of time */
    double operations;
    int axis;     /* along which to halve the box */
    bool crowded; /* more pieces would have helped, but a plan holds no more */
} plan_outcome;

typedef struct {
    const char *plan; /* its parent's */
    int depth;
    double bound; /* of the box that it lay in when each side was about twice as long */
} box_history;

/* Writes a plan for the box into an empty text, starting from that of its history. */
plan_outcome planner_plan(text *plan, box_planner *planner, const interval *box,
                          const box_history *history, const plan_goals *goals);

/* Appends a plan of COVARIANCE_NOISE steps that loses about `tolerance` at most, if it can, and
 * leaves its sum about the centre of the box in the prover. False when out of time. */
bool planner_plan_start(text *plan, box_planner *planner, const interval *box, double tolerance,
                        double upper);

#endif
