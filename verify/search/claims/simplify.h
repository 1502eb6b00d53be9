/* Turning a violation into one that a reader can check by hand. */
#ifndef DRLQR_VERIFY_SEARCH_CLAIMS_SIMPLIFY_H
#define DRLQR_VERIFY_SEARCH_CLAIMS_SIMPLIFY_H

#include "verify/search/claims/score.h"

/* Moves a specimen whose score is above 1 toward moderate sizes and short decimals, keeping it so.
 */
void simplify_violation(specimen *instance, scorer *work);

#endif
