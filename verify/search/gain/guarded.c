#include "verify/search/gain/guarded.h"

#include <flint/ulong_extras.h>
#include <math.h>

#include "src/base/memory.h"

enum { MOST_GUARDS = 96, MOST_ROUNDS = 300, ANNEALED_SYSTEMS = 32, MANY_STATES = 16 };

/* A round of annealing keeps this part of the room between the spectral radius and the radius that
 * the discount allows. It has stalled when that room is a tiny part of the way still to go. */
static const double ROOM_KEPT = 0.2, STALLED = 1e-4, LEAST_ROOM = 1e-9;

static const double SAME_POINT = 1e-9;

static double *system_at(const guarded_objective *problem, int index) {
    return problem->rule.thetas + (ptrdiff_t)index * instance_theta_size(problem->instance);
}

static int rule_size(const drlqr_instance *instance) {
    static const int few[] = {1, 48, 144, 343};
    const int dimension = domain_dimension(instance);
    const int many = instance->nx <= MANY_STATES ? 1024 : 256;
    return dr_affordable_count(instance, dimension < COUNT_OF(few) ? few[dimension] : many);
}

/* Replaces independent draws by mirrored pairs, which cancel the error of first order. Parameters
 * follow a Kronecker sequence, which also lessens the rest. */
static void balance_draws(const guarded_objective *problem) {
    const dr_objective *rule = &problem->rule;
    const domain_sampler *sampler = problem->climber.sampler;
    const int count = rule->count - rule->count % 2;
    for (int axis = 0; axis < rule->dimension; axis++) {
        const double stride = sqrt((double)n_nth_prime((ulong)axis + 1));
        for (ptrdiff_t i = 0; i < count; i += 2) {
            double *first = rule->points + i * rule->dimension + axis;
            const double level = fmod(stride * (double)(i + 1) / 2, 1);
            const bool ranged = axis < problem->instance->parameter_count;
            first[rule->dimension] = ranged ? domain_quantile(sampler, axis, 1 - level) : -*first;
            *first = ranged ? domain_quantile(sampler, axis, level) : *first;
        }
    }
    for (int i = 0; i < count; i++)
        if (!domain_system(system_at(problem, i), sampler,
                           rule->points + (ptrdiff_t)i * rule->dimension))
            *system_at(problem, i) = NAN; /* no gain stabilizes it */
}

/* The seed is fixed, so that a gain does not depend on the user's. */
void guarded_init(guarded_objective *problem, const drlqr_instance *instance,
                  const budget *limits) {
    *problem = (guarded_objective){.instance = instance, .discount = 1};
    dr_objective *rule = &problem->rule;
    dr_objective_init(rule, instance, rule_size(instance), 0);
    const ptrdiff_t capacity = rule->count + MOST_GUARDS;
    rule->points = reallocate(rule->points, capacity * rule->dimension, sizeof(double));
    rule->thetas =
        reallocate(rule->thetas, capacity * instance_theta_size(instance), sizeof(double));
    rule->masses = reallocate(rule->masses, capacity, sizeof(double));
    domain_climber_init(&problem->climber, instance, limits);
    charge_every_mode(&problem->climber.weights, instance, 1);
    if (rule->kind == RULE_SAMPLED)
        balance_draws(problem);
}

void guarded_clear(guarded_objective *problem) {
    dr_objective_clear(&problem->rule);
    domain_climber_clear(&problem->climber);
}

bool guarded_mean_lqr(double *gain, const guarded_objective *problem) {
    double *mean = doubles_new(instance_theta_size(problem->instance));
    dr_mean_system(mean, &problem->rule);
    const bool found = lqr_optimal(gain, NULL, &problem->rule.weights, mean);
    free(mean);
    return found;
}

static bool is_guard(const guarded_objective *problem, const double *point) {
    const dr_objective *rule = &problem->rule;
    for (ptrdiff_t g = rule->count; g < rule->count + problem->guard_count; g++) {
        double distance = 0;
        for (int i = 0; i < rule->dimension; i++)
            distance = fmax(distance, fabs(rule->points[g * rule->dimension + i] - point[i]));
        if (distance < SAME_POINT)
            return true;
    }
    return false;
}

bool guarded_add(guarded_objective *problem, const double *point) {
    const dr_objective *rule = &problem->rule;
    const int index = rule->count + problem->guard_count;
    if (rule->kind == RULE_EXACT || problem->guard_count == MOST_GUARDS ||
        is_guard(problem, point) ||
        !domain_system(system_at(problem, index), problem->climber.sampler, point))
        return false;
    doubles_copy(rule->points + (ptrdiff_t)index * rule->dimension, point, rule->dimension);
    problem->guard_count++;
    return true;
}

static bool guard_weakest(guarded_objective *problem, const double *gain, bool only_unstable,
                          const budget *limits) {
    if (problem->rule.kind == RULE_EXACT || budget_spent(limits))
        return false;
    double *point = doubles_new(problem->rule.dimension);
    const bool unstable = climb_to_instability(point, &problem->climber, gain, NULL, limits);
    const bool added = (unstable || !only_unstable) && guarded_add(problem, point);
    free(point);
    return added;
}

bool guarded_hunt(guarded_objective *problem, const double *gain, const budget *limits) {
    return guard_weakest(problem, gain, true, limits);
}

bool guarded_has_room(const guarded_objective *problem, const double *gain, double room,
                      const budget *limits) {
    if (problem->rule.kind == RULE_EXACT)
        return true;
    const drlqr_instance *instance = problem->instance;
    const int dimension = problem->rule.dimension;
    double *point = doubles_new(dimension), *centre = doubles_new(dimension);
    double *theta = doubles_new(instance_theta_size(instance));
    domain_centre(centre, instance);
    climb_to_instability(point, &problem->climber, gain, NULL, limits);
    for (int i = 0; i < dimension; i++)
        point[i] += room * (point[i] - centre[i]);
    const bool has_room = !domain_system(theta, problem->climber.sampler, point) ||
                          closed_loop_radius(theta, gain, instance) < 1;
    free(point);
    free(centre);
    free(theta);
    return has_room;
}

/* The systems that annealing minimizes over: at first a few, then each that was ever the worst. */
typedef struct {
    dr_objective discounted;
    int members[ANNEALED_SYSTEMS + MOST_ROUNDS + 1];
} annealing;

static void enlist(annealing *work, int index) {
    for (int i = 0; i < work->discounted.count; i++)
        if (work->members[i] == index)
            return;
    work->members[work->discounted.count++] = index;
}

static double largest_radius(annealing *work, const guarded_objective *problem,
                             const double *gain) {
    double largest = -1;
    int worst = 0;
    for (int i = 0; i < problem->rule.count + problem->guard_count; i++) {
        const double radius = closed_loop_radius(system_at(problem, i), gain, problem->instance);
        if (radius > largest) {
            largest = radius;
            worst = i;
        }
    }
    enlist(work, worst);
    return largest;
}

static void minimize_within(double *gain, annealing *work, const guarded_objective *problem,
                            double allowed_radius, const budget *limits) {
    const ptrdiff_t size = instance_theta_size(problem->instance);
    for (int i = 0; i < work->discounted.count; i++) {
        work->discounted.masses[i] = 1.0 / work->discounted.count;
        for (int k = 0; k < size; k++)
            work->discounted.thetas[i * size + k] =
                system_at(problem, work->members[i])[k] / allowed_radius;
    }
    dr_minimize(gain, &work->discounted, limits);
}

/* Dividing the systems by r makes every gain of spectral radius below r stable. Minimizing the cost
 * then draws the radius away from r, which makes room to lower r. */
static bool anneal_from(double *gain, guarded_objective *problem, const budget *limits) {
    const int count = problem->rule.count + problem->guard_count;
    annealing work = {.discounted = {.weights = problem->climber.weights}};
    work.discounted.thetas =
        doubles_new((ptrdiff_t)COUNT_OF(work.members) * instance_theta_size(problem->instance));
    work.discounted.masses = doubles_new(COUNT_OF(work.members));
    for (int i = count - 1; i >= 0; i -= 1 + count / ANNEALED_SYSTEMS)
        enlist(&work, i);
    double radius = largest_radius(&work, problem, gain);
    double allowed = radius + fmax(radius - 1, LEAST_ROOM);
    for (int round = 0; radius >= 1 && isfinite(radius) && round < MOST_ROUNDS; round++) {
        budget_progress(limits, "Annealing the discount", 1 / (allowed * allowed));
        minimize_within(gain, &work, problem, allowed, limits);
        radius = largest_radius(&work, problem, gain);
        if (budget_spent(limits) || fabs(allowed - radius) < STALLED * (allowed - 1))
            break;
        allowed = radius + ROOM_KEPT * fabs(allowed - radius);
    }
    problem->cut_short |= radius >= 1 && budget_spent(limits);
    problem->discount = radius < 1 ? 1 : 1 / (radius * radius);
    free(work.discounted.thetas);
    free(work.discounted.masses);
    return radius < 1;
}

static bool minimize(double *gain, guarded_objective *problem, double caution,
                     const budget *limits) {
    dr_objective whole = problem->rule;
    for (int g = 0; g < problem->guard_count; g++)
        whole.masses[whole.count++] = caution;
    lqr_weights_init(&whole.weights, problem->instance);
    charge_every_mode(&whole.weights, problem->instance, caution);
    const bool stable =
        isfinite(dr_minimize(gain, &whole, limits)) ||
        (anneal_from(gain, problem, limits) && isfinite(dr_minimize(gain, &whole, limits)));
    lqr_weights_clear(&whole.weights);
    return stable;
}

bool guarded_descend(double *gain, guarded_objective *problem, double caution,
                     const budget *limits) {
    bool stable = minimize(gain, problem, caution, limits);
    while (stable && guarded_hunt(problem, gain, limits))
        stable = minimize(gain, problem, caution, limits);
    return stable;
}

bool guarded_strengthen(double *gain, guarded_objective *problem, double caution,
                        const budget *limits) {
    guard_weakest(problem, gain, false, limits);
    return guarded_descend(gain, problem, caution, limits);
}
