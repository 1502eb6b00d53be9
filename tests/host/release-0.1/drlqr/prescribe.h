/* The step size, step count and batch size for minibatch SGD. */
#ifndef DRLQR_PRESCRIBE_H
#define DRLQR_PRESCRIBE_H

#include "drlqr/core.h"

typedef struct {
    const char *epsilon; /* a decimal; NULL: 1% of J0 */
    const char *delta;   /* a decimal; NULL: 0.05 */
    /* "printed", "repaired", "certified" or "validated"; NULL: all, and which to use */
    const char *method;
    double confidence; /* of the validated method; 0: 0.99 */
    bool global;       /* spend as long as it takes to measure the gap from the global optimum */
} drlqr_prescribe_options;

/* Gives the instance a K0 if it has none. The default time limit is 600 s. `options` and `settings`
 * may be NULL. A method without an answer is part of the result, not an error. */
DRLQR_API drlqr_result *drlqr_prescribe(drlqr_instance *instance,
                                        const drlqr_prescribe_options *options,
                                        const drlqr_settings *settings, drlqr_error *error);

#endif
