#include "verify/search/region/basin.h"

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "verify/check/region/frame.h"

enum { BALANCING_ROUNDS = 6, RAYS_PER_DIMENSION = 8, RAY_STEPS = 120, SADDLE_ATTEMPTS = 30 };

static void descend(basin *near_minimum) {
    dr_minimize(near_minimum->minimizer, &near_minimum->objective, near_minimum->limits);
    near_minimum->cost = dr_evaluate(NULL, near_minimum->hessian, &near_minimum->objective,
                                     near_minimum->minimizer, near_minimum->limits->threads);
}

/* Moves along the direction of most negative curvature, if that lowers the cost by a tenth of what
 * the curvature promises. */
static bool leave_saddle(basin *near_minimum) {
    const int d = instance_gain_size(near_minimum->instance);
    double *values = doubles_new(d), *vectors = doubles_new(d * d), *trial = doubles_new(d);
    const bool saddle =
        dense_symmetric_eigen(values, vectors, near_minimum->hessian, d) && values[0] < 0;
    bool left = false;
    for (int i = 1; saddle && !left && i <= SADDLE_ATTEMPTS; i++) {
        const double drop = ldexp(fabs(near_minimum->cost), -i);
        doubles_copy(trial, near_minimum->minimizer, d);
        dense_add(trial, sqrt(2 * drop / -values[0]), vectors, d);
        left = dr_evaluate(NULL, NULL, &near_minimum->objective, trial,
                           near_minimum->limits->threads) < near_minimum->cost - drop / 10;
    }
    if (left) {
        near_minimum->saddle_cost = near_minimum->cost;
        doubles_copy(near_minimum->minimizer, trial, d);
    }
    free(values);
    free(vectors);
    free(trial);
    return left;
}

void basin_init(basin *near_minimum, const drlqr_instance *instance, const double *start,
                const budget *limits) {
    static const int nodes[REGION_MAX_PARAMETERS + 1] = {1, 32, 100, 216, 256};
    const int d = instance_gain_size(instance);
    *near_minimum = (basin){.instance = instance, .limits = limits, .saddle_cost = INFINITY};
    near_minimum->obstacle = region_obstacle(instance);
    if (near_minimum->obstacle)
        return;
    dr_objective_init(&near_minimum->objective, instance,
                      nodes[instance->domain == DOMAIN_SET ? 0 : instance->parameter_count], 0);
    near_minimum->minimizer = doubles_clone(start, d);
    near_minimum->hessian = doubles_new(d * d);
    near_minimum->cost = dr_evaluate(NULL, NULL, &near_minimum->objective, start, limits->threads);
    if (isfinite(near_minimum->cost))
        descend(near_minimum);
    for (int i = 0; i < d && isfinite(near_minimum->cost) && leave_saddle(near_minimum); i++)
        descend(near_minimum);
    if (!isfinite(near_minimum->cost))
        near_minimum->obstacle = "the cost cannot be computed in double precision";
}

void basin_clear(basin *near_minimum) {
    if (near_minimum->minimizer)
        dr_objective_clear(&near_minimum->objective);
    free(near_minimum->minimizer);
    free(near_minimum->hessian);
}

/* The matrix that takes z to K - centre. */
static double *displacement(const region_witness *witness, int nx, int nu) {
    const int d = nu * nx;
    double *map = doubles_new(d * d);
    for (int row = 0; row < d; row++)
        for (int column = 0; column < d; column++)
            map[row * d + column] = witness->input_map[row / nx * nu + column / nx] *
                                    witness->state_map[column % nx * nx + row % nx];
    return map;
}

static void hessian_in_frame(double *framed, const double *hessian, const region_witness *witness,
                             int nx, int nu) {
    const int d = nu * nx;
    double *map = displacement(witness, nx, nu), *half = doubles_new(d * d);
    dense_multiply(half, 1, hessian, AS_IS, map, AS_IS, 0, d, d, d);
    dense_multiply(framed, 1, map, TRANSPOSED, half, AS_IS, 0, d, d, d);
    free(map);
    free(half);
}

/* Whitens one side of the gain, so that the Hessian averaged over the other side is `target` I. */
static bool balance(region_witness *witness, const basin *near_minimum, bool states,
                    double target) {
    const int nx = near_minimum->instance->nx, nu = near_minimum->instance->nu, d = nu * nx;
    const int n = states ? nx : nu, others = d / n, stride = states ? 1 : nx;
    double *framed = doubles_new(d * d), *average = doubles_new(n * n), *root = doubles_new(n * n);
    hessian_in_frame(framed, near_minimum->hessian, witness, nx, nu);
    for (int k = 0; k < others; k++)
        for (int i = 0; i < n * n; i++) {
            const int base = states ? k * nx : k;
            average[i] +=
                framed[(base + i / n * stride) * d + base + i % n * stride] / (others * target);
        }
    bool balanced = dense_cholesky(root, average, n);
    if (balanced && states)
        balanced = dense_solve(witness->state_map, root, n, n);
    else if (balanced) {
        dense_transpose(average, witness->input_map, n, n);
        balanced = dense_solve(average, root, n, n);
        dense_transpose(witness->input_map, average, n, n);
    }
    free(framed);
    free(average);
    free(root);
    return balanced;
}

static bool set_directions(region_witness *witness, const basin *near_minimum) {
    const int d = instance_gain_size(near_minimum->instance);
    double *values = doubles_new(d), *vectors = doubles_new(d * d);
    double *map = displacement(witness, near_minimum->instance->nx, near_minimum->instance->nu);
    bool found = dense_symmetric_eigen(values, vectors, near_minimum->hessian, d);
    witness->soft = doubles_clone(vectors, d);
    witness->stiff = doubles_clone(vectors + (d - 1) * d, d);
    found =
        found && dense_solve(witness->soft, map, d, 1) && dense_solve(witness->stiff, map, d, 1);
    free(values);
    free(vectors);
    free(map);
    return found;
}

bool basin_frame(region_witness *witness, const basin *near_minimum, double height) {
    const int nx = near_minimum->instance->nx, nu = near_minimum->instance->nu;
    *witness = (region_witness){.centre = doubles_clone(near_minimum->minimizer, nu * nx),
                                .input_map = doubles_new(nu * nu),
                                .state_map = doubles_new(nx * nx),
                                .patches = allocate(MAX_PATCHES, sizeof(patch_witness))};
    dense_identity(witness->input_map, nu);
    dense_identity(witness->state_map, nx);
    bool framed = height > 0;
    for (int round = 0; framed && round < 2 * BALANCING_ROUNDS; round++)
        framed = balance(witness, near_minimum, round % 2 == 0, 2 * height);
    return framed && set_directions(witness, near_minimum);
}

void basin_gain(double *gain, const basin *near_minimum, const region_witness *witness,
                const double *point) {
    const int nx = near_minimum->instance->nx, nu = near_minimum->instance->nu;
    double half[MAX_GAIN_SIZE];
    doubles_copy(gain, witness->centre, nu * nx);
    dense_multiply(half, 1, point, AS_IS, witness->state_map, AS_IS, 0, nu, nx, nx);
    dense_multiply(gain, 1, witness->input_map, AS_IS, half, AS_IS, 1, nu, nu, nx);
}

static bool is_below_level(const basin *near_minimum, const region_witness *witness,
                           const double *direction, double length) {
    double point[MAX_GAIN_SIZE] = {0}, gain[MAX_GAIN_SIZE];
    dense_add(point, length, direction, instance_gain_size(near_minimum->instance));
    basin_gain(gain, near_minimum, witness, point);
    return dr_evaluate(NULL, NULL, &near_minimum->objective, gain, near_minimum->limits->threads) <=
           witness->level;
}

/* Each ray is tried only from the extent so far, and the later ones lean toward the best. */
double basin_extent(const basin *near_minimum, const region_witness *witness, const double *gain) {
    const int d = instance_gain_size(near_minimum->instance), rays = RAYS_PER_DIMENSION * d + 16;
    random_stream stream = random_open(0, RANDOM_WITNESSES, 0, 0, 0);
    double best[MAX_GAIN_SIZE] = {0}, extent = fmax(dense_frobenius(gain, d), 0.9);
    for (int ray = 0; ray < 2 * rays && !budget_spent(near_minimum->limits); ray++) {
        double direction[MAX_GAIN_SIZE];
        for (int i = 0; i < d; i++)
            direction[i] = random_normal(&stream) + (ray < rays ? 0 : 2 * sqrt(d) * best[i]);
        const double length = dense_frobenius(direction, d);
        for (int step = 0;
             step < RAY_STEPS && is_below_level(near_minimum, witness, direction, extent / length);
             step++) {
            extent *= 1.015;
            for (int i = 0; i < d; i++)
                best[i] = direction[i] / length;
        }
    }
    return extent;
}

double basin_curvature(const basin *near_minimum, const region_witness *witness,
                       const double *point) {
    const int nx = near_minimum->instance->nx, nu = near_minimum->instance->nu, d = nu * nx;
    double gain[MAX_GAIN_SIZE], values[MAX_GAIN_SIZE], least = NAN;
    double *hessian = doubles_new(d * d), *framed = doubles_new(d * d);
    basin_gain(gain, near_minimum, witness, point);
    if (isfinite(dr_evaluate(NULL, hessian, &near_minimum->objective, gain,
                             near_minimum->limits->threads))) {
        hessian_in_frame(framed, hessian, witness, nx, nu);
        if (dense_symmetric_eigen(values, NULL, framed, d))
            least = fmax(fabs(values[0]), 0.01 * fabs(values[d - 1]));
    }
    free(hessian);
    free(framed);
    return least;
}
