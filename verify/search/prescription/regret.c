#include "verify/search/prescription/regret.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/objective.h"

enum { SYSTEMS = 128 };

regret_estimate estimate_regret(const drlqr_instance *instance, const double *gain) {
    const int entries = instance->nx * instance->nx;
    double *cost_to_go = doubles_new(entries);
    dr_objective rule;
    dr_objective_init(&rule, instance, dr_affordable_count(instance, SYSTEMS), 0);
    const double cost = dr_evaluate(NULL, NULL, &rule, gain, 1);
    double regret = cost;
    for (ptrdiff_t i = 0; i < rule.count && isfinite(regret); i++) {
        const double *theta = rule.thetas + i * instance_theta_size(instance);
        regret = lqr_optimal(NULL, cost_to_go, &rule.weights, theta)
                     ? regret - rule.masses[i] * dense_dot(cost_to_go, rule.weights.noise, entries)
                     : INFINITY;
    }
    dr_objective_clear(&rule);
    free(cost_to_go);
    return (regret_estimate){cost, regret};
}
