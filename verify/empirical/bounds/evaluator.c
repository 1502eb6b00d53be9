#include "verify/empirical/bounds/evaluator.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { MOST_SETTLING_STEPS = 14 };

/* The shell in which a gain counts as on the boundary, in the radius sqrt(J - centre_cost). It
 * stops short of 1 so that membership can be proved. */
static const double SHELL_INNER = 0.99, SHELL_OUTER = 0.999;

void evaluator_init(evaluator *self, const sublevel_set *sublevel, uint64_t label) {
    const ptrdiff_t most = FLINT_MAX(sublevel->fine.count, sublevel->coarse.count);
    *self = (evaluator){
        .sublevel = sublevel,
        .systems = &sublevel->coarse,
        .worker = kernel_worker_new(sublevel->plan),
        .stream = random_open(sublevel->limits->seed, RANDOM_PROBES, 1 + label, 0, 0),
        .costs = doubles_new(most),
        .gradients = doubles_new(most * sublevel->gain_size),
        .theta = doubles_new(sublevel->theta_size),
    };
    lqr_loop_init(&self->loop, &sublevel->fine.rule.weights);
}

void evaluator_clear(evaluator *self) {
    kernel_worker_free(self->worker);
    lqr_loop_clear(&self->loop);
    free(self->costs);
    free(self->gradients);
    free(self->theta);
}

bool evaluator_is_thorough(const evaluator *self) {
    return self->systems == &self->sublevel->fine;
}

double evaluator_sweep(double *gradient, evaluator *self, const double *gain) {
    const system_list *list = self->systems;
    const int size = self->sublevel->gain_size;
    kernel_evaluate(self->costs, gradient ? self->gradients : NULL, self->worker, list->rule.thetas,
                    gain, ONE_GAIN, list->count);
    self->evaluations += list->count;
    if (!dense_is_finite(self->costs, list->count))
        return INFINITY;
    if (gradient)
        dense_multiply(gradient, 1, list->rule.masses, AS_IS, self->gradients, AS_IS, 0, 1,
                       list->rule.count, size);
    return dense_dot(self->costs, list->rule.masses, list->rule.count);
}

bool evaluator_visit(evaluator *self, const double *point) {
    self->evaluations++;
    return domain_system(self->theta, self->sublevel->sampler, point);
}

double evaluator_evaluate(double *gradient, evaluator *self, const double *theta,
                          const double *gain) {
    double cost;
    kernel_evaluate(&cost, gradient, self->worker, theta, gain, ONE_GAIN, 1);
    self->evaluations++;
    return cost;
}

static void place_on_ray(double *gain, const sublevel_set *sublevel, const double *ray,
                         double length) {
    doubles_copy(gain, sublevel->centre, sublevel->gain_size);
    dense_add(gain, length, ray, sublevel->gain_size);
}

bool evaluator_settle(double *gain, evaluator *self, bool to_boundary) {
    const sublevel_set *sublevel = self->sublevel;
    const double floor = self->systems->centre_cost, room = self->systems->start_cost - floor;
    double *ray = doubles_clone(gain, sublevel->gain_size);
    dense_add(ray, -1, sublevel->centre, sublevel->gain_size);
    double inside = 0, outside = INFINITY, length = 1;
    for (int step = 0; step < MOST_SETTLING_STEPS; step++) {
        place_on_ray(gain, sublevel, ray, length);
        const double radius = sqrt(fmax(evaluator_sweep(NULL, self, gain) - floor, 0) / room);
        *(radius <= SHELL_OUTER ? &inside : &outside) = length;
        if (radius <= SHELL_OUTER && (radius >= SHELL_INNER || (step == 0 && !to_boundary)))
            break;
        /* The radius is nearly proportional to the length, so first aim straight for the shell. */
        length *= (SHELL_INNER + SHELL_OUTER) / 2 / radius;
        if (!(length > inside && length < outside) || (step >= 3 && isfinite(outside)))
            length = isfinite(outside) ? (inside + outside) / 2 : 2 * inside;
    }
    place_on_ray(gain, sublevel, ray, inside);
    free(ray);
    return inside > 0;
}

static int direction_size(const sublevel_set *sublevel) {
    return FLINT_MAX(sublevel->gain_size, sublevel->theta_size);
}

probe probe_new(const sublevel_set *sublevel) {
    const probe result = {NAN, true, doubles_clone(sublevel->start, sublevel->gain_size),
                          doubles_new(sublevel->dimension), doubles_new(direction_size(sublevel))};
    domain_centre(result.point, sublevel->instance);
    return result;
}

void probe_set(probe *target, const probe *source, const sublevel_set *sublevel) {
    target->value = source->value;
    target->at_start = source->at_start;
    doubles_copy(target->gain, source->gain, sublevel->gain_size);
    doubles_copy(target->point, source->point, sublevel->dimension);
    doubles_copy(target->direction, source->direction, direction_size(sublevel));
}

void probe_clear(probe *target) {
    free(target->gain);
    free(target->point);
    free(target->direction);
    *target = (probe){0};
}
