#include "verify/search/global/incumbent.h"

#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "src/problem/domain.h"
#include "verify/check/global/frame.h"
#include "verify/search/gain/best_gain.h"

enum { RETREATS = 6, FINE_RULE_PARAMETERS = 3 };

static const double WORTHWHILE = 1e-9, FINEST_TOLERANCE = 1e-13, TEST_SYSTEM_MASS = 1e-10;

static void take_from_first_rank(double *values, int count) {
    if (cluster_rank() != 0)
        doubles_zero(values, count);
    cluster_merge(values, (size_t)count * sizeof *values);
}

static void agree(incumbent *best) {
    double numbers[] = {best->cost.lower, best->cost.upper, best->tolerance, best->to_beat};
    take_from_first_rank(numbers, COUNT_OF(numbers));
    take_from_first_rank(best->gain, instance_gain_size(best->instance));
    best->cost = (cost_bounds){numbers[0], numbers[1]};
    best->tolerance = numbers[2];
    best->to_beat = numbers[3];
    best->viable = cluster_any(best->viable);
}

static void keep_if_better(incumbent *best, const double *gain, cost_bounds cost, json_t *proof,
                           double tolerance) {
    cost.upper += tolerance * fabs(cost.upper);
    if (!(cost.upper < best->cost.upper))
        return;
    if (gain != best->gain)
        doubles_copy(best->gain, gain, instance_gain_size(best->instance));
    best->cost = cost;
    best->tolerance = tolerance;
    best->viable = true;
    json_decref(best->proof);
    best->proof = json_incref(proof);
}

/* False unless the gain is proved to stabilize. */
static bool try_gain(incumbent *best, const double *gain, double tolerance, const budget *limits) {
    json_t *proof;
    const cost_bounds cost = prove_gain_cost(&proof, best->instance, gain, tolerance, limits);
    keep_if_better(best, gain, cost, proof, tolerance);
    json_decref(proof);
    return cost.upper < INFINITY;
}

static double estimate(const incumbent *best, const double *gain) {
    return dr_evaluate(NULL, NULL, &best->objective, gain, 1);
}

static void descend_from(incumbent *best, const double *start, const budget *limits) {
    const int size = instance_gain_size(best->instance);
    double *gain = doubles_clone(start, size);
    const budget descent = budget_share(limits, SHARE_DESCENT);
    const double lowest = dr_minimize(gain, &best->objective, &descent);
    /* The quadrature can miss an edge of Theta where its minimizer is unstable. */
    for (int k = 0; k <= RETREATS && estimate(best, gain) < best->to_beat; k++) {
        if (budget_spent(limits) || try_gain(best, gain, best->tolerance, limits))
            break;
        for (int i = 0; i < size; i++)
            gain[i] += ldexp(start[i] - gain[i], k + 1 - RETREATS);
    }
    best->to_beat = fmin(best->to_beat, lowest - WORTHWHILE * fabs(lowest));
    free(gain);
}

static void try_usual_starts(incumbent *best, const double *hint, const budget *limits) {
    const drlqr_instance *instance = best->instance;
    const bool branches =
        !frame_obstacle(instance) && instance->parameter_count <= FINE_RULE_PARAMETERS;
    if (hint)
        descend_from(best, hint, limits);
    const budget part = budget_share(limits, branches ? SHARE_USUAL_STARTS : SHARE_ONLY_STARTS);
    tried_gain found;
    seek_best_gain(&found, instance, &part);
    if (found.viable && !best->viable) {
        doubles_copy(best->gain, found.gain, instance_gain_size(instance));
        best->viable = true;
    }
    keep_if_better(best, found.gain,
                   (cost_bounds){enclosure_lower(&found.cost), enclosure_upper(&found.cost)},
                   found.proof, best->tolerance);
    /* Branch and bound needs the very minimizer, however near it is to failing. */
    if (found.proved && branches) {
        const double value = estimate(best, found.gain);
        best->to_beat = fmin(best->to_beat, value - WORTHWHILE * fabs(value));
        descend_from(best, found.gain, limits);
    }
    if (best->cost.upper == INFINITY && instance->gain) {
        instance_doubles(found.gain, instance, instance->gain, instance_gain_size(instance));
        try_gain(best, found.gain, best->tolerance, limits);
    }
    tried_gain_clear(&found);
}

/* Quadrature nodes avoid the edges of Theta. Probes of tiny mass keep a descent stable there. */
static void add_test_systems(dr_objective *objective, const drlqr_instance *instance) {
    const int size = instance_theta_size(instance), dimension = objective->dimension;
    const int test_systems = test_system_count(instance), most = objective->count + test_systems;
    objective->points = reallocate(objective->points, most * dimension, sizeof(double));
    objective->thetas = reallocate(objective->thetas, most * size, sizeof(double));
    objective->masses = reallocate(objective->masses, most, sizeof(double));
    domain_sampler *sampler = domain_sampler_new(instance);
    for (int test_system = 0; test_system < test_systems; test_system++) {
        double *point = objective->points + objective->count * dimension;
        test_system_point(point, instance, test_system);
        if (domain_system(objective->thetas + objective->count * size, sampler, point))
            objective->masses[objective->count++] = TEST_SYSTEM_MASS;
    }
    domain_sampler_free(sampler);
}

void incumbent_init(incumbent *best, const drlqr_instance *instance, const double *hint,
                    const budget *limits) {
    const int parameters = instance->parameter_count;
    *best = (incumbent){.instance = instance,
                        .gain = doubles_new(instance_gain_size(instance)),
                        .cost = {-INFINITY, INFINITY},
                        .tolerance = best_gain_tolerance(instance),
                        .to_beat = INFINITY};
    dr_objective_init(&best->objective, instance, parameters <= 1 ? 64 : 256, limits->seed);
    if (instance->domain == DOMAIN_PARAMETERS && parameters > 0 && !frame_obstacle(instance))
        add_test_systems(&best->objective, instance);
    if (cluster_rank() == 0)
        try_usual_starts(best, hint, limits);
    agree(best);
}

void incumbent_clear(incumbent *best) {
    dr_objective_clear(&best->objective);
    free(best->gain);
    json_decref(best->proof);
}

void incumbent_offer(incumbent *best, const double *gain, bool insist, const budget *limits) {
    const double value = cluster_rank() == 0 ? estimate(best, gain) : INFINITY;
    if (value < best->to_beat)
        descend_from(best, gain, limits);
    if (insist && value < INFINITY)
        try_gain(best, gain, best->tolerance, limits);
    agree(best);
}

void incumbent_sharpen(incumbent *best, double width, const budget *limits) {
    const double tolerance = fmax(width / fabs(best->cost.upper) / 2, FINEST_TOLERANCE);
    if (cluster_rank() == 0 && best->cost.upper < INFINITY && tolerance < best->tolerance) {
        const budget part = budget_share(limits, SHARE_SHARPENING);
        try_gain(best, best->gain, tolerance, &part);
    }
    agree(best);
}
