/* Hyperparameters for minibatch SGD, and how much is known of them. */
#ifndef DRLQR_BOUNDS_PRESCRIPTION_H
#define DRLQR_BOUNDS_PRESCRIPTION_H

#include <stdbool.h>

#include "bounds/constants.h"
#include "src/base/decimal.h"

typedef enum {
    GUARANTEE_NONE,
    GUARANTEE_STATISTICAL,
    GUARANTEE_PROVED,
} guarantee;

const char *guarantee_name(guarantee value);

/* The numbers are the very decimals that the user sees, and the guarantee is about those: round
 * eta down first, derive N from that and round it up, then derive M. */
typedef struct {
    bool has_values;
    decimal eta, steps, batch; /* in the user's units */
    guarantee guarantee;
    char *reason; /* why there is no answer or no guarantee, or what it rests on; may be NULL */
} prescription;

/* N times M, to the nearest double; INFINITY without values or past the range of doubles. */
double prescription_gradients(const prescription *value);

/* `prescription p = {0}` has no values and no guarantee; this returns it to that. */
void prescription_clear(prescription *value);

/* In full, eta has six digits, and so has a count from 1e15 on. A brief prescription has three
 * throughout. It is derived afresh, since rounding eta down calls for more steps. */
typedef enum { PRESCRIPTION_IN_FULL, PRESCRIPTION_BRIEF } prescription_length;

/* Theorem 2's eta, N and M in the edition of `constants`, from the safe end of every enclosure.
 * N = 0 and M = 1, with GUARANTEE_PROVED, when K0 is proved to be within eps. Otherwise it is
 * proved if the hypotheses of that edition's theorem are. Without values, `reason` says which
 * constant is unbounded. */
void prescription_from_theorem(prescription *result, const bound_constants *constants,
                               bool hypotheses_proved, prescription_length length, slong prec);

#endif
