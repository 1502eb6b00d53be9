/* Hyperparameters for minibatch SGD that were searched for, then validated on fresh trials. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_VALIDATED_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_VALIDATED_H

#include "bounds/prescription.h"
#include "src/base/budget.h"
#include "src/base/enclosure.h"
#include "verify/empirical/validated/forecast.h"

typedef struct {
    double epsilon, delta;
    double confidence; /* 0: 0.99 */
    /* A proved lower bound of the global J_star. The gap is measured from it, unless it lies so far
     * below the local minimum as to use up most of epsilon. */
    bool has_lower_bound;
    double lower_bound;
    const enclosure *start_cost;   /* J0 as proved, or NULL; what is measured must agree with it */
    const enclosure *minimum;      /* the cost of a local minimum as proved, or NULL */
    const preconditioner *scaling; /* NULL for the plain update */
    bool forecast;                 /* also predict what a preconditioner would save */
} validated_request;

/* One point of the trade between N and M. The first is the prescription; the rest are predicted by
 * the linearized dynamics, and have not been validated. */
typedef struct {
    double eta;
    int64_t steps, batch;
} validated_trade;

enum { VALIDATED_MAX_TRADES = 8 };

/* A minimizer to start from, in place of a K0 that descends to a saddle point. */
typedef struct {
    int nu, nx;
    double *gain; /* NULL when none is offered */
} validated_offer;

typedef struct {
    prescription prescription; /* GUARANTEE_STATISTICAL, or no values and a reason */
    double epsilon, delta, confidence;

    /* What was measured at the local minimizer that descent from K0 reaches. */
    bool has_optimum;
    double start_cost, optimum_cost;
    double cost_error; /* of either cost */
    double gap_error;  /* how far the true local minimum may lie below the minimizer's true cost */
    double smoothness, curvature, variance; /* in the coordinates in which the update is plain */
    bool reference_is_proved;               /* the gap is measured from the request's lower bound */
    double reference;                       /* otherwise from optimum_cost */
    double global_gap;     /* the gap to J_star that follows; INFINITY with no lower bound */
    const char *cost_rule; /* how J_DR was evaluated, in words; static */
    int cost_systems;

    /* The last validation. A trial fails if it meets an unstable system or ends above epsilon. */
    int attempts;
    double risk; /* this attempt's share of 1 - confidence */
    int64_t trials, failures;
    double failure_bound; /* Clopper-Pearson, at that risk */
    double median_gap, worst_gap;
    int64_t search_trials;

    validated_trade trades[VALIDATED_MAX_TRADES];
    int trade_count;
    saving_forecast forecast;
    validated_offer offer;
} validated_result;

/* Without a stable K0, or when time runs out or the trials fail, the prescription says so.
 * Collective over MPI ranks. */
void validated_prescribe(validated_result *result, const drlqr_instance *instance,
                         const validated_request *request, const budget *limits);
void validated_result_clear(validated_result *result);

#endif
