#include "verify/search/claims/theorems/theorems.h"

#include <math.h>

#include "src/base/precision.h"

bool trial_violates(finding *result, const arb_t value, const arb_t bound) {
    if (!arb_is_finite(value) || !arb_is_finite(bound))
        return false;
    result->trials++;
    const double ratio =
        arf_get_d(arb_midref(value), ARF_RND_NEAR) / arf_get_d(arb_midref(bound), ARF_RND_NEAR);
    if (arb_le(value, bound))
        result->closest = fmax(result->closest, ratio);
    return arb_gt(value, bound);
}

slong count_at_least(const arb_t value, slong most) {
    arf_t upper;
    arf_init(upper);
    arb_get_ubound_arf(upper, value, DEFAULT_PRECISION);
    const bool in_reach =
        arb_is_finite(value) && arf_sgn(upper) > 0 && arf_cmp_si(upper, most) <= 0;
    const slong count = in_reach ? arf_get_si(upper, ARF_RND_CEIL) : 0;
    arf_clear(upper);
    return count;
}
