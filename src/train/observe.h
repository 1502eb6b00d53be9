/* J_DR on the trainer's rule, with an estimate of its error. Nothing here is proved. */
#ifndef DRLQR_TRAIN_OBSERVE_H
#define DRLQR_TRAIN_OBSERVE_H

#include "src/train/trainer.h"

typedef struct {
    double value;    /* INFINITY where a system that it is judged on is unstable */
    double rounding; /* the kernel's estimate, summed over the rule */
    /* How other rules differ, scaled so that the norm is an ample estimate of this rule's error.
     * They keep their signs, because the errors at two nearby gains all but cancel. */
    double doubts[RULE_REPLICATES];
} observed_cost;

typedef enum { JUDGE_ON_RULE, JUDGE_WITH_STRESS } judging;

void observe_costs(observed_cost *costs, const trainer *setup, const double *gains, int count,
                   judging how);

/* The values alone, which spares the pass over a coarse rule. */
void trainer_costs(double *costs, const trainer *setup, const double *gains, int count,
                   judging how);

/* The gradient, and its RULE_REPLICATES doubts, each as large as a gain. The cost must be finite.
 */
void observe_gradient(double *gradient, double *doubts, const trainer *setup, const double *gain);

/* The estimate of |value - J_DR|. */
double observed_error(const observed_cost *cost);

/* The most that `cost` may lie above `reference`, allowing for the error of their difference. */
double observed_gap_bound(const observed_cost *cost, const observed_cost *reference);

/* Whether Lyapunov equations solved plainly in doubles give this gain's cost on a few of the rule's
 * systems. If not, no Hessian and no search for a minimum can be trusted there. */
bool doubles_suffice(const trainer *setup, const double *gain);

/* As dr_minimize, with the kernel's costs and gradients. NaN unless doubles suffice at both ends.
 */
double observe_minimum(double *gain, const trainer *setup, const budget *limits);

#endif
