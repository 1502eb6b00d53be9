/* What is proved of one gain over Theta, and of Theta itself. Findings are valid at every moment:
 * whoever is handed them only narrows them (enclosure_intersect) or decides what is undecided. */
#ifndef DRLQR_VERIFY_CHECK_PROOF_FINDINGS_H
#define DRLQR_VERIFY_CHECK_PROOF_FINDINGS_H

#include <jansson.h>

#include "src/base/enclosure.h"
#include "src/base/precision.h"
#include "src/problem/instance.h"

/* What left stability undecided. It is advice, and no part of any proof. */
typedef enum {
    OBSTACLE_COARSE, /* only perturbation bounds apply */
    OBSTACLE_TIME,
    OBSTACLE_UNDEFINED, /* an entry of [A B] */
    OBSTACLE_MARGINAL,  /* a system that is neither proved stable nor refuted */
    OBSTACLE_SIZE,      /* of the partition, or of the work */
} stability_obstacle;

enum { PLACE_DIMENSION = 24 };

typedef struct {
    verdict stable;  /* that A - B K is stable for every system of Theta */
    double *witness; /* when refuted, a point of Theta where it is not; the caller frees it */
    stability_obstacle obstacle;
    bool has_place;
    double place[PLACE_DIMENSION]; /* a point of Theta near the obstacle */
} stability;

typedef struct {
    stability status;
    enclosure cost, cost_max; /* the mean and the supremum of J */
    arb_mat_t gradient;       /* not finite until known; replace it by a narrower one */
    bool cut_short;           /* set it when the budget ran out; never clear it */
    json_t *proof;            /* owned: the witnesses so far (proof.h), or NULL if none is wanted */
} gain_findings;

typedef struct {
    enclosure optimal_mean, optimal_max; /* of each system's own optimal cost */
    enclosure theta_bar, input_bar, diameter;
    bool cut_short;
    /* Likewise, for the lower end of optimal_mean. When a proof is wanted, nothing else is. */
    json_t *proof;
} domain_findings;

/* They start with what holds of every instance of this kind: signs, and no more. */
void gain_findings_init(gain_findings *findings, const drlqr_instance *instance);
void gain_findings_clear(gain_findings *findings);
void domain_findings_init(domain_findings *findings, const drlqr_instance *instance);
void domain_findings_clear(domain_findings *findings);

/* Draws what follows from the findings alone: a refuted gain has infinite costs, one that is not
 * proved stable has no gradient, and a mean is at most the supremum. */
void gain_findings_conclude(gain_findings *findings);

/* Records a refutation if the gain, or for NULL K0, is proved unstable at the point. */
bool refute_gain_at(gain_findings *findings, const drlqr_instance *instance,
                    const arb_mat_struct *gain, const double *point, slong prec);

/* Narrows what is known by two ends, neither of them NaN. */
void enclosure_narrow(enclosure *known, double lower, double upper);

/* Takes each finite entry of `gradient` that is narrower than the one known. */
void narrow_gradient(gain_findings *findings, const arb_mat_t gradient);

#endif
