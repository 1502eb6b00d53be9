/* One thread's means of evaluating gains, in doubles, and its tally of the work done. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_EVALUATOR_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_EVALUATOR_H

#include "verify/empirical/bounds/observations.h"
#include "verify/empirical/bounds/sublevel_set.h"

typedef struct {
    const sublevel_set *sublevel;
    const system_list *systems; /* the sublevel's coarse or fine list */
    kernel_worker *worker;
    lqr_loop loop;
    random_stream stream;
    int64_t evaluations;
    double *costs, *gradients; /* of each system, after evaluator_sweep */
    double *theta;             /* after evaluator_visit */
} evaluator;

/* Starts on the coarse list. Evaluators with different labels draw independently. */
void evaluator_init(evaluator *self, const sublevel_set *sublevel, uint64_t label);
void evaluator_clear(evaluator *self);

bool evaluator_is_thorough(const evaluator *self);

/* J_DR, or INFINITY when a system of the list is unstable. `gradient` may be NULL. */
double evaluator_sweep(double *gradient, evaluator *self, const double *gain);

/* Sets `theta` to the system at a point. False when it is not finite. */
bool evaluator_visit(evaluator *self, const double *point);

/* J on one system, or INFINITY. `gradient` may be NULL. */
double evaluator_evaluate(double *gradient, evaluator *self, const double *theta,
                          const double *gain);

/* Moves a gain along its ray from the sublevel's centre to just inside the sublevel set. One that
 * is inside already stays, unless `to_boundary`. False when no such gain was found. */
bool evaluator_settle(double *gain, evaluator *self, bool to_boundary);

/* A probe at K0 and the middle of Theta, with no direction and no value. */
probe probe_new(const sublevel_set *sublevel);
void probe_set(probe *target, const probe *source, const sublevel_set *sublevel);
void probe_clear(probe *target);

#endif
