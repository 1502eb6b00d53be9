/* The cost over Theta, in doubles, for figures. Proves nothing. */
#ifndef DRLQR_VERIFY_EMPIRICAL_PROFILE_H
#define DRLQR_VERIFY_EMPIRICAL_PROFILE_H

#include "src/base/budget.h"
#include "src/problem/instance.h"

enum { PROFILE_POINTS = 101, MOST_PROFILES = 3, PROFILE_QUANTILES = -1 };

typedef enum { PROFILE_START, PROFILE_BEST, PROFILE_LQR, PROFILE_CURVES } profile_curve;

typedef struct {
    /* The parameter that x runs over, with the others at their middles. For PROFILE_QUANTILES, x
     * is a share of drawn systems, and each curve is sorted. */
    int parameter;
    int count;
    double x[PROFILE_POINTS];
    double costs[PROFILE_CURVES][PROFILE_POINTS]; /* INFINITY where unstable or without a gain */
} cost_profile;

/* One profile for each of up to MOST_PROFILES parameters, quantiles for any other Theta, and none
 * for one system. Returns how many. `best_gain` may be NULL. */
int profile_costs(cost_profile *profiles, const drlqr_instance *instance, const double *best_gain,
                  const budget *limits);

#endif
