#include "verify/search/gain/best_gain.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/objective.h"

typedef enum {
    START_INITIAL,
    START_MEAN_SYSTEM,
    START_ZERO,
    START_MIRRORED,
    START_FIRST_SYSTEM,
    START_LAST_SYSTEM,
    START_COUNT,
} start_kind;

enum { SHRINKINGS = 3, RETREATS = 3 };

/* In multiplications for one value of the objective. Above it, one good start is enough. */
static const double CHEAP_OBJECTIVE = 2e5;

static bool propose_start(double *gain, start_kind kind, const dr_objective *objective,
                          const drlqr_instance *instance) {
    const int size = instance_gain_size(instance), theta_size = instance_theta_size(instance);
    doubles_zero(gain, size);
    if (kind == START_ZERO)
        return true;
    if (kind == START_INITIAL || kind == START_MIRRORED) {
        if (instance->gain)
            instance_doubles(gain, instance, instance->gain, size);
        for (int k = 0; kind == START_MIRRORED && k < size; k++)
            gain[k] = -gain[k];
        return instance->gain != NULL;
    }
    const ptrdiff_t node = kind == START_LAST_SYSTEM ? objective->count - 1 : 0;
    double *theta = doubles_clone(objective->thetas + node * theta_size, theta_size);
    if (kind == START_MEAN_SYSTEM)
        dr_mean_system(theta, objective);
    const bool found = lqr_optimal(gain, NULL, &objective->weights, theta);
    free(theta);
    return found;
}

/* A start that is unstable on part of Theta is tried again nearer to zero. */
static double descend(double *gain, const dr_objective *objective, const budget *limits) {
    const int size = objective->weights.nu * objective->weights.nx;
    double cost = dr_minimize(gain, objective, limits);
    for (int k = 0; k < SHRINKINGS && !isfinite(cost) && dense_frobenius(gain, size) > 0; k++) {
        dense_add(gain, -0.5, gain, size);
        cost = dr_minimize(gain, objective, limits);
    }
    return cost;
}

static int quadrature_size(const drlqr_instance *instance) {
    static const int sizes[] = {1, 48, 144, 343};
    const bool few =
        instance->domain == DOMAIN_PARAMETERS && instance->parameter_count < COUNT_OF(sizes);
    return few ? sizes[instance->parameter_count] : 256;
}

static bool search_starts(double *best, const drlqr_instance *instance, const budget *limits) {
    const int size = instance_gain_size(instance);
    dr_objective objective;
    dr_objective_init(&objective, instance, quadrature_size(instance), limits->seed);
    const bool thorough =
        objective.count > 1 && objective.count * pow(instance->nx, 3) < CHEAP_OBJECTIVE;
    double *gain = doubles_new(size), lowest = INFINITY;
    for (start_kind kind = 0; kind < START_COUNT && !budget_spent(limits); kind++) {
        if ((isfinite(lowest) && !thorough) || !propose_start(gain, kind, &objective, instance))
            continue;
        const double cost = descend(gain, &objective, limits);
        if (cost < lowest) {
            lowest = cost;
            doubles_copy(best, gain, size);
        }
    }
    free(gain);
    dr_objective_clear(&objective);
    return isfinite(lowest);
}

/* With few parameters the cost is cheap to know far better than the bracket needs. */
static bool prove_cost(enclosure *cost, const drlqr_instance *instance, const double *gain,
                       const budget *limits, slong prec) {
    const double tolerance = instance->parameter_count <= 1   ? 1e-9
                             : instance->parameter_count == 2 ? 1e-7
                                                              : 2e-5;
    arb_mat_t exact;
    stability status;
    arb_mat_init(exact, instance->nu, instance->nx);
    ball_matrix_set_doubles(exact, gain);
    enclose_cost(cost, &status, instance, exact, tolerance, limits, prec);
    free(status.witness);
    arb_mat_clear(exact);
    return status.stable == VERDICT_PROVED && arf_is_finite(cost->upper);
}

double *enclose_best_gain(enclosure *cost, const drlqr_instance *instance, const budget *limits,
                          slong prec) {
    const int size = instance_gain_size(instance);
    double *gain = doubles_new(size), *initial = doubles_new(size);
    const budget search = budget_share(limits, 0.4);
    budget_progress(limits, "Seeking the best gain", -1);
    const bool found = !budget_spent(limits) && search_starts(gain, instance, &search);
    bool proved = found && prove_cost(cost, instance, gain, limits, prec);

    /* The quadrature can miss an edge of Theta where that gain is unstable. */
    if (instance->gain)
        instance_doubles(initial, instance, instance->gain, size);
    for (int k = 0; found && !proved && instance->gain && k < RETREATS; k++) {
        for (int i = 0; i < size; i++)
            gain[i] += ldexp(initial[i] - gain[i], -1 - 2 * (RETREATS - 1 - k));
        proved = prove_cost(cost, instance, gain, limits, prec);
    }
    free(initial);
    if (proved)
        return gain;
    free(gain);
    enclosure_set_doubles(cost, -INFINITY, INFINITY);
    return NULL;
}
