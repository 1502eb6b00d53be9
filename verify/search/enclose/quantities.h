/* Proved statements about one gain over the whole of Theta.
 *
 * Every enclosure is valid whatever happened: short of time or precision it is wider, and may be
 * infinite. The cost of a gain that fails to stabilize some system of Theta is +inf. */
#ifndef DRLQR_VERIFY_SEARCH_ENCLOSE_QUANTITIES_H
#define DRLQR_VERIFY_SEARCH_ENCLOSE_QUANTITIES_H

#include "src/base/budget.h"
#include "verify/check/proof/findings.h"

/* The tolerance that asks for nothing of the cost. */
#define STABILITY_ALONE 0.0

/* Decides stability and encloses J_DR(gain), aiming at the relative width `tolerance`. Here and
 * below a NULL gain stands for the instance's K0, as exact as it was written: only so can a decimal
 * gain that leaves an eigenvalue on the unit circle be refuted. */
void enclose_cost(enclosure *cost, stability *status, const drlqr_instance *instance,
                  const arb_mat_t gain, double tolerance, const budget *limits, slong prec);

/* The same, and returns the proof: a new reference, for gain_proof_check. */
json_t *enclose_cost_with_proof(enclosure *cost, stability *status, const drlqr_instance *instance,
                                const arb_mat_t gain, double tolerance, const budget *limits,
                                slong prec);

/* The same, for a gain of exact doubles. */
json_t *enclose_cost_of_doubles(enclosure *cost, stability *status, const drlqr_instance *instance,
                                const double *gain, double tolerance, const budget *limits,
                                slong prec);

/* Sets a lower bound on the mean of each system's own optimal cost, or -INFINITY, and returns the
 * proof: a new reference, for optimal_proof_check. */
json_t *prove_optimal_floor(double *floor, const drlqr_instance *instance, double tolerance,
                            const budget *limits);

/* Encloses the gradient of J_DR, aiming at `tolerance` relative to its norm. False, claiming
 * nothing, unless the gain is proved to stabilize and the enclosure is finite. */
bool enclose_gradient(arb_mat_t gradient, const drlqr_instance *instance, const arb_mat_t gain,
                      double tolerance, const budget *limits, slong prec);

typedef enum {
    QUANTITY_J0,         /* J_DR(K0) */
    QUANTITY_J0_MAX,     /* sup J(K0, theta) */
    QUANTITY_J_STAR,     /* between J_lqr_mean and the proved cost of the best gain found */
    QUANTITY_J_LQR_MEAN, /* mean and supremum of each system's own optimal cost */
    QUANTITY_J_LQR_MAX,
    QUANTITY_THETA_BAR, /* sup of the spectral norm of [A B] */
    QUANTITY_B_BAR,     /* sup of the spectral norm of B */
    QUANTITY_DIAM,      /* diameter of Theta in the Frobenius norm of [A B] */
    QUANTITY_GRAD_NORM, /* Frobenius norm of the gradient of J_DR at K0 */
    QUANTITY_COUNT,
} quantity;

/* The JSON key: "J0", "J0_max", ... */
const char *quantity_name(quantity which);

typedef struct {
    stability status; /* of K0 */
    enclosure values[QUANTITY_COUNT];
    double *best_gain;  /* the gain behind the upper end of J_star, or NULL */
    const char *method; /* how they were proved, in a few words */
    bool cut_short;     /* the budget ran out before the accuracy was reached */
} quantities;

void quantities_init(quantities *result);
void quantities_clear(quantities *result);

/* Without a K0 it still encloses what does not depend on one. */
void enclose_quantities(quantities *result, const drlqr_instance *instance, const budget *limits,
                        slong prec);

/* The same, aiming only at a few parts in a thousand. */
void enclose_quantities_roughly(quantities *result, const drlqr_instance *instance,
                                const budget *limits, slong prec);

#endif
