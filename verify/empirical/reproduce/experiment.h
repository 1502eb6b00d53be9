/* The experiment behind the paper's Figure 1: SGD at several batch sizes, and one fixed sample. */
#ifndef DRLQR_VERIFY_EMPIRICAL_REPRODUCE_EXPERIMENT_H
#define DRLQR_VERIFY_EMPIRICAL_REPRODUCE_EXPERIMENT_H

#include "src/train/descent.h"
#include "src/train/quartiles.h"

/* SGD with batches of 1, 2, 4, ... 32, then the fixed sample of 8. */
enum { ARM_SMALLEST = 0, ARM_SGD_8 = 3, ARM_LARGEST = 5, ARM_FIXED_8 = 6, ARM_COUNT = 7 };
enum { MAX_CHECKPOINTS = 101 };

/* Arrays of one number for each trial. A failed trial has INFINITY in all but the last. */
typedef struct {
    double *final_gap;
    double *mean_gap;       /* over the checkpoints */
    double *gain_norm;      /* spectral */
    double *gradient_error; /* of the first minibatch, in the Frobenius norm */
} trial_measures;

typedef struct {
    descent_method method;
    int batch, failed;
    quartiles gaps[MAX_CHECKPOINTS];
    trial_measures trials;
} experiment_arm;

/* What all experiments on one instance share. Costs are at the instance's own Sigma_w. */
typedef struct {
    trainer setup;
    double *start;
    bool annealed;         /* K0 was not stable, so the start came from discount annealing */
    double start_cost;     /* INFINITY when there is no stable start */
    double optimum_cost;   /* gaps are measured from this local minimum */
    double cost_deviation; /* the standard deviation of J over Theta, at the minimum */
} experiment_plant;

void experiment_plant_init(experiment_plant *plant, const drlqr_instance *instance,
                           const budget *limits);
void experiment_plant_clear(experiment_plant *plant);

typedef struct {
    double eta;
    int64_t steps;
    int trials;
    /* Multiplies Sigma_w, and so each step. Costs and gradients are recorded without it. */
    double noise_scale;
    random_purpose purpose;

    const experiment_plant *plant;
    /* All arms reached each checkpoint. */
    int checkpoint_count;
    double checkpoints[MAX_CHECKPOINTS];
    bool finished;
    experiment_arm arms[ARM_COUNT];
} experiment;

/* The text of examples/cartpole.yaml. */
const char *cartpole_yaml(void);

/* The caller sets the fields before `plant`, and zeros the rest. The plant must have a start.
 * Collective over MPI ranks. */
void experiment_run(experiment *result, const experiment_plant *plant, const budget *limits);
void experiment_clear(experiment *result);

#endif
