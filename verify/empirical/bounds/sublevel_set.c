#include "verify/empirical/bounds/sublevel_set.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/shares.h"

enum {
    FEWEST_EVALUATIONS = 3000,
    MOST_EVALUATIONS = 300000,
    ALL_CORNERS_DIMENSION = 6,
    LARGEST_MODELLED_GAIN = 64,
};

/* The relative room between K0 and the centre below which the sublevel set counts as a point. */
static const double LEAST_ROOM = 1e-11;

/* Operations for one gradient, roughly. Effort follows this and never the clock. */
static double gradient_work(const drlqr_instance *instance) {
    return 300 + 12.0 * instance->nx * instance_theta_size(instance);
}

bool hessian_is_affordable(const sublevel_set *sublevel, const dr_objective *rule) {
    const double products = (double)rule->count * sublevel->gain_size;
    return sublevel->gain_size <= LARGEST_MODELLED_GAIN &&
           products * (5000 + 2 * gradient_work(sublevel->instance)) <= 5e8;
}

static void append_system(system_list *list, const sublevel_set *sublevel, const double *point) {
    dr_objective *rule = &list->rule;
    const ptrdiff_t last = list->count;
    rule->points = reallocate(rule->points, (last + 1) * sublevel->dimension, sizeof(double));
    rule->thetas = reallocate(rule->thetas, (last + 1) * sublevel->theta_size, sizeof(double));
    doubles_copy(rule->points + last * sublevel->dimension, point, sublevel->dimension);
    list->count +=
        domain_system(rule->thetas + last * sublevel->theta_size, sublevel->sampler, point);
}

/* The corners of a small box; otherwise `most` random corners, or points on a ball's boundary. */
static void append_extremes(system_list *list, const sublevel_set *sublevel, int most) {
    const bool box = sublevel->instance->domain == DOMAIN_PARAMETERS;
    const bool all = box && sublevel->dimension <= ALL_CORNERS_DIMENSION;
    if (list->rule.kind == RULE_EXACT)
        return;
    double *point = doubles_new(sublevel->dimension);
    random_stream stream = random_open(sublevel->limits->seed, RANDOM_PROBES, 0, 0, 0);
    for (int corner = 0; corner < (all ? 1 << sublevel->dimension : most); corner++) {
        for (int i = 0; i < sublevel->dimension; i++)
            point[i] = all   ? corner >> i & 1
                       : box ? random_between(&stream, 0, 1)
                             : 10 * random_normal(&stream);
        domain_project(point, sublevel->instance);
        append_system(list, sublevel, point);
    }
    free(point);
}

/* Keeps `count` systems of a large set, one from each equal slice of its mass. */
static void thin_set(dr_objective *rule, int count, int theta_size) {
    double *thetas = doubles_new((ptrdiff_t)count * theta_size), *points = doubles_new(count);
    double reached = rule->masses[0];
    for (ptrdiff_t kept = 0, i = 0; kept < count; kept++) {
        while (reached < ((double)kept + 0.5) / count && i + 1 < rule->count)
            reached += rule->masses[++i];
        points[kept] = rule->points[i];
        doubles_copy(thetas + kept * theta_size, rule->thetas + i * theta_size, theta_size);
    }
    free(rule->thetas);
    free(rule->points);
    rule->thetas = thetas;
    rule->points = points;
    rule->count = count;
    for (int i = 0; i < count; i++)
        rule->masses[i] = 1.0 / count;
}

/* A thinned set gets back the systems on which K0 costs most. */
static void append_costliest(sublevel_set *sublevel, kernel_worker *worker, int most) {
    const dr_objective *set = &sublevel->fine.rule;
    double *costs = doubles_new(set->count);
    kernel_evaluate(costs, NULL, worker, set->thetas, sublevel->start, ONE_GAIN, set->count);
    for (int taken = 0; taken < most; taken++) {
        int costliest = 0;
        for (int i = 1; i < set->count; i++)
            costliest = costs[i] > costs[costliest] ? i : costliest;
        append_system(&sublevel->coarse, sublevel, set->points + costliest);
        costs[costliest] = -INFINITY;
    }
    free(costs);
}

static void list_systems(sublevel_set *sublevel, kernel_worker *worker) {
    const int dimension = sublevel->instance->domain == DOMAIN_PARAMETERS ? sublevel->dimension : 3;
    const int fine = (int)FLINT_MIN(dimension == 2 ? 1600 : 4096, sublevel->evaluations / 40);
    const int wanted = dimension == 1 ? 24 : dimension == 2 ? 36 : 64;
    const int coarse = (int)FLINT_MIN(wanted, sublevel->evaluations / 700);
    dr_objective_init(&sublevel->fine.rule, sublevel->instance, fine, sublevel->limits->seed);
    dr_objective_init(&sublevel->coarse.rule, sublevel->instance, coarse, sublevel->limits->seed);
    const bool thinned = sublevel->coarse.rule.count > coarse;
    if (thinned)
        thin_set(&sublevel->coarse.rule, coarse, sublevel->theta_size);
    sublevel->fine.count = sublevel->fine.rule.count;
    sublevel->coarse.count = sublevel->coarse.rule.count;
    append_extremes(&sublevel->fine, sublevel, coarse);
    append_extremes(&sublevel->coarse, sublevel, coarse / 4);
    if (thinned)
        append_costliest(sublevel, worker, coarse / 4);
}

static double list_cost(const system_list *list, kernel_worker *worker, const double *gain) {
    double *costs = doubles_new(list->count);
    kernel_evaluate(costs, NULL, worker, list->rule.thetas, gain, ONE_GAIN, list->count);
    const double cost = dense_is_finite(costs, list->count)
                            ? dense_dot(costs, list->rule.masses, list->rule.count)
                            : INFINITY;
    free(costs);
    return cost;
}

static bool try_centre(sublevel_set *sublevel, kernel_worker *worker, const double *gain) {
    system_list *lists[] = {&sublevel->coarse, &sublevel->fine};
    for (int i = 0; i < COUNT_OF(lists); i++) {
        lists[i]->centre_cost = list_cost(lists[i], worker, gain);
        if (!(lists[i]->centre_cost < (1 - LEAST_ROOM) * lists[i]->start_cost))
            return false;
    }
    sublevel->centre = doubles_clone(gain, sublevel->gain_size);
    return true;
}

/* The best gain known; failing that, the coarse rule's minimizer or a gain on the way to it. */
static void find_centre(sublevel_set *sublevel, kernel_worker *worker, const double *best_gain) {
    if ((best_gain && try_centre(sublevel, worker, best_gain)) ||
        !hessian_is_affordable(sublevel, &sublevel->coarse.rule))
        return;
    double *gain = doubles_clone(sublevel->start, sublevel->gain_size);
    const budget share = budget_share(sublevel->limits, SHARE_SUBLEVEL_CENTRE);
    dr_minimize(gain, &sublevel->coarse.rule, &share);
    for (int halvings = 0; halvings < 4 && !try_centre(sublevel, worker, gain); halvings++)
        for (int i = 0; i < sublevel->gain_size; i++)
            gain[i] = (gain[i] + sublevel->start[i]) / 2;
    free(gain);
}

static void find_axes(sublevel_set *sublevel) {
    const int size = sublevel->gain_size;
    if (!sublevel->centre || !hessian_is_affordable(sublevel, &sublevel->coarse.rule))
        return;
    double *hessian = doubles_new(size * size), *curvatures = doubles_new(size);
    double *axes = doubles_new(size * size);
    const double room = sublevel->coarse.start_cost - sublevel->coarse.centre_cost;
    if (isfinite(dr_evaluate(NULL, hessian, &sublevel->coarse.rule, sublevel->centre, 1)) &&
        dense_symmetric_eigen(curvatures, axes, hessian, size) && curvatures[size - 1] > 0) {
        for (int i = 0; i < size * size; i++)
            axes[i] *=
                sqrt(2 * room / fmax(fabs(curvatures[i / size]), 1e-16 * curvatures[size - 1]));
        sublevel->axes = doubles_clone(axes, size * size);
    }
    free(hessian);
    free(curvatures);
    free(axes);
}

static double find_gain_scale(const sublevel_set *sublevel) {
    const int nx = sublevel->instance->nx, columns = nx + sublevel->instance->nu;
    double largest[2] = {1, 0}; /* the entries of A, taken as at least 1, and of B */
    for (ptrdiff_t k = 0; k < (ptrdiff_t)sublevel->coarse.count * sublevel->theta_size; k++) {
        double *entry = &largest[k % columns >= nx];
        *entry = fmax(*entry, fabs(sublevel->coarse.rule.thetas[k]));
    }
    return largest[1] > 0 ? largest[0] / largest[1] : 1;
}

bool sublevel_set_init(sublevel_set *sublevel, const drlqr_instance *instance,
                       const double *best_gain, const budget *limits) {
    *sublevel = (sublevel_set){
        .instance = instance,
        .limits = limits,
        .gain_size = instance_gain_size(instance),
        .theta_size = instance_theta_size(instance),
        .dimension = domain_dimension(instance),
        .plan = kernel_new(instance),
        .sampler = domain_sampler_new(instance),
        .evaluations = (int64_t)fmax(FEWEST_EVALUATIONS,
                                     fmin(MOST_EVALUATIONS, 4e9 / gradient_work(instance))),
        .start = doubles_new(instance_gain_size(instance)),
    };
    instance_doubles(sublevel->start, instance, instance->gain, sublevel->gain_size);
    kernel_worker *worker = kernel_worker_new(sublevel->plan);
    list_systems(sublevel, worker);
    sublevel->gain_scale = find_gain_scale(sublevel);
    sublevel->fine.start_cost = list_cost(&sublevel->fine, worker, sublevel->start);
    sublevel->coarse.start_cost = list_cost(&sublevel->coarse, worker, sublevel->start);
    const bool stable =
        isfinite(sublevel->fine.start_cost) && isfinite(sublevel->coarse.start_cost);
    if (stable)
        find_centre(sublevel, worker, best_gain);
    find_axes(sublevel);
    kernel_worker_free(worker);
    return stable;
}

void sublevel_set_clear(sublevel_set *sublevel) {
    kernel_free(sublevel->plan);
    domain_sampler_free(sublevel->sampler);
    dr_objective_clear(&sublevel->fine.rule);
    dr_objective_clear(&sublevel->coarse.rule);
    free(sublevel->start);
    free(sublevel->centre);
    free(sublevel->axes);
}
