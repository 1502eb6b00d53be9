/* When nothing is proved from K0: a start nearer the minimizer, from which plain SGD is. */
#ifndef DRLQR_VERIFY_SEARCH_PRESCRIPTION_OFFER_H
#define DRLQR_VERIFY_SEARCH_PRESCRIPTION_OFFER_H

#include "verify/search/prescription/answer.h"
#include "verify/search/region/basin.h"

/* Offered starts are rounded to this many digits before anything is proved of them. */
enum { CERTIFIED_START_DIGITS = 6 };

/* More gradients than these take a workstation hours. */
#define AFFORDABLE_GRADIENTS 1e9

typedef struct {
    double *gain; /* NULL when there is none */
    certified_answer answer;
} offered_start;

/* Searches the segment from the instance's K0 to the basin's minimizer for the gain nearest K0
 * whose gradients are affordable, and failing that the cheapest. */
offered_start offer_start(const basin *near_minimum, double epsilon, double delta);

#endif
