/* Conditional gradient steps from several starts: each goes to the point of the domain that is
 * best for the goal's linearization. */
#include "verify/search/wide/climb.h"

#include <lapacke.h>
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/spectrum.h"

enum { STARTS = 12, STEPS = 8, LAST_STEPS = 40, MOST_SLOPES = 1 << 25 };
enum { CORNER_BITS = 6, MOST_AXES = 40, SWEEPS = 16 };
static const double FINEST_STEP = 0.01;

void domain_climber_init(domain_climber *guide, const drlqr_instance *instance,
                         const budget *limits) {
    const int dimension = domain_dimension(instance), size = instance_theta_size(instance);
    *guide = (domain_climber){instance, domain_sampler_new(instance), {0}, dimension, NULL};
    lqr_weights_init(&guide->weights, instance);
    if ((int64_t)dimension * size > MOST_SLOPES)
        return;
    guide->slopes = allocate((ptrdiff_t)dimension * size, sizeof *guide->slopes);
    double *point = doubles_new(dimension), *centre = doubles_new(size), *moved = doubles_new(size);
    domain_centre(point, instance);
    const bool finite = domain_system(centre, guide->sampler, point);
    for (ptrdiff_t i = 0; finite && i < dimension && !budget_spent(limits); i++) {
        point[i] += 0.25;
        if (domain_system(moved, guide->sampler, point))
            for (int k = 0; k < size; k++)
                guide->slopes[i * size + k] = (float)fmin(fmax(moved[k] - centre[k], -1e30), 1e30);
        point[i] -= 0.25;
    }
    free(point);
    free(centre);
    free(moved);
}

void domain_climber_clear(domain_climber *guide) {
    domain_sampler_free(guide->sampler);
    lqr_weights_clear(&guide->weights);
    free(guide->slopes);
}

void opposite_point(double *opposite, const drlqr_instance *instance, const double *point) {
    for (int i = 0; i < domain_dimension(instance); i++)
        opposite[i] = instance->domain == DOMAIN_PARAMETERS ? 1 - point[i] : -point[i];
}

/* Replaces a matrix U S V' by U V', or by its leading dyad alone. Returns its norm. */
static double flatten_singular_values(double *matrix, int rows, int columns, bool leading) {
    const int rank = rows < columns ? rows : columns;
    double *values = doubles_new(2 * rank), *left = doubles_new(rows * rank);
    double *right = doubles_new(rank * columns);
    LAPACKE_dgesvd(LAPACK_ROW_MAJOR, 'S', 'S', rows, columns, matrix, columns, values, left, rank,
                   right, columns, values + rank);
    doubles_zero(right + columns, leading ? (rank - 1) * columns : 0);
    dense_multiply(matrix, 1, left, AS_IS, right, AS_IS, 0, rows, rank, columns);
    const double norm = values[0];
    free(values);
    free(left);
    free(right);
    return norm;
}

/* Replaces a direction by the point of the domain that lies farthest along it. */
static void farthest_point(double *point, const domain_climber *guide) {
    const drlqr_instance *instance = guide->instance;
    const double length = dense_frobenius(point, guide->dimension);
    if (instance->domain == DOMAIN_SPECTRAL_BALL && isfinite(length))
        flatten_singular_values(point, instance->nx, instance->nx + instance->nu, false);
    for (int i = 0; i < guide->dimension; i++)
        if (instance->domain == DOMAIN_PARAMETERS)
            point[i] = point[i] > 0;
        else if (!(length > 0 && isfinite(length)))
            point[i] = 0;
        else if (instance->domain == DOMAIN_FROBENIUS_BALL)
            point[i] /= length;
    domain_project(point, instance);
}

typedef struct {
    bool unstable;
    double value;
} height;

/* Replaces theta by the slope of the cost, 2 P F Sigma [I; -K]'. */
static height cost_height(double *theta, const domain_climber *guide, const double *gain) {
    const int nx = guide->weights.nx, nu = guide->weights.nu;
    double *lift = doubles_new((nx + nu) * nx), *half = doubles_new(nx * nx);
    double *slope = doubles_new(nx * nx);
    lqr_loop loop;
    lqr_loop_init(&loop, &guide->weights);
    const bool stable = lqr_loop_solve(&loop, theta, gain);
    dense_identity(lift, nx);
    dense_add(lift + nx * nx, -1, gain, nu * nx);
    dense_multiply(half, 2, loop.cost_to_go, AS_IS, loop.closed_loop, AS_IS, 0, nx, nx, nx);
    dense_multiply(slope, 1, half, AS_IS, loop.covariance, AS_IS, 0, nx, nx, nx);
    dense_multiply(theta, 1, slope, AS_IS, lift, TRANSPOSED, 0, nx, nx, nx + nu);
    const height result = {!stable, stable ? loop.cost : loop.spectral_radius};
    lqr_loop_clear(&loop);
    free(lift);
    free(half);
    free(slope);
    return result;
}

/* The goal at a point, and its slope in theta. */
static height measure(double *slope, const domain_climber *guide, climb_goal goal,
                      const double *gain, const double *point) {
    const int nx = guide->weights.nx, order = nx + guide->weights.nu;
    height result = {false, -INFINITY};
    if (!domain_system(slope, guide->sampler, point))
        return result;
    double *work = doubles_new(nx * order), *opposite = doubles_new(guide->dimension);
    if (goal == CLIMB_COST) {
        result = cost_height(slope, guide, gain);
    } else if (goal == CLIMB_OPTIMAL_COST) {
        if (lqr_optimal(work, NULL, &guide->weights, slope))
            result.value = cost_height(slope, guide, work).value;
    } else if (goal == CLIMB_DISTANCE) {
        opposite_point(opposite, guide->instance, point);
        if (domain_system(work, guide->sampler, opposite)) {
            dense_add(slope, -1, work, nx * order);
            result.value = dense_frobenius(slope, nx * order);
        }
    } else {
        for (int i = 0; i < nx && goal == CLIMB_INPUT_NORM; i++)
            doubles_zero(slope + i * order, nx);
        result.value = flatten_singular_values(slope, nx, order, true);
    }
    free(work);
    free(opposite);
    return result;
}

static bool is_higher(height left, height right) {
    return left.unstable != right.unstable ? left.unstable : left.value > right.value;
}

static void follow_slope(double *point, const domain_climber *guide, const double *slope) {
    const int size = instance_theta_size(guide->instance);
    for (ptrdiff_t i = 0; i < guide->dimension; i++) {
        point[i] = 0;
        for (int k = 0; k < size; k++)
            point[i] += slope[k] * guide->slopes[i * size + k];
    }
    farthest_point(point, guide);
}

/* The best point so far. */
typedef struct {
    const domain_climber *guide;
    climb_goal goal;
    const double *gain;
    double *point, *slope;
    height best;
} ascent;

static height visit(ascent *state, const double *point) {
    const height reached = measure(state->slope, state->guide, state->goal, state->gain, point);
    if (is_higher(reached, state->best)) {
        state->best = reached;
        doubles_copy(state->point, point, state->guide->dimension);
    }
    return reached;
}

static void climb_from(ascent *state, double *current, int steps, const budget *limits) {
    double previous = -INFINITY;
    for (int step = 0; step < steps && (step == 0 || !budget_spent(limits)); step++) {
        const height reached = visit(state, current);
        if (reached.unstable || !(reached.value > previous) || !state->guide->slopes)
            break;
        previous = reached.value;
        follow_slope(current, state->guide, state->slope);
    }
}

static void climb_from_starts(ascent *state, const budget *limits) {
    const domain_climber *guide = state->guide;
    double *current = doubles_new(guide->dimension);
    domain_centre(state->point, guide->instance);
    for (int start = 0; start < STARTS && (start == 0 || !budget_spent(limits)); start++) {
        /* A fixed seed: enclosures do not depend on the user's. */
        random_stream stream = random_open(0, RANDOM_WITNESSES, state->goal, (uint64_t)start, 0);
        if (start == 0)
            domain_centre(current, guide->instance);
        else
            domain_draw(current, guide->sampler, &stream);
        climb_from(state, current, STEPS, limits);
    }
    free(current);
}

static ascent ascent_start(double *point, const domain_climber *guide, climb_goal goal,
                           const double *gain) {
    double *slope = doubles_new(instance_theta_size(guide->instance));
    return (ascent){guide, goal, gain, point, slope, {false, -INFINITY}};
}

/* The slopes of theta are those at the centre, and lead to corners. The worst corner may be one
 * that they do not point to, and the worst value of a parameter may lie inside its range. */
static void search_corners_and_axes(ascent *state, const budget *limits) {
    const int dimension = state->guide->dimension;
    if (state->guide->instance->domain != DOMAIN_PARAMETERS || dimension > MOST_AXES)
        return;
    double trial[MOST_AXES];
    const int corners = dimension < CORNER_BITS ? 1 << dimension : 1 << CORNER_BITS;
    random_stream stream = random_open(0, RANDOM_WITNESSES, state->goal, STARTS, 0);
    for (int corner = 0; corner < corners && !budget_spent(limits); corner++) {
        for (int i = 0; i < dimension; i++)
            trial[i] = i < CORNER_BITS ? corner >> i & 1 : random_between(&stream, 0, 1);
        visit(state, trial);
    }
    double step = 1;
    for (int sweep = 0; sweep < SWEEPS && step > FINEST_STEP && !budget_spent(limits); sweep++) {
        const height before = state->best;
        for (int move = 0; move < 2 * dimension; move++) {
            const double from = state->point[move / 2];
            doubles_copy(trial, state->point, dimension);
            trial[move / 2] = fmin(fmax(move % 2 ? from + step : from - step, 0), 1);
            if (trial[move / 2] != from)
                visit(state, trial);
        }
        if (!is_higher(state->best, before))
            step /= 3;
    }
}

bool climb_domain(double *point, const domain_climber *guide, climb_goal goal, const double *gain,
                  const budget *limits) {
    ascent state = ascent_start(point, guide, goal, gain);
    climb_from_starts(&state, limits);
    if (goal != CLIMB_DISTANCE)
        search_corners_and_axes(&state, limits);
    free(state.slope);
    return state.best.unstable;
}

bool climb_to_instability(double *point, const domain_climber *guide, const double *gain,
                          const double *hint, const budget *limits) {
    double *trial = doubles_new(guide->dimension);
    ascent state = ascent_start(point, guide, CLIMB_COST, gain);
    climb_from_starts(&state, limits);
    doubles_copy(trial, hint ? hint : point, guide->dimension);
    climb_from(&state, trial, LAST_STEPS, limits);
    search_corners_and_axes(&state, limits);
    free(state.slope);
    free(trial);
    return state.best.unstable;
}

bool climb_meets_instability(const domain_climber *guide, const double *gain, const double *start,
                             const budget *limits) {
    double *best = doubles_new(guide->dimension), *current = doubles_clone(start, guide->dimension);
    ascent state = ascent_start(best, guide, CLIMB_COST, gain);
    climb_from(&state, current, STEPS, limits);
    free(state.slope);
    free(current);
    free(best);
    return state.best.unstable;
}

double closed_loop_radius(const double *theta, const double *gain, const drlqr_instance *instance) {
    const int nx = instance->nx, nu = instance->nu;
    double *closed_loop = doubles_new(nx * nx), *input = doubles_new(nx * nu);
    dense_block(closed_loop, theta, nx + nu, nx, nx);
    dense_block(input, theta + nx, nx + nu, nx, nu);
    dense_multiply(closed_loop, -1, input, AS_IS, gain, AS_IS, 1, nx, nu, nx);
    const double radius = dense_spectral_radius(closed_loop, nx);
    free(closed_loop);
    free(input);
    return isnan(radius) ? INFINITY : radius;
}

static void raise_diagonal(double *weight, int order, double share) {
    for (int i = 0; i < order; i++)
        weight[i * order + i] += share * (weight[i * order + i] > 0 ? weight[i * order + i] : 1);
}

void charge_every_mode(lqr_weights *weights, const drlqr_instance *instance, double share) {
    if (instance->cost_kind != WEIGHT_DEFINITE)
        raise_diagonal(weights->cost, weights->nx + weights->nu, share);
    if (instance->noise_kind != WEIGHT_DEFINITE)
        raise_diagonal(weights->noise, weights->nx, share);
}
