/* Points of a wide domain at which something is large. Proposes; proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_WIDE_CLIMB_H
#define DRLQR_VERIFY_SEARCH_WIDE_CLIMB_H

#include "src/base/budget.h"
#include "src/lqr/loop.h"
#include "src/problem/domain.h"

typedef enum {
    CLIMB_COST, /* of the gain; beyond stability, the spectral radius */
    CLIMB_OPTIMAL_COST,
    CLIMB_SYSTEM_NORM,
    CLIMB_INPUT_NORM,
    CLIMB_DISTANCE, /* from the system at the opposite point */
} climb_goal;

typedef struct {
    const drlqr_instance *instance;
    domain_sampler *sampler;
    lqr_weights weights;
    int dimension;
    float *slopes; /* of theta along each coordinate; NULL when too many to keep */
} domain_climber;

void domain_climber_init(domain_climber *guide, const drlqr_instance *instance,
                         const budget *limits);
void domain_climber_clear(domain_climber *guide);

/* Sets the best point found. `gain` is for CLIMB_COST. True when the gain seems unstable there. */
bool climb_domain(double *point, const domain_climber *guide, climb_goal goal, const double *gain,
                  const budget *limits);

/* Looks harder for a point at which the gain is unstable, also from `hint` unless that is NULL. It
 * sets the worst point found, and says whether the gain seems unstable there. Not for a set. */
bool climb_to_instability(double *point, const domain_climber *guide, const double *gain,
                          const double *hint, const budget *limits);

/* One short climb from `start`: whether the gain seems unstable on the way. Not for a set. */
bool climb_meets_instability(const domain_climber *guide, const double *gain, const double *start,
                             const budget *limits);

/* The spectral radius of A - B K; infinite for a system that is not finite. */
double closed_loop_radius(const double *theta, const double *gain, const drlqr_instance *instance);

/* Adds this share of their diagonals to weights that are only semidefinite, so that the cost grows
 * without bound as any mode nears instability. */
void charge_every_mode(lqr_weights *weights, const drlqr_instance *instance, double share);

/* The mirror image of a point through the centre of the domain. */
void opposite_point(double *opposite, const drlqr_instance *instance, const double *point);

#endif
