#include "verify/jobs/caveats.h"

#include "verify/jobs/claims/grades.h"

/* The claim of the ledger that each printed constant comes from. */
static const char *const SOURCES[BOUND_CHECK_COUNT] = {
    [CHECK_L_K] = "smoothness",           [CHECK_C_G] = "radius",
    [CHECK_L_COST] = "cost_lipschitz",    [CHECK_L_THETA] = "gradient_lipschitz",
    [CHECK_G_BAR] = "gradient_lipschitz", [CHECK_SIGMA2] = "gradient_lipschitz",
};

static const char *tail_caveat(const check *result, const tail_curve *tail) {
    if (tail->batches == 0)
        return "This tests nothing: every minibatch gives the exact gradient.";
    if (!tail->measured || result->outcome == OUTCOME_VIOLATED)
        return NULL;
    return tail->printed_bound < 1
               ? "This is the printed formula at the measured sigma2 and G_bar, which is a harder "
                 "test than the printed constants give."
               : "This is the printed formula at the measured sigma2 and G_bar. At the printed "
                 "constants it bounds the probability by 1, which tests nothing.";
}

const char *check_caveat(const observations *seen, check_id which) {
    const check *result = &seen->checks[which];
    if (seen->skipped)
        return NULL;
    if (which == CHECK_BERNSTEIN)
        return tail_caveat(result, &seen->tail);
    if (check_is_vacuous(result, which))
        return which == CHECK_C_G
                   ? "This tests nothing: the radius is not proved to exceed 0, so no observation "
                     "could fall below it."
                   : "This tests nothing: the bound is not proved to be finite, so no observation "
                     "could exceed it.";
    return result->outcome == OUTCOME_CONSISTENT ? NULL : grade_of(SOURCES[which]).caveat;
}
