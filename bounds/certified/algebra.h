/* The algebra in the proof of the certified theorem, checked exactly on the theorem's own trees. */
#ifndef DRLQR_BOUNDS_CERTIFIED_ALGEBRA_H
#define DRLQR_BOUNDS_CERTIFIED_ALGEBRA_H

#include "bounds/proof/proof.h"

/* Fills in an empty report, and returns `report->proved`. The report's facts are what is taken on
 * trust. */
bool certified_algebra_check(proof_report *report);

/* Whether "left = right", "left <= right" or "left < right" is proved under the theorem's
 * hypotheses. Beside the names in formulas.h it may use the weights A = a_(k+1) and a = a_k, the
 * share t, and one coordinate each of the gradient g, its error xi and the displacement D. False
 * implies nothing. */
bool certified_algebra_proves(const char *statement);

#endif
