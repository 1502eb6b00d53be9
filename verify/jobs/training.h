/* Trials of one algorithm on one instance, from the choice of a start to the judged gains. */
#ifndef DRLQR_VERIFY_JOBS_TRAINING_H
#define DRLQR_VERIFY_JOBS_TRAINING_H

#include "src/train/anneal.h"
#include "src/train/descent.h"
#include "src/train/quartiles.h"

/* Shown the trials at step 0, every `every` steps and at the end. False stops the training. */
typedef bool training_observer(void *context, const descent *run, const double *costs,
                               int64_t since);

typedef struct {
    descent_method method;
    double eta;
    int64_t steps, batch;
    int trials;
    bool anneal, precondition;
    training_observer *observer; /* may be NULL; `since` is the step of its last call, or -1 */
    void *observer_context;
    int64_t every;
} training_request;

typedef struct {
    double cost; /* INFINITY when the trial failed or its last gain is not stable */
    double cost_error;
    int64_t steps;
    char *unstable_at; /* the system at which the trial failed, or NULL */
} trained_trial;

typedef struct {
    training_request request;
    drlqr_instance *instance; /* its own copy, whose K0 is the start that was used */
    rule_kind rule;
    int rule_systems, stress_systems;
    anneal_outcome annealing; /* when it was asked for */

    /* There are no trials without a start, nor without a preconditioner that was asked for. */
    double *start;
    preconditioner *scaling;
    double start_cost, start_cost_error;
    bool finished;
    int count, failed, unstable; /* `unstable` counts those that ended so without failing */
    trained_trial *trials;
    double *gains;
    quartiles costs;
    int median_trial;    /* a stable trial of middling cost, or -1 */
    double optimum_cost; /* of a local minimizer near that trial, or NaN */
} training;

/* Collective over MPI ranks. */
void training_run(training *result, const drlqr_instance *instance, const training_request *request,
                  const budget *limits);
void training_clear(training *result);

/* The gain of the median trial; NULL unless the median cost is finite. */
const double *training_median_gain(const training *result);

#endif
