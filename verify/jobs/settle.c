#include "verify/jobs/settle.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/lqr/objective.h"
#include "verify/search/enclose/dispatch.h"

enum { PROVED_DIGITS = 6, ESTIMATED_DIGITS = 2, ESTIMATE_SYSTEMS = 512 };

/* With many parameters, each further digit of J0 takes longer than a prescription does. */
static const double FINE_COST = 1e-10, ROUGH_COST = 2e-3, TIGHT = 1.01;

/* The seed is fixed, so that the target does not depend on the user's. */
static double estimate_cost(const drlqr_instance *instance) {
    double *gain = doubles_new(instance_gain_size(instance));
    instance_doubles(gain, instance, instance->gain, instance_gain_size(instance));
    dr_objective objective;
    dr_objective_init(&objective, instance, dr_affordable_count(instance, ESTIMATE_SYSTEMS), 0);
    const double cost = dr_evaluate(NULL, NULL, &objective, gain, 1);
    dr_objective_clear(&objective);
    free(gain);
    return cost;
}

static void set_hundredth(fmpq_t epsilon, decimal cost) {
    if (!expr_parse_decimal(epsilon, cost.digits, NULL) || fmpq_sgn(epsilon) < 0)
        fmpq_zero(epsilon);
    fmpz_mul_ui(fmpq_denref(epsilon), fmpq_denref(epsilon), 100);
    fmpq_canonicalise(epsilon);
}

void settle_epsilon(target *goal, const drlqr_instance *instance, const enclosure *initial_cost) {
    const double lower = enclosure_lower(initial_cost), upper = enclosure_upper(initial_cost);
    if (target_has_epsilon(goal) || !instance->gain || arf_is_pos_inf(initial_cost->lower))
        return;
    if (upper <= TIGHT * lower) {
        set_hundredth(goal->epsilon, decimal_of(initial_cost->lower, PROVED_DIGITS, ROUND_DOWN));
        return;
    }
    const double estimate = estimate_cost(instance);
    if (isfinite(estimate))
        set_hundredth(goal->epsilon, decimal_of_double(fmin(fmax(estimate, lower), upper),
                                                       ESTIMATED_DIGITS, ROUND_DOWN));
}

void settle_start(target *goal, enclosure *initial_cost, const drlqr_instance *instance,
                  const budget *limits) {
    if (!instance->gain)
        return;
    const bool is_cheap = instance->domain == DOMAIN_SET || dispatch_subdivides(instance);
    const double tolerance = is_cheap ? FINE_COST : ROUGH_COST;
    stability status = {0};
    budget_progress(limits, "Enclosing the cost", -1);
    enclose_cost(initial_cost, &status, instance, NULL, tolerance, limits, DEFAULT_PRECISION);
    free(status.witness);
    settle_epsilon(goal, instance, initial_cost);
}
