/* From what a search found to the outcome of its check. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_VERDICTS_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_VERDICTS_H

#include "verify/empirical/bounds/climb.h"
#include "verify/empirical/bounds/confirm.h"

/* Fills in the first BOUND_CHECK_COUNT checks from as many searches. */
void judge_bounds(check *checks, const climb_result *searches, const sublevel_set *sublevel,
                  const claims_to_check *claims);

/* `errors` is from sample_tail. A violation is statistical: the minibatches confirmed in balls put
 * the probability above the bound that the claimed sigma2 and G_bar give, at a risk of 1e-9. */
void judge_tail(check *result, const tail_curve *curve, const double *errors, evaluator *self,
                const claims_to_check *claims);

#endif
