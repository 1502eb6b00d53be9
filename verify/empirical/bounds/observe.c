#include "verify/empirical/bounds/observe.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "verify/empirical/bounds/curvature.h"

enum { SEARCH_BISECTIONS = 10, THOROUGH_BISECTIONS = 34, MOST_DOUBLINGS = 40, TURNS = 2 };

/* Relative differences below this are taken for rounding. */
static const double NOISE = 1e-13;

/* The change of unit spectral norm along which a gradient rises fastest: its polar factor, less
 * the singular values that are negligible. Zero for a zero gradient. */
static void steepest_direction(double *direction, const double *gradient, int nu, int nx) {
    double *gram = doubles_new(nu * nu), *vectors = doubles_new(nu * nu);
    double *values = doubles_new(nu), *rows = doubles_new(nu * nx);
    dense_multiply(gram, 1, gradient, AS_IS, gradient, TRANSPOSED, 0, nu, nx, nu);
    if (dense_symmetric_eigen(values, vectors, gram, nu)) {
        dense_multiply(rows, 1, vectors, AS_IS, gradient, AS_IS, 0, nu, nu, nx);
        for (int i = 0; i < nu * nx; i++)
            rows[i] *= values[i / nx] > 1e-6 * values[nu - 1] ? 1 / sqrt(values[i / nx]) : 0;
    }
    dense_multiply(direction, 1, vectors, TRANSPOSED, rows, AS_IS, 0, nu, nu, nx);
    free(gram);
    free(vectors);
    free(values);
    free(rows);
}

/* Gains from `origin` along `direction`, on one system or, when `theta` is NULL, on J_DR. */
typedef struct {
    evaluator *self;
    const double *theta, *origin, *direction;
} gain_ray;

static double cost_on_ray(double *gradient, const gain_ray *ray, double distance) {
    const int size = ray->self->sublevel->gain_size;
    double *gain = doubles_clone(ray->origin, size);
    dense_add(gain, distance, ray->direction, size);
    const double cost = ray->theta ? evaluator_evaluate(gradient, ray->self, ray->theta, gain)
                                   : evaluator_sweep(gradient, ray->self, gain);
    free(gain);
    return cost;
}

typedef struct {
    double stable, unstable;
} edge_bracket;

/* Where the ray loses stability, searching from `guess`. `unstable` is INFINITY if it never does.
 */
static edge_bracket find_edge(const gain_ray *ray, double guess) {
    edge_bracket edge = {0, INFINITY};
    int bisections = evaluator_is_thorough(ray->self) ? THOROUGH_BISECTIONS : SEARCH_BISECTIONS;
    kernel_worker_set_hasty(ray->self->worker, true); /* every gain tried nears the edge */
    for (int doublings = 0; bisections > 0 && doublings < MOST_DOUBLINGS;) {
        *(isfinite(cost_on_ray(NULL, ray, guess)) ? &edge.stable : &edge.unstable) = guess;
        const bool bracketed = edge.stable > 0 && isfinite(edge.unstable);
        guess = bracketed         ? (edge.stable + edge.unstable) / 2
                : edge.stable > 0 ? 4 * guess
                                  : guess / 4;
        bisections -= bracketed;
        doublings += !bracketed;
        if (bracketed && budget_spent(ray->self->sublevel->limits))
            break;
    }
    kernel_worker_set_hasty(ray->self->worker, false);
    return edge;
}

/* Follows `direction` to the edge of stability, where the gradient is normal to the edge, and turns
 * to that normal. Keeps in the probe the shortest change that left the loop unstable. */
static void seek_edge(probe *at, evaluator *self, double *direction) {
    const int nx = self->sublevel->instance->nx, nu = self->sublevel->instance->nu;
    const gain_ray ray = {self, self->theta, at->gain, direction};
    double *normal = doubles_new(nu * nx);
    for (int turn = 0; turn < (evaluator_is_thorough(self) ? 3 * TURNS : TURNS); turn++) {
        const double length = dense_spectral_norm(direction, nu, nx);
        if (!(length > 0) || (isfinite(at->value) && budget_spent(self->sublevel->limits)))
            break;
        const edge_bracket edge = find_edge(
            &ray, (isfinite(at->value) ? at->value : self->sublevel->gain_scale) / length);
        if (!isfinite(edge.unstable))
            break;
        if (edge.unstable * length < at->value) {
            at->value = edge.unstable * length;
            doubles_zero(at->direction, nu * nx);
            dense_add(at->direction, edge.unstable, direction, nu * nx);
        }
        cost_on_ray(normal, &ray, (1 - 1e-5) * edge.stable);
        steepest_direction(direction, normal, nu, nx);
    }
    free(normal);
}

static double observe_margin(evaluator *self, probe *at) {
    const int size = self->sublevel->gain_size;
    if (!evaluator_visit(self, at->point) ||
        !isfinite(evaluator_evaluate(NULL, self, self->theta, at->gain)))
        return NAN;
    double *direction = doubles_clone(at->direction, size), *random = doubles_new(size);
    for (int i = 0; i < size; i++)
        random[i] = random_normal(&self->stream);
    at->value = INFINITY;
    seek_edge(at, self, direction);
    if (isinf(at->value) || evaluator_is_thorough(self)) {
        doubles_zero(direction, size);
        dense_add(direction, -1, random, size);
        seek_edge(at, self, direction);
    }
    seek_edge(at, self, random);
    free(direction);
    free(random);
    return at->value;
}

/* The steeper of the secants up and down the gradient, each as long as the radius and stability
 * allow. Where the radius is so small that a secant would cancel, their limit. */
static double observe_slope(evaluator *self, probe *at, double radius) {
    const int nx = self->sublevel->instance->nx, nu = self->sublevel->instance->nu;
    double *gradient = doubles_new(nu * nx), *direction = doubles_new(nu * nx);
    const double cost = evaluator_sweep(gradient, self, at->gain);
    steepest_direction(direction, gradient, nu, nx);
    if (dense_frobenius(direction, nu * nx) == 0)
        direction[0] = 1;
    double slope = isfinite(cost) ? dense_dot(gradient, direction, nu * nx) : NAN;
    double reached = fmin(radius, 1e-8 * self->sublevel->gain_scale);
    for (int side = 1; side >= -1 && !isnan(slope); side -= 2) {
        const gain_ray ray = {self, NULL, at->gain, direction};
        double distance = radius, far_cost = cost_on_ray(NULL, &ray, distance);
        if (isinf(far_cost)) {
            distance = (1 - 1e-7) * find_edge(&ray, radius).stable;
            far_cost = cost_on_ray(NULL, &ray, distance);
        }
        const double rise = fabs(far_cost - cost);
        if (isfinite(rise) && rise > 1e4 * NOISE * cost && rise / distance > slope) {
            slope = rise / distance;
            reached = side * distance;
        }
        for (int i = 0; i < nu * nx; i++)
            direction[i] = -direction[i];
    }
    doubles_zero(at->direction, nu * nx);
    dense_add(at->direction, reached, direction, nu * nx);
    free(gradient);
    free(direction);
    return slope;
}

/* Turns a system's gradient into its deviation from the mean, and returns the norm of that. */
static double deviate(double *gradient, const double *mean, int size) {
    dense_add(gradient, -1, mean, size);
    const double norm = dense_frobenius(gradient, size);
    return norm > NOISE * dense_frobenius(mean, size) ? norm : 0;
}

typedef struct {
    double largest, mean_square;
} deviations;

/* Over the list and the probe's point, which moves to the system that deviates most. */
static deviations observe_deviations(evaluator *self, probe *at) {
    const sublevel_set *sublevel = self->sublevel;
    const dr_objective *rule = &self->systems->rule;
    double *mean = doubles_new(sublevel->gain_size), *own = doubles_new(sublevel->gain_size);
    deviations found = {NAN, NAN};
    if (isfinite(evaluator_sweep(mean, self, at->gain)) && evaluator_visit(self, at->point) &&
        isfinite(evaluator_evaluate(own, self, self->theta, at->gain))) {
        found = (deviations){deviate(own, mean, sublevel->gain_size), 0};
        for (ptrdiff_t i = 0; i < self->systems->count; i++) {
            const double norm =
                deviate(self->gradients + i * sublevel->gain_size, mean, sublevel->gain_size);
            found.mean_square += i < rule->count ? rule->masses[i] * norm * norm : 0;
            if (norm > found.largest) {
                found.largest = norm;
                doubles_copy(at->point, rule->points + i * sublevel->dimension,
                             sublevel->dimension);
            }
        }
    }
    free(mean);
    free(own);
    return found;
}

void observe(probe *at, evaluator *self, check_id which, double radius) {
    switch (which) {
    case CHECK_L_K:
        at->value = observe_hessian_norm(self, at);
        break;
    case CHECK_C_G:
        at->value = observe_margin(self, at);
        break;
    case CHECK_L_COST:
        at->value = observe_slope(self, at, radius);
        break;
    case CHECK_L_THETA:
        at->value = observe_system_sensitivity(self, at);
        break;
    case CHECK_G_BAR:
        at->value = observe_deviations(self, at).largest;
        break;
    default:
        at->value = observe_deviations(self, at).mean_square;
    }
}

bool is_worse(check_id which, double value, double other) {
    if (isnan(value) || isnan(other))
        return !isnan(value);
    return which == CHECK_C_G ? value < other : value > other;
}
