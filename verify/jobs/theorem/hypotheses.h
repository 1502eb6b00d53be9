/* The verdict on each hypothesis of Theorem 2. */
#ifndef DRLQR_VERIFY_JOBS_THEOREM_HYPOTHESES_H
#define DRLQR_VERIFY_JOBS_THEOREM_HYPOTHESES_H

#include "verify/jobs/theorem/theorem.h"

/* Sets `hypotheses` and both verdicts on them, from the quantities, inputs and constants already
 * there. */
void decide_hypotheses(theorem *result, const drlqr_instance *instance, const budget *limits);

#endif
