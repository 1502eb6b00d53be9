/* What all probes of one instance share: lists of systems, and the shape of the sublevel set. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_SUBLEVEL_SET_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_SUBLEVEL_SET_H

#include "src/kernel/kernel.h"
#include "src/lqr/objective.h"

/* A rule for J_DR. Its points and thetas go on past rule.count, with extreme systems of no mass. */
typedef struct {
    dr_objective rule;
    int count;
    double start_cost, centre_cost;
} system_list;

/* Read-only once made. */
typedef struct {
    const drlqr_instance *instance;
    const budget *limits;
    int gain_size, theta_size, dimension;
    kernel *plan;
    domain_sampler *sampler;
    system_list fine, coarse; /* for measuring, and for searching */
    int64_t evaluations;      /* how many gradients the checks may take, roughly */
    double gain_scale;        /* a change of the gain that moves the loop by about its own size */
    double *start;            /* K0 */
    double *centre;           /* a gain well inside the sublevel set; NULL when none is known */
    double *axes; /* rows: the semi-axes of the set's quadratic model; NULL for a large gain */
} sublevel_set;

/* `best_gain` may be NULL. False when K0 leaves one of the systems unstable; clear it either way.
 */
bool sublevel_set_init(sublevel_set *sublevel, const drlqr_instance *instance,
                       const double *best_gain, const budget *limits);
void sublevel_set_clear(sublevel_set *sublevel);

/* Whether the whole analytic Hessian on this rule is worth its time. */
bool hessian_is_affordable(const sublevel_set *sublevel, const dr_objective *rule);

#endif
