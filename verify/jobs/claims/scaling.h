/* How a formula behaves when Sigma_w or the cost is multiplied by s, against how the quantity that
 * it bounds behaves. A mismatch is no refutation: the hypotheses allow only s >= 1, where the
 * formula may merely grow looser. */
#ifndef DRLQR_VERIFY_JOBS_CLAIMS_SCALING_H
#define DRLQR_VERIFY_JOBS_CLAIMS_SCALING_H

#include "verify/check/claims/finding.h"
#include "verify/check/claims/inequality.h"

/* `agrees` is proved by exact arithmetic on the exponents in the tree, and refuted by comparing
 * balls at one instance. `is_limit`: the formula limits the step instead of bounding the quantity.
 */
scaling_check scaling_decide(const inequality *shape, bool is_limit, const expr_pool *pool,
                             expr_id root, scale_axis axis);

#endif
