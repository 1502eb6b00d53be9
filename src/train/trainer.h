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
    dr_objective rule; /* stands for the law in J_DR */
    stress_set stress;
    const preconditioner *scaling; /* of every descent; NULL unless the caller lends one */
} trainer;

void trainer_init(trainer *setup, const drlqr_instance *instance, const budget *limits);
void trainer_clear(trainer *setup);

/* The calling thread's worker, in a team of at most setup->threads. */
kernel_worker *trainer_worker(const trainer *setup);

/* The part of J_DR that `count` of the rule's systems give from `first` on, or INFINITY.
 * `gradient` may be NULL. */
double rule_sum(double *gradient, kernel_worker *worker, const dr_objective *rule,
                const double *gain, int first, int count);

typedef enum { JUDGE_ON_RULE, JUDGE_WITH_STRESS } judging;

/* J_DR of each gain, or INFINITY where a system that it is judged on is unstable. */
void trainer_costs(double *costs, const trainer *setup, const double *gains, int count,
                   judging how);

/* "Gauss quadrature" and so on. */
const char *rule_name(rule_kind kind);

#endif
