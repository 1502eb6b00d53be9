#include "verify/search/gain/best_gain.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/shares.h"

typedef enum {
    START_INITIAL,
    START_MEAN_SYSTEM,
    START_ZERO,
    START_MIRRORED,
    START_FIRST_SYSTEM,
    START_LAST_SYSTEM,
    START_COUNT,
} start_kind;

enum { SHRINKINGS = 3, FEW_PARAMETERS = 3, EXPLORING_SYSTEMS = 64 };

/* In multiplications for one value of the objective. Above it, one good start is enough. */
static const double CHEAP_OBJECTIVE = 2e5;

/* Enough to keep a mode that costs nothing off the unit circle. */
static const double FIRST_CAUTION = 1e-12;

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

static bool search_starts(double *best, const dr_objective *objective,
                          const drlqr_instance *instance, const budget *limits) {
    const int size = instance_gain_size(instance);
    const bool thorough =
        objective->count > 1 && objective->count * pow(instance->nx, 3) < CHEAP_OBJECTIVE;
    double *gain = doubles_new(size), lowest = INFINITY;
    for (start_kind kind = 0; kind < START_COUNT && !budget_spent(limits); kind++) {
        if ((isfinite(lowest) && !thorough) || !propose_start(gain, kind, objective, instance))
            continue;
        const double cost = descend(gain, objective, limits);
        if (cost < lowest) {
            lowest = cost;
            doubles_copy(best, gain, size);
        }
    }
    free(gain);
    return isfinite(lowest);
}

/* Finds the most promising valley, on a coarse rule where the fine one is large. If every start is
 * unstable, it leaves one for annealing to mend. */
static void explore(double *gain, const guarded_objective *problem, const budget *limits) {
    const drlqr_instance *instance = problem->instance;
    const bool coarsen =
        problem->rule.dimension > FEW_PARAMETERS && problem->rule.count > EXPLORING_SYSTEMS;
    dr_objective objective = problem->rule;
    if (coarsen)
        dr_objective_init(&objective, instance, EXPLORING_SYSTEMS, 0);
    if (!search_starts(gain, &objective, instance, limits) && !budget_spent(limits) &&
        !guarded_mean_lqr(gain, problem))
        doubles_zero(gain, instance_gain_size(instance));
    if (coarsen)
        dr_objective_clear(&objective);
}

/* A proof may reach K0 and its neighbours, though not the best gain. */
static void retreat_to_initial(tried_gain *best, const gain_trial *trial, const budget *limits) {
    static const double kept[] = {0.5, 0.125, 0}; /* of the way from K0 */
    const drlqr_instance *instance = trial->problem->instance;
    const int size = instance_gain_size(instance);
    tried_gain nearer;
    tried_gain_init(&nearer, instance);
    for (int k = 0; !nearer.proved && k < COUNT_OF(kept) && !budget_spent(limits); k++) {
        instance_doubles(nearer.gain, instance, instance->gain, size);
        for (int i = 0; i < size; i++)
            nearer.gain[i] += kept[k] * (best->gain[i] - nearer.gain[i]);
        const budget part = budget_share(limits, 1.0 / (COUNT_OF(kept) - k));
        try_proof(&nearer, trial, &part);
    }
    tried_gain_clear(nearer.proved ? best : &nearer);
    if (nearer.proved)
        *best = nearer;
}

static void find_and_prove(tried_gain *best, const gain_trial *trial, const budget *limits) {
    const drlqr_instance *instance = trial->problem->instance;
    const budget search = budget_share(limits, SHARE_EXPLORING);
    explore(best->gain, trial->problem, &search);
    secure_gain(best, trial, FIRST_CAUTION, limits);
    if (!best->viable && !budget_spent(limits)) {
        propose_start(best->gain, START_INITIAL, &trial->problem->rule, instance); /* or zero */
        secure_gain(best, trial, FIRST_CAUTION, limits);
    }
    if (best->viable && !best->proved && instance->gain)
        retreat_to_initial(best, trial, limits);
}

/* With few parameters the cost is cheap to know far better than the bracket needs. */
double best_gain_tolerance(const drlqr_instance *instance) {
    static const double few[] = {1e-9, 1e-9, 1e-7, 1e-5};
    return instance->parameter_count < COUNT_OF(few) ? few[instance->parameter_count] : 1e-4;
}

static void seek(tried_gain *best, gain_trial trial, const drlqr_instance *instance,
                 const budget *limits) {
    tried_gain_init(best, instance);
    budget_progress(limits, "Seeking the best gain", -1);
    if (budget_spent(limits))
        return;
    guarded_objective problem;
    guarded_init(&problem, instance, limits);
    trial.problem = &problem;
    trial.tolerance = best_gain_tolerance(instance);
    find_and_prove(best, &trial, limits);
    guarded_clear(&problem);
}

void seek_best_gain(tried_gain *best, const drlqr_instance *instance, const budget *limits) {
    seek(best, (gain_trial){.prec = DEFAULT_PRECISION, .keeps_proof = true}, instance, limits);
}

double *enclose_best_gain(enclosure *cost, const drlqr_instance *instance, const budget *limits,
                          slong prec) {
    tried_gain best;
    seek(&best, (gain_trial){.prec = prec}, instance, limits);
    const bool finite = arf_is_finite(best.cost.upper);
    double *gain = finite ? doubles_clone(best.gain, instance_gain_size(instance)) : NULL;
    enclosure_set_doubles(cost, -INFINITY, INFINITY);
    if (finite)
        enclosure_set(cost, &best.cost);
    tried_gain_clear(&best);
    return gain;
}
