/* Independent trials of K <- K - eta g(K), or of the trainer's preconditioned update, spread over
 * lanes, threads and MPI ranks. A trial's gains depend on the seed, the purpose and its own number
 * alone. */
#ifndef DRLQR_TRAIN_DESCENT_H
#define DRLQR_TRAIN_DESCENT_H

#include "src/train/observe.h"

typedef enum {
    DESCENT_SGD, /* g is the mean over `batch` fresh draws: the paper's Algorithm 1 */
    DESCENT_SA,  /* over the same `batch` draws at every step */
    DESCENT_GD,  /* the gradient of J_DR, by the trainer's rule; `batch` is ignored */
} descent_method;

typedef struct {
    descent_method method;
    double eta;
    int64_t batch;
    uint64_t seed;
    random_purpose purpose;
    uint64_t first_trial;
    /* For progress: the steps that a trial is expected to take, or 0, and what to call the work. */
    int64_t expected_steps;
    const char *stage;
} descent_settings;

typedef struct {
    int64_t steps; /* completed */
    /* The next step met an unstable system, so the trial keeps the gain that it had. */
    int64_t unstable_draw; /* which draw of that step, or which system of the rule */
    bool failed;
} trial_state;

typedef struct {
    const trainer *setup;
    descent_settings settings;
    int count;
    double *gains;
    trial_state *trials;
} descent;

void descent_init(descent *run, const trainer *setup, const descent_settings *settings,
                  const double *start, int count);
void descent_clear(descent *run);

/* Takes each trial that has not failed on to `steps` steps in all. False when the budget ended
 * first. Collective over MPI ranks, which all get every trial and the same answer. */
bool descent_advance(descent *run, int64_t steps, const budget *limits);

/* The cost of each trial's gain; INFINITY for a trial that failed. */
void descent_costs(double *costs, const descent *run, judging how);
void descent_observe(observed_cost *costs, const descent *run, judging how);

/* The point of Theta at which a trial failed. */
void descent_failure_point(double *point, const descent *run, int trial);

#endif
