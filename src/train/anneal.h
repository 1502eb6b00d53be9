/* Discount annealing from K = 0: the loop of the paper's Algorithm 2. The discount gamma scales
 * each system by sqrt(gamma). */
#ifndef DRLQR_TRAIN_ANNEAL_H
#define DRLQR_TRAIN_ANNEAL_H

#include "src/train/trainer.h"

typedef enum { ANNEAL_REACHED, ANNEAL_STALLED, ANNEAL_OUT_OF_TIME } anneal_ending;

typedef struct {
    anneal_ending ending;
    int rounds;
    double discount; /* the last one reached */
} anneal_outcome;

/* With ANNEAL_REACHED the gain stabilizes every system of the trainer's stress set. Stalling
 * suggests, but does not prove, that no gain does. Collective over MPI ranks. */
anneal_outcome anneal(double *gain, const trainer *setup, const budget *limits);

#endif
