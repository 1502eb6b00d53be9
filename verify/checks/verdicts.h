/* From what a search found to the outcome of its check. */
#ifndef DRLQR_VERIFY_CHECKS_VERDICTS_H
#define DRLQR_VERIFY_CHECKS_VERDICTS_H

#include "verify/checks/climb.h"
#include "verify/checks/confirm.h"

/* Fills in the first BOUND_CHECK_COUNT checks from as many searches. */
void judge_bounds(check *checks, const climb_result *searches, const probe_site *site,
                  const claims_to_check *claims);

/* `errors` is from sample_tail. A violation is statistical: the minibatches confirmed in balls put
 * the probability above the bound that the claimed sigma2 and G_bar give, at a risk of 1e-9. */
void judge_tail(check *result, const tail_curve *curve, const double *errors, prober *self,
                const claims_to_check *claims);

#endif
