#include "src/train/stress.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/lqr/objective.h"

enum { CORNER_BITS = 7, EXTREMES = 1 << CORNER_BITS, DRAWS = 384, CHUNK = 64 };

/* Far enough out that projecting any draw from a ball lands on its rim. */
static const double OUTWARD = 1e6;

static int count_extremes(const drlqr_instance *instance) {
    if (instance->domain == DOMAIN_SET)
        return 0;
    const bool few =
        instance->domain == DOMAIN_PARAMETERS && instance->parameter_count < CORNER_BITS;
    return dr_affordable_count(instance, few ? 1 << instance->parameter_count : EXTREMES);
}

static void move_to_extreme(double *point, const drlqr_instance *instance, int index,
                            random_stream *stream) {
    for (int i = 0; i < domain_dimension(instance); i++)
        if (instance->domain != DOMAIN_PARAMETERS)
            point[i] *= OUTWARD;
        else
            point[i] = i < CORNER_BITS ? index >> i & 1 : random_between(stream, 0, 1);
    domain_project(point, instance);
}

void stress_set_init(stress_set *stress, const drlqr_instance *instance, uint64_t seed) {
    const int dimension = domain_dimension(instance), extremes = count_extremes(instance);
    const bool is_set = instance->domain == DOMAIN_SET;
    *stress = (stress_set){
        .count = is_set ? instance->system_count
                        : extremes + (dimension > 0 ? dr_affordable_count(instance, DRAWS) : 0),
        .theta_size = instance_theta_size(instance),
        .extreme_count = extremes,
    };
    stress->thetas = doubles_new((ptrdiff_t)stress->count * stress->theta_size);
    domain_sampler *sampler = domain_sampler_new(instance);
    double *point = doubles_new(dimension);
    for (int i = 0; i < stress->count; i++) {
        random_stream stream = random_open(seed, RANDOM_QUADRATURE, 1, 0, (uint64_t)i);
        if (is_set)
            point[0] = i;
        else
            domain_draw(point, sampler, &stream);
        if (i < extremes)
            move_to_extreme(point, instance, i, &stream);
        double *theta = stress->thetas + (ptrdiff_t)i * stress->theta_size;
        if (!domain_system(theta, sampler, point))
            theta[0] = NAN;
    }
    free(point);
    domain_sampler_free(sampler);
}

void stress_set_clear(stress_set *stress) {
    free(stress->thetas);
}

int stress_find_unstable(const stress_set *stress, kernel_worker *worker, const double *gain,
                         int first) {
    double costs[CHUNK];
    for (; first < stress->count; first += CHUNK) {
        const int count = FLINT_MIN(CHUNK, stress->count - first);
        kernel_evaluate(costs, NULL, worker, stress->thetas + (ptrdiff_t)first * stress->theta_size,
                        gain, ONE_GAIN, count);
        for (int i = 0; i < count; i++)
            if (isinf(costs[i]))
                return first + i;
    }
    return -1;
}
