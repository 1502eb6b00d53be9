#include "verify/checks/site.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/lqr/dense.h"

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

bool hessian_is_affordable(const probe_site *site, const dr_objective *rule) {
    const double products = (double)rule->count * site->gain_size;
    return site->gain_size <= LARGEST_MODELLED_GAIN &&
           products * (5000 + 2 * gradient_work(site->instance)) <= 5e8;
}

static void append_system(system_list *list, const probe_site *site, const double *point) {
    dr_objective *rule = &list->rule;
    const ptrdiff_t last = list->count;
    rule->points = reallocate(rule->points, (last + 1) * site->dimension, sizeof(double));
    rule->thetas = reallocate(rule->thetas, (last + 1) * site->theta_size, sizeof(double));
    doubles_copy(rule->points + last * site->dimension, point, site->dimension);
    list->count += domain_system(rule->thetas + last * site->theta_size, site->sampler, point);
}

/* The corners of a small box; otherwise `most` random corners, or points on a ball's boundary. */
static void append_extremes(system_list *list, const probe_site *site, int most) {
    const bool box = site->instance->domain == DOMAIN_PARAMETERS;
    const bool all = box && site->dimension <= ALL_CORNERS_DIMENSION;
    if (list->rule.kind == RULE_EXACT)
        return;
    double *point = doubles_new(site->dimension);
    random_stream stream = random_open(site->limits->seed, RANDOM_PROBES, 0, 0, 0);
    for (int corner = 0; corner < (all ? 1 << site->dimension : most); corner++) {
        for (int i = 0; i < site->dimension; i++)
            point[i] = all   ? corner >> i & 1
                       : box ? random_between(&stream, 0, 1)
                             : 10 * random_normal(&stream);
        domain_project(point, site->instance);
        append_system(list, site, point);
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
static void append_costliest(probe_site *site, kernel_worker *worker, int most) {
    const dr_objective *set = &site->fine.rule;
    double *costs = doubles_new(set->count);
    kernel_evaluate(costs, NULL, worker, set->thetas, site->start, ONE_GAIN, set->count);
    for (int taken = 0; taken < most; taken++) {
        int costliest = 0;
        for (int i = 1; i < set->count; i++)
            costliest = costs[i] > costs[costliest] ? i : costliest;
        append_system(&site->coarse, site, set->points + costliest);
        costs[costliest] = -INFINITY;
    }
    free(costs);
}

static void list_systems(probe_site *site, kernel_worker *worker) {
    const int dimension = site->instance->domain == DOMAIN_PARAMETERS ? site->dimension : 3;
    const int fine = (int)FLINT_MIN(dimension == 2 ? 1600 : 4096, site->evaluations / 40);
    const int wanted = dimension == 1 ? 24 : dimension == 2 ? 36 : 64;
    const int coarse = (int)FLINT_MIN(wanted, site->evaluations / 700);
    dr_objective_init(&site->fine.rule, site->instance, fine, site->limits->seed);
    dr_objective_init(&site->coarse.rule, site->instance, coarse, site->limits->seed);
    const bool thinned = site->coarse.rule.count > coarse;
    if (thinned)
        thin_set(&site->coarse.rule, coarse, site->theta_size);
    site->fine.count = site->fine.rule.count;
    site->coarse.count = site->coarse.rule.count;
    append_extremes(&site->fine, site, coarse);
    append_extremes(&site->coarse, site, coarse / 4);
    if (thinned)
        append_costliest(site, worker, coarse / 4);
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

static bool try_centre(probe_site *site, kernel_worker *worker, const double *gain) {
    system_list *lists[] = {&site->coarse, &site->fine};
    for (int i = 0; i < COUNT_OF(lists); i++) {
        lists[i]->centre_cost = list_cost(lists[i], worker, gain);
        if (!(lists[i]->centre_cost < (1 - LEAST_ROOM) * lists[i]->start_cost))
            return false;
    }
    site->centre = doubles_clone(gain, site->gain_size);
    return true;
}

/* The best gain known; failing that, the coarse rule's minimizer or a gain on the way to it. */
static void find_centre(probe_site *site, kernel_worker *worker, const double *best_gain) {
    if ((best_gain && try_centre(site, worker, best_gain)) ||
        !hessian_is_affordable(site, &site->coarse.rule))
        return;
    double *gain = doubles_clone(site->start, site->gain_size);
    const budget share = budget_share(site->limits, 0.3);
    dr_minimize(gain, &site->coarse.rule, &share);
    for (int halvings = 0; halvings < 4 && !try_centre(site, worker, gain); halvings++)
        for (int i = 0; i < site->gain_size; i++)
            gain[i] = (gain[i] + site->start[i]) / 2;
    free(gain);
}

static void find_axes(probe_site *site) {
    const int size = site->gain_size;
    if (!site->centre || !hessian_is_affordable(site, &site->coarse.rule))
        return;
    double *hessian = doubles_new(size * size), *curvatures = doubles_new(size);
    double *axes = doubles_new(size * size);
    const double room = site->coarse.start_cost - site->coarse.centre_cost;
    if (isfinite(dr_evaluate(NULL, hessian, &site->coarse.rule, site->centre, 1)) &&
        dense_symmetric_eigen(curvatures, axes, hessian, size) && curvatures[size - 1] > 0) {
        for (int i = 0; i < size * size; i++)
            axes[i] *=
                sqrt(2 * room / fmax(fabs(curvatures[i / size]), 1e-16 * curvatures[size - 1]));
        site->axes = doubles_clone(axes, size * size);
    }
    free(hessian);
    free(curvatures);
    free(axes);
}

static double find_gain_scale(const probe_site *site) {
    const int nx = site->instance->nx, columns = nx + site->instance->nu;
    double largest[2] = {1, 0}; /* the entries of A, taken as at least 1, and of B */
    for (ptrdiff_t k = 0; k < (ptrdiff_t)site->coarse.count * site->theta_size; k++) {
        double *entry = &largest[k % columns >= nx];
        *entry = fmax(*entry, fabs(site->coarse.rule.thetas[k]));
    }
    return largest[1] > 0 ? largest[0] / largest[1] : 1;
}

bool probe_site_init(probe_site *site, const drlqr_instance *instance, const double *best_gain,
                     const budget *limits) {
    *site = (probe_site){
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
    instance_doubles(site->start, instance, instance->gain, site->gain_size);
    kernel_worker *worker = kernel_worker_new(site->plan);
    list_systems(site, worker);
    site->gain_scale = find_gain_scale(site);
    site->fine.start_cost = list_cost(&site->fine, worker, site->start);
    site->coarse.start_cost = list_cost(&site->coarse, worker, site->start);
    const bool stable = isfinite(site->fine.start_cost) && isfinite(site->coarse.start_cost);
    if (stable)
        find_centre(site, worker, best_gain);
    find_axes(site);
    kernel_worker_free(worker);
    return stable;
}

void probe_site_clear(probe_site *site) {
    kernel_free(site->plan);
    domain_sampler_free(site->sampler);
    dr_objective_clear(&site->fine.rule);
    dr_objective_clear(&site->coarse.rule);
    free(site->start);
    free(site->centre);
    free(site->axes);
}
