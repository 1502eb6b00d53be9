/* Turning a violation into one that a reader can check by hand. */
#ifndef DRLQR_CLAIMS_SIMPLIFY_H
#define DRLQR_CLAIMS_SIMPLIFY_H

#include "verify/claims/search/score.h"

/* Moves a probe whose score is above 1 toward moderate sizes and short decimals, keeping it so. */
void simplify_violation(probe *instance, scorer *work);

#endif
