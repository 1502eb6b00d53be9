/* The optimal gain of one system, to more digits than doubles can find. Proposes; proves nothing.
 */
#ifndef DRLQR_VERIFY_SEARCH_GAIN_POLISH_H
#define DRLQR_VERIFY_SEARCH_GAIN_POLISH_H

#include "src/lqr/objective.h"

/* Where the systems of the rule agree to six digits, and the plant is small, takes a
 * stabilizing gain to the optimum of the mean system by Newton's method in long numbers. False,
 * leaving the gain alone, otherwise and when the method does not converge. */
bool polish_gain(arb_mat_t gain, const drlqr_instance *instance, const dr_objective *rule);

#endif
