#include "verify/checks/prober.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/lqr/dense.h"

enum { MOST_SETTLING_STEPS = 14 };

/* The shell in which a gain counts as on the boundary, in the radius sqrt(J - centre_cost). It
 * stops short of 1 so that membership can be proved. */
static const double SHELL_INNER = 0.99, SHELL_OUTER = 0.999;

void prober_init(prober *self, const probe_site *site, uint64_t label) {
    const ptrdiff_t most = FLINT_MAX(site->fine.count, site->coarse.count);
    *self = (prober){
        .site = site,
        .systems = &site->coarse,
        .worker = kernel_worker_new(site->plan),
        .stream = random_open(site->limits->seed, RANDOM_PROBES, 1 + label, 0, 0),
        .costs = doubles_new(most),
        .gradients = doubles_new(most * site->gain_size),
        .theta = doubles_new(site->theta_size),
    };
    lqr_loop_init(&self->loop, &site->fine.rule.weights);
}

void prober_clear(prober *self) {
    kernel_worker_free(self->worker);
    lqr_loop_clear(&self->loop);
    free(self->costs);
    free(self->gradients);
    free(self->theta);
}

bool prober_is_thorough(const prober *self) {
    return self->systems == &self->site->fine;
}

double prober_sweep(double *gradient, prober *self, const double *gain) {
    const system_list *list = self->systems;
    const int size = self->site->gain_size;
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

bool prober_visit(prober *self, const double *point) {
    self->evaluations++;
    return domain_system(self->theta, self->site->sampler, point);
}

double prober_evaluate(double *gradient, prober *self, const double *theta, const double *gain) {
    double cost;
    kernel_evaluate(&cost, gradient, self->worker, theta, gain, ONE_GAIN, 1);
    self->evaluations++;
    return cost;
}

static void place_on_ray(double *gain, const probe_site *site, const double *ray, double length) {
    doubles_copy(gain, site->centre, site->gain_size);
    dense_add(gain, length, ray, site->gain_size);
}

bool prober_settle(double *gain, prober *self, bool to_boundary) {
    const probe_site *site = self->site;
    const double floor = self->systems->centre_cost, room = self->systems->start_cost - floor;
    double *ray = doubles_clone(gain, site->gain_size);
    dense_add(ray, -1, site->centre, site->gain_size);
    double inside = 0, outside = INFINITY, length = 1;
    for (int step = 0; step < MOST_SETTLING_STEPS; step++) {
        place_on_ray(gain, site, ray, length);
        const double radius = sqrt(fmax(prober_sweep(NULL, self, gain) - floor, 0) / room);
        *(radius <= SHELL_OUTER ? &inside : &outside) = length;
        if (radius <= SHELL_OUTER && (radius >= SHELL_INNER || (step == 0 && !to_boundary)))
            break;
        /* The radius is nearly proportional to the length, so first aim straight for the shell. */
        length *= (SHELL_INNER + SHELL_OUTER) / 2 / radius;
        if (!(length > inside && length < outside) || (step >= 3 && isfinite(outside)))
            length = isfinite(outside) ? (inside + outside) / 2 : 2 * inside;
    }
    place_on_ray(gain, site, ray, inside);
    free(ray);
    return inside > 0;
}

static int direction_size(const probe_site *site) {
    return FLINT_MAX(site->gain_size, site->theta_size);
}

probe probe_new(const probe_site *site) {
    const probe result = {NAN, true, doubles_clone(site->start, site->gain_size),
                          doubles_new(site->dimension), doubles_new(direction_size(site))};
    domain_centre(result.point, site->instance);
    return result;
}

void probe_set(probe *target, const probe *source, const probe_site *site) {
    target->value = source->value;
    target->at_start = source->at_start;
    doubles_copy(target->gain, source->gain, site->gain_size);
    doubles_copy(target->point, source->point, site->dimension);
    doubles_copy(target->direction, source->direction, direction_size(site));
}

void probe_clear(probe *target) {
    free(target->gain);
    free(target->point);
    free(target->direction);
    *target = (probe){0};
}
