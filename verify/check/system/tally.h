/* The weighted sum and the maximum of the values added so far. */
#ifndef DRLQR_VERIFY_CHECK_SYSTEM_TALLY_H
#define DRLQR_VERIFY_CHECK_SYSTEM_TALLY_H

#include "src/base/enclosure.h"

typedef struct {
    enclosure sum, largest;
} tally;

void tally_init(tally *total);
void tally_add(tally *total, const enclosure *value, const fmpq_t weight, slong prec);

/* Narrows `largest` and, unless it is NULL, `mean`, and clears the tally. One that is not complete
 * bounds only the maximum, from below. */
void tally_finish(enclosure *mean, enclosure *largest, tally *total, bool complete);

#endif
