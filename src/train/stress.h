/* Systems on which to test a gain for stability: the corners or the rim of Theta, and random draws;
 * of a set, every system. Passing proves nothing of the systems between them. */
#ifndef DRLQR_TRAIN_STRESS_H
#define DRLQR_TRAIN_STRESS_H

#include "src/kernel/kernel.h"

typedef struct {
    int count, theta_size;
    int extreme_count; /* the corners or rim come first */
    double *thetas;
} stress_set;

void stress_set_init(stress_set *stress, const drlqr_instance *instance, uint64_t seed);
void stress_set_clear(stress_set *stress);

/* The first system from `first` on that the gain does not stabilize, or -1. */
int stress_find_unstable(const stress_set *stress, kernel_worker *worker, const double *gain,
                         int first);

#endif
