/* What runs of the algorithms on one instance share: the kernel, and the systems on which a gain's
 * cost and stability are judged. In doubles; nothing here is proved. */
#ifndef DRLQR_TRAIN_TRAINER_H
#define DRLQR_TRAIN_TRAINER_H

#include "src/lqr/objective.h"
#include "src/train/preconditioner.h"
#include "src/train/stress.h"

typedef struct {
    const drlqr_instance *instance;
    int gain_size, threads;
    kernel *plan;
    kernel_worker **workers;
    dr_objective rule;   /* stands for the law in J_DR */
    dr_objective coarse; /* beside a Gauss rule, one of half its size, to show its error */
    stress_set stress;
    const preconditioner *scaling; /* of every descent; NULL unless the caller lends one */
    /* NULL unless the caller lends one. Once it is spent, any cost may be INFINITY, so the caller
     * must look at the clock before it believes one. */
    const budget *cutoff;
} trainer;

void trainer_init(trainer *setup, const drlqr_instance *instance, const budget *limits);
void trainer_clear(trainer *setup);

/* Replaces the rule by one of about `wanted` systems. */
void trainer_resize_rule(trainer *setup, int wanted);

/* The calling thread's worker, in a team of at most setup->threads. */
kernel_worker *trainer_worker(const trainer *setup);

typedef struct {
    double value, rounding;
} rule_cost;

/* The part of J_DR that `count` of the rule's systems give from `first` on, or INFINITY.
 * `gradient` may be NULL. */
rule_cost rule_sum(double *gradient, kernel_worker *worker, const dr_objective *rule,
                   const double *gain, int first, int count);

/* "Gauss quadrature" and so on. */
const char *rule_name(rule_kind kind);

#endif
