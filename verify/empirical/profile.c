#include "verify/empirical/profile.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/kernel/kernel.h"
#include "src/lqr/loop.h"

typedef struct {
    const drlqr_instance *instance;
    const double *gains[PROFILE_CURVES];
    domain_sampler *sampler;
    const lqr_weights *weights;
    kernel_worker *worker;
    double *point, *theta, *own_gain;
} profiler;

static void record_costs(cost_profile *profile, profiler *self) {
    const bool finite = domain_system(self->theta, self->sampler, self->point);
    const bool stabilizable =
        finite && lqr_optimal(self->own_gain, NULL, self->weights, self->theta);
    self->gains[PROFILE_LQR] = stabilizable ? self->own_gain : NULL;
    for (int curve = 0; curve < PROFILE_CURVES; curve++) {
        const double *gain = self->gains[curve];
        double cost = INFINITY, error;
        if (finite && gain)
            kernel_at_points(&cost, &error, NULL, self->worker, self->theta, self->point, gain, 1);
        profile->costs[curve][profile->count] = cost;
    }
    profile->count++;
}

static void profile_parameter(cost_profile *profile, profiler *self, int index,
                              const budget *limits) {
    *profile = (cost_profile){.parameter = index};
    domain_centre(self->point, self->instance);
    for (int i = 0; i < PROFILE_POINTS && !budget_spent(limits); i++) {
        self->point[index] = (double)i / (PROFILE_POINTS - 1);
        profile->x[i] = domain_parameter_value(self->instance, index, self->point[index]);
        record_costs(profile, self);
    }
}

static int ascending(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static void profile_quantiles(cost_profile *profile, profiler *self, const budget *limits) {
    *profile = (cost_profile){.parameter = PROFILE_QUANTILES};
    random_stream stream = random_open(limits->seed, RANDOM_PROBES, 0, 1, 0);
    while (profile->count < PROFILE_POINTS && !budget_spent(limits)) {
        domain_draw(self->point, self->sampler, &stream);
        record_costs(profile, self);
    }
    for (int i = 0; i < profile->count; i++)
        profile->x[i] = (i + 0.5) / profile->count;
    for (int curve = 0; curve < PROFILE_CURVES; curve++)
        qsort(profile->costs[curve], (size_t)profile->count, sizeof(double), ascending);
}

int profile_costs(cost_profile *profiles, const drlqr_instance *instance, const double *best_gain,
                  const budget *limits) {
    const int dimension = domain_dimension(instance), size = instance_gain_size(instance);
    const bool sliced = instance->domain == DOMAIN_PARAMETERS && dimension <= MOST_PROFILES;
    double *start = doubles_new(size);
    if (instance->gain)
        instance_doubles(start, instance, instance->gain, size);
    lqr_weights weights;
    lqr_weights_init(&weights, instance);
    kernel *plan = kernel_new(instance);
    profiler self = {.instance = instance,
                     .gains = {instance->gain ? start : NULL, best_gain},
                     .sampler = domain_sampler_new(instance),
                     .weights = &weights,
                     .worker = kernel_worker_new(plan),
                     .point = doubles_new(dimension),
                     .theta = doubles_new(instance_theta_size(instance)),
                     .own_gain = doubles_new(size)};
    for (int i = 0; sliced && i < dimension; i++)
        profile_parameter(&profiles[i], &self, i, limits);
    if (!sliced)
        profile_quantiles(profiles, &self, limits);
    kernel_worker_free(self.worker);
    kernel_free(plan);
    lqr_weights_clear(&weights);
    domain_sampler_free(self.sampler);
    free(self.point);
    free(self.theta);
    free(self.own_gain);
    free(start);
    return sliced ? dimension : 1;
}
