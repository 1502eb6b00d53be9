#include "src/train/anneal.h"

#include <math.h>

#include "src/base/cluster.h"
#include "src/base/memory.h"

enum {
    RULE_SYSTEMS = 64,
    GUARDS_PER_PASS = 16,
    MAX_PASSES = 8,
    MAX_ROUNDS = 400,
    MAX_BISECTIONS = 200
};

/* Algorithm 2 starts at 8 times the cost of one step, and lets a round raise the cost 2 to 4 times.
 */
static const double FIRST_GROWTH = 8, ROUND_GROWTH = 4, CLOSE_TO_CAP = 0.9;
static const double GUARD_MASS = 1e-3, RESOLUTION = 1e-12;
static const double STALLED =
    1e-5; /* a round has stalled when it gains this part of what is left */

/* A small rule for J_DR. Its nodes lie inside Theta, so systems from the stress set join it with a
 * little mass each: they keep the minimizer stable on the boundary too. */
typedef struct {
    dr_objective discounted;
    double *thetas; /* before discounting */
    int theta_size;
} annealing;

static void add_system(annealing *work, const double *theta, double mass) {
    const int index = work->discounted.count++;
    doubles_copy(work->thetas + index * work->theta_size, theta, work->theta_size);
    work->discounted.masses[index] = mass;
}

/* The cost must grow without bound as any mode nears instability. */
static void make_definite(double *weight, int order) {
    for (int i = 0; i < order; i++)
        weight[i * order + i] = weight[i * order + i] > 0 ? 2 * weight[i * order + i] : 1;
}

static void annealing_init(annealing *work, const trainer *setup) {
    const drlqr_instance *instance = setup->instance;
    const int size = instance_theta_size(instance);
    const int capacity = RULE_SYSTEMS + (MAX_PASSES + 1) * GUARDS_PER_PASS;
    *work = (annealing){
        .discounted = {.thetas = doubles_new(capacity * size), .masses = doubles_new(capacity)},
        .thetas = doubles_new(capacity * size),
        .theta_size = size,
    };
    lqr_weights_init(&work->discounted.weights, instance);
    if (instance->cost_kind != WEIGHT_DEFINITE)
        make_definite(work->discounted.weights.cost, instance->nx + instance->nu);
    if (instance->noise_kind != WEIGHT_DEFINITE)
        make_definite(work->discounted.weights.noise, instance->nx);

    dr_objective rule;
    dr_objective_init(&rule, instance, dr_affordable_count(instance, RULE_SYSTEMS), 0);
    const int stride = (rule.count + RULE_SYSTEMS - 1) / RULE_SYSTEMS;
    double mass = 0;
    for (int i = 0; i < rule.count; i += stride)
        mass += rule.masses[i];
    for (ptrdiff_t i = 0; i < rule.count; i += stride)
        add_system(work, rule.thetas + i * size, rule.masses[i] / mass);
    dr_objective_clear(&rule);
    for (int i = 0; i < setup->stress.extreme_count && i < GUARDS_PER_PASS; i++)
        add_system(work, setup->stress.thetas + i * size, GUARD_MASS);
}

static void annealing_clear(annealing *work) {
    dr_objective_clear(&work->discounted);
    free(work->thetas);
}

/* Leaves the rule discounted by this much. */
static double discounted_cost(annealing *work, const double *gain, double discount, int threads) {
    const double scale = sqrt(discount);
    for (int e = 0; e < work->discounted.count * work->theta_size; e++)
        work->discounted.thetas[e] = scale * work->thetas[e];
    return dr_evaluate(NULL, NULL, &work->discounted, gain, threads);
}

/* Nearly the largest discount from `low` to 1 whose cost is at most `growth` times that at `low`.
 */
static double raise_discount(annealing *work, const double *gain, double low, double growth,
                             const budget *limits) {
    const double cap = growth * discounted_cost(work, gain, low, limits->threads);
    double high = 1;
    if (!isfinite(cap))
        return low;
    if (discounted_cost(work, gain, high, limits->threads) <= cap)
        return high;
    for (int i = 0; i < MAX_BISECTIONS && high - low > RESOLUTION * low && !budget_spent(limits);
         i++) {
        const double middle = (low + high) / 2;
        const double cost = discounted_cost(work, gain, middle, limits->threads);
        *(cost <= cap ? &low : &high) = middle;
        if (cost <= cap && cost > CLOSE_TO_CAP * cap)
            break;
    }
    return low;
}

static void minimize(double *gain, annealing *work, double discount, const budget *limits) {
    if (isfinite(discounted_cost(work, gain, discount, limits->threads)))
        dr_minimize(gain, &work->discounted, limits);
}

static anneal_outcome run_rounds(double *gain, annealing *work, const budget *limits) {
    doubles_zero(gain, work->discounted.weights.nu * work->discounted.weights.nx);
    anneal_outcome outcome = {.discount = raise_discount(work, gain, 0, FIRST_GROWTH, limits)};
    while (outcome.discount < 1 && outcome.rounds < MAX_ROUNDS && !budget_spent(limits)) {
        budget_progress(limits, "Annealing the discount", outcome.discount);
        const double before = outcome.discount;
        minimize(gain, work, before, limits);
        outcome.discount = raise_discount(work, gain, before, ROUND_GROWTH, limits);
        outcome.rounds++;
        if (outcome.discount - before <= STALLED * before * (1 - before))
            break;
    }
    outcome.ending = outcome.discount < 1 ? ANNEAL_STALLED : ANNEAL_REACHED;
    return outcome;
}

/* Adds systems that the gain leaves unstable. False when there are none. */
static bool add_guards(annealing *work, const trainer *setup, const double *gain) {
    int added = 0;
    for (int index = -1; added < GUARDS_PER_PASS; added++) {
        index = stress_find_unstable(&setup->stress, trainer_worker(setup), gain, index + 1);
        if (index < 0)
            break;
        add_system(work, setup->stress.thetas + (ptrdiff_t)index * work->theta_size, GUARD_MASS);
    }
    return added > 0;
}

anneal_outcome anneal(double *gain, const trainer *setup, const budget *limits) {
    annealing work;
    annealing_init(&work, setup);
    anneal_outcome outcome;
    for (int pass = 0; pass < MAX_PASSES; pass++) {
        outcome = run_rounds(gain, &work, limits);
        if (outcome.ending != ANNEAL_REACHED)
            break;
        if (!add_guards(&work, setup, gain))
            break;
        outcome.ending = ANNEAL_STALLED;
    }
    if (cluster_any(budget_spent(limits)))
        outcome.ending = ANNEAL_OUT_OF_TIME;
    annealing_clear(&work);
    return outcome;
}
