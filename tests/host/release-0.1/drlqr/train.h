/* Running the paper's algorithms. Costs and stability are observed in floating point, not proved.
 */
#ifndef DRLQR_TRAIN_H
#define DRLQR_TRAIN_H

#include "drlqr/core.h"

typedef enum {
    DRLQR_SGD, /* minibatch SGD, with fresh systems at every step */
    DRLQR_SA,  /* descent on one fixed sample of systems */
    DRLQR_GD,  /* descent on J_DR itself, by quadrature */
} drlqr_train_method;

#define DRLQR_MAX_STEPS INT64_C(1000000000000000000)
#define DRLQR_MAX_BATCH INT64_C(100000000000000)
#define DRLQR_MAX_TRIALS 1000000

typedef struct {
    drlqr_train_method method;
    double eta;             /* required */
    int64_t steps;          /* N; may be 0 */
    int64_t batch;          /* M; required, except by DRLQR_GD */
    int trials;             /* 0: one */
    bool anneal;            /* start from discount annealing, not from K0 */
    const char *gain;       /* a start in place of K0, written as K0 may be; NULL for none */
    const char *trajectory; /* a CSV file for the gains and costs on the way; NULL for none */
    int64_t every;          /* steps between its rows; 0: about 1000 rows for each trial */
} drlqr_train_options;

/* Sets the instance's K0 to the start that was used. There is no default time limit. Under MPI,
 * every rank must call this, and the first writes the trajectory. */
DRLQR_API drlqr_result *drlqr_train(drlqr_instance *instance, const drlqr_train_options *options,
                                    const drlqr_settings *settings, drlqr_error *error);

#endif
