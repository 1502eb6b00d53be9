/* Theorem 2 held against one instance: its hypotheses, its constants and what it prescribes. */
#ifndef DRLQR_VERIFY_JOBS_THEOREM_THEOREM_H
#define DRLQR_VERIFY_JOBS_THEOREM_THEOREM_H

#include "bounds/prescription.h"
#include "verify/jobs/target.h"
#include "verify/search/enclose/quantities.h"

typedef enum {
    HYPOTHESIS_COST,  /* the cost matrix dominates I, once scaled */
    HYPOTHESIS_NOISE, /* Sigma_w dominates I, once scaled */
    HYPOTHESIS_CONVEX,
    HYPOTHESIS_STABILIZES,
    HYPOTHESIS_HETEROGENEITY, /* diam <= diam_allowed */
    HYPOTHESIS_K0_COST,       /* J0 <= 8 J_star */
    HYPOTHESIS_K0_GRADIENT,   /* grad_norm <= grad_allowed */
    HYPOTHESIS_COUNT,         /* of the theorem as printed */
    /* The repaired theorem has this in place of convexity and of the last three. */
    HYPOTHESIS_REPAIRED_HETEROGENEITY = HYPOTHESIS_COUNT,
    ALL_HYPOTHESIS_COUNT,
} hypothesis_id;

/* The JSON key, as "k0_cost", and the statement in a few words. */
const char *hypothesis_name(hypothesis_id which);
const char *hypothesis_statement(hypothesis_id which);

typedef struct {
    verdict verdict;
    /* Where the hypothesis reads value <= limit. The factor is value / limit: at most 1 holds. */
    bool has_factor;
    enclosure value, limit, factor;
    char *detail; /* the evidence or the obstacle, as a phrase; may be NULL */
} hypothesis;

/* The theorem is applied to the problem scaled by inputs.cost_scale and inputs.noise_scale. */
typedef struct {
    target goal;           /* with the default epsilon filled in, where there is one */
    quantities quantities; /* in the user's units */
    bound_inputs inputs;
    bool in_reach;                         /* the cost and the noise are definite */
    bound_constants scaled[EDITION_COUNT]; /* these claim nothing unless in reach */
    hypothesis hypotheses[ALL_HYPOTHESIS_COUNT];
    verdict applies, repaired_applies; /* proved if every hypothesis is, refuted if one is */
    prescription prescriptions[EDITION_COUNT];
    enclosure gap;      /* J0 - J_star */
    bool already_there; /* the gap is proved to be at most epsilon, in reach or not */
} theorem;

void theorem_init(theorem *result);
void theorem_clear(theorem *result);

/* Cannot fail: whatever is missing, even K0, leaves verdicts undecided and prescriptions without
 * values, each with its reason. Find K0 first (with_starting_gain). */
void theorem_apply(theorem *result, const drlqr_instance *instance, const target *goal,
                   const budget *limits, slong prec);

/* A formula up to FORMULA_ANNEAL_ROUNDS, converted to the user's units. */
void theorem_constant(enclosure *value, const theorem *applied, edition version, formula which);

/* The same from wider enclosures, and often far sooner. A hypothesis within a few percent of its
 * limit may stay undecided. */
void theorem_apply_roughly(theorem *result, const drlqr_instance *instance, const target *goal,
                           const budget *limits, slong prec);

/* Makes it what theorem_apply gives for another goal. No hypothesis depends on the goal, and no
 * quantity is enclosed again. */
void theorem_retarget(theorem *result, const drlqr_instance *instance, const target *goal,
                      slong prec);

/* The brief prescription for any target. `result` must be empty. */
void theorem_prescribe_briefly(prescription *result, const theorem *applied, edition version,
                               const target *goal);

#endif
