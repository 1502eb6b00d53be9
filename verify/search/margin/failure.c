#include "verify/search/margin/failure.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/objective.h"
#include "src/problem/discretize.h"
#include "src/problem/variant.h"
#include "verify/check/margin/failure.h"
#include "verify/search/wide/climb.h"

enum { MOST_BISECTIONS = 200, MOST_ROUNDS = 40, CORNER_BITS = 11, MOST_AXES = 64 };

/* A ray is scanned upward in these steps, from this part of the way; it may fail and recover. */
static const double SCAN_STEP = 1.2, SCAN_START = 1e-2, RESOLUTION = 1e-7;

/* Another ray counts as better if it fails at this part of the best width. */
static const double JUST_BELOW = 1 - 1e-4;

void failure_hunt_init(failure_hunt *hunt, const width_sweep *sweep) {
    const drlqr_instance *instance = sweep->instance;
    *hunt = (failure_hunt){.instance = instance,
                           .sampler = domain_sampler_new(instance),
                           .gain = doubles_new(instance_gain_size(instance)),
                           .centre = doubles_new(instance_theta_size(instance)),
                           .width = INFINITY,
                           .point = doubles_new(domain_dimension(instance))};
    instance_doubles(hunt->gain, instance, instance->gain, instance_gain_size(instance));
    if (instance->domain == DOMAIN_SET)
        instance_doubles(hunt->centre, sweep->centre, sweep->centre->entries,
                         instance_theta_size(instance));
    domain_centre(hunt->point, instance);
}

void failure_hunt_clear(failure_hunt *hunt) {
    domain_sampler_free(hunt->sampler);
    free(hunt->gain);
    free(hunt->centre);
    free(hunt->point);
}

static double middle_position(const drlqr_instance *instance) {
    return instance->domain == DOMAIN_PARAMETERS ? 0.5 : 0;
}

static bool member_at_width(double *theta, const failure_hunt *hunt, int member, double width) {
    const drlqr_instance *set = hunt->instance;
    const int size = instance_theta_size(set);
    instance_doubles(theta, set, set->entries + (ptrdiff_t)member * size, size);
    for (int k = 0; k < size; k++)
        theta[k] = hunt->centre[k] + width * (theta[k] - hunt->centre[k]);
    return discretize(theta, set,
                      set->time == TIME_DISCRETE ? 0 : expr_double(set->pool, set->dt, NULL));
}

/* The formulas for [A B] hold beyond Theta too. */
static bool system_at_width(double *theta, const failure_hunt *hunt, const double *point,
                            double width) {
    if (hunt->instance->domain == DOMAIN_SET)
        return member_at_width(theta, hunt, (int)point[0], width);
    const int dimension = domain_dimension(hunt->instance);
    const double middle = middle_position(hunt->instance);
    double *moved = doubles_new(dimension);
    for (int i = 0; i < dimension; i++)
        moved[i] = middle + width * (point[i] - middle);
    const bool finite = domain_system(theta, hunt->sampler, moved);
    free(moved);
    return finite;
}

static bool fails(const failure_hunt *hunt, const double *point, double width) {
    double *theta = doubles_new(instance_theta_size(hunt->instance));
    arb_t factor;
    arb_init(factor);
    arb_set_d(factor, width);
    const bool failed = !system_at_width(theta, hunt, point, width) ||
                        closed_loop_radius(theta, hunt->gain, hunt->instance) >= 1 ||
                        is_undefined_toward(hunt->instance, factor, point);
    arb_clear(factor);
    free(theta);
    return failed;
}

/* The first failure on a ray up to `limit`, from just below; or INFINITY. */
static double first_failure(const failure_hunt *hunt, const double *point, double limit,
                            const budget *limits) {
    double holds = 0, failed = SCAN_START * fmin(limit, 1);
    while (!fails(hunt, point, failed)) {
        if (failed == limit || budget_spent(limits))
            return INFINITY;
        holds = failed;
        failed = fmin(failed * SCAN_STEP, limit);
    }
    for (int i = 0; i < MOST_BISECTIONS && failed - holds > RESOLUTION * failed; i++) {
        if (budget_spent(limits))
            return failed;
        const double middle = (holds + failed) / 2;
        *(fails(hunt, point, middle) ? &failed : &holds) = middle;
    }
    return holds;
}

/* Moves a point along its ray to the boundary of Theta. Returns the part of the way it lay at. */
static double push_to_boundary(double *point, const drlqr_instance *instance) {
    const int dimension = domain_dimension(instance);
    const double middle = middle_position(instance);
    double reach = 0;
    if (instance->domain == DOMAIN_SET)
        return 1;
    if (instance->domain == DOMAIN_FROBENIUS_BALL)
        reach = dense_frobenius(point, dimension);
    if (instance->domain == DOMAIN_SPECTRAL_BALL)
        reach = dense_spectral_norm(point, instance->nx, instance->nx + instance->nu);
    for (int i = 0; i < instance->parameter_count; i++)
        reach = fmax(reach, fabs(2 * point[i] - 1));
    for (int i = 0; i < dimension && reach > 0; i++)
        point[i] = middle + (point[i] - middle) / reach;
    domain_project(point, instance);
    return reach;
}

/* True when the point's ray is the best so far. `failing` is a width at which the point is known to
 * fail, or INFINITY. */
static bool follow_ray(failure_hunt *hunt, const double *point, double failing,
                       const budget *limits) {
    const int dimension = domain_dimension(hunt->instance);
    double *outer = doubles_clone(point, dimension);
    const double reach = push_to_boundary(outer, hunt->instance);
    const double known = reach > 0 ? reach * failing : INFINITY;
    const double limit = fmin(fmin(JUST_BELOW * hunt->width, known), WIDEST_SOUGHT);
    const double width = fmin(first_failure(hunt, outer, limit, limits), known);
    const bool better = width < hunt->width;
    if (better) {
        hunt->width = width;
        doubles_copy(hunt->point, outer, dimension);
    }
    free(outer);
    return better;
}

/* As that, but at the price of one system unless the ray is better. */
static bool test_ray(failure_hunt *hunt, const double *point, const budget *limits) {
    return !budget_spent(limits) &&
           fails(hunt, point, fmin(JUST_BELOW * hunt->width, WIDEST_SOUGHT)) &&
           follow_ray(hunt, point, INFINITY, limits);
}

/* Follows the ray of the worst system at this width. */
static bool climb_at(failure_hunt *hunt, double width, const budget *limits) {
    fmpq_t exact;
    arf_t binary;
    fmpq_init(exact);
    arf_init(binary);
    arf_set_d(binary, width);
    arf_get_fmpq(exact, binary);
    drlqr_instance *scaled = instance_support_at_width(hunt->instance, exact, NULL);
    fmpq_clear(exact);
    arf_clear(binary);
    if (!scaled)
        return false;
    domain_climber guide;
    domain_climber_init(&guide, scaled, limits);
    charge_every_mode(&guide.weights, scaled, 1);
    double *point = doubles_new(guide.dimension);
    const bool unstable = climb_to_instability(point, &guide, hunt->gain, hunt->point, limits);
    const bool better = follow_ray(hunt, point, unstable ? width : INFINITY, limits);
    free(point);
    domain_climber_clear(&guide);
    drlqr_instance_free(scaled);
    return better;
}

/* The cost shows the mode that is nearest to failing, and no other. Nor does it show a pole. */
static void test_corners_and_axes(failure_hunt *hunt, const budget *limits) {
    const int count = hunt->instance->parameter_count;
    const int corners = dr_affordable_count(hunt->instance, 1 << FLINT_MIN(count, CORNER_BITS));
    double *point = doubles_new(count);
    for (int move = 0; count <= MOST_AXES && move < 2 * count && !budget_spent(limits); move++) {
        domain_centre(point, hunt->instance);
        point[move / 2] = move % 2;
        follow_ray(hunt, point, INFINITY, limits);
    }
    random_stream stream = random_open(0, RANDOM_WITNESSES, 0, 0, 0);
    for (int corner = 0; corner < corners && !budget_spent(limits); corner++) {
        for (int i = 0; i < count; i++)
            point[i] = count <= CORNER_BITS ? corner >> i & 1 : random_between(&stream, 0, 1);
        test_ray(hunt, point, limits);
    }
    free(point);
}

static bool flip_parameters(failure_hunt *hunt, const budget *limits) {
    const int count = hunt->instance->parameter_count;
    double *point = doubles_new(count);
    bool better = false;
    for (int move = 0; count <= MOST_AXES && move < 2 * count; move++) {
        doubles_copy(point, hunt->point, count);
        point[move / 2] = move % 2;
        better |= point[move / 2] != hunt->point[move / 2] && test_ray(hunt, point, limits);
    }
    free(point);
    return better;
}

static void improve(failure_hunt *hunt, const budget *limits) {
    bool better = hunt->instance->domain != DOMAIN_SET;
    for (int round = 0; better && round < MOST_ROUNDS && !budget_spent(limits); round++) {
        if (hunt->width == 0 || isinf(hunt->width))
            return;
        better = flip_parameters(hunt, limits);
        better |= climb_at(hunt, JUST_BELOW * hunt->width, limits);
    }
}

void failure_hunt_run(failure_hunt *hunt, const budget *limits) {
    const drlqr_instance *instance = hunt->instance;
    if (instance->domain == DOMAIN_SET) {
        for (int member = 0; member < instance->system_count && !budget_spent(limits); member++)
            follow_ray(hunt, &(double){member}, INFINITY, limits);
        return;
    }
    for (int k = 0; ldexp(1, k) < fmin(hunt->width, WIDEST_SOUGHT) && !budget_spent(limits); k += 2)
        climb_at(hunt, ldexp(1, k), limits);
    improve(hunt, limits);
    const double climbed = hunt->width;
    if (instance->domain == DOMAIN_PARAMETERS)
        test_corners_and_axes(hunt, limits);
    if (hunt->width < climbed)
        improve(hunt, limits);
}

void failure_hunt_offer(failure_hunt *hunt, const double *point, double width,
                        const budget *limits) {
    if (follow_ray(hunt, point, width, limits))
        improve(hunt, limits);
}
