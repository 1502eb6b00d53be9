#include "verify/region/search/basin.h"

#include "src/base/memory.h"
#include "src/base/random.h"
#include "src/lqr/dense.h"
#include "verify/region/frame.h"

enum { BALANCING_ROUNDS = 6, RAYS_PER_DIMENSION = 8, RAY_STEPS = 120 };

void basin_init(basin *valley, const drlqr_instance *instance, const double *start,
                const budget *limits) {
    static const int nodes[REGION_MAX_PARAMETERS + 1] = {1, 32, 100, 216, 256};
    const int d = instance_gain_size(instance);
    *valley = (basin){.instance = instance, .limits = limits};
    valley->obstacle = region_obstacle(instance);
    if (valley->obstacle)
        return;
    dr_objective_init(&valley->objective, instance,
                      nodes[instance->domain == DOMAIN_SET ? 0 : instance->parameter_count], 0);
    valley->minimizer = doubles_clone(start, d);
    valley->hessian = doubles_new(d * d);
    valley->cost = dr_evaluate(NULL, NULL, &valley->objective, start, limits->threads);
    if (isfinite(valley->cost)) {
        dr_minimize(valley->minimizer, &valley->objective, limits);
        valley->cost = dr_evaluate(NULL, valley->hessian, &valley->objective, valley->minimizer,
                                   limits->threads);
    }
    if (!isfinite(valley->cost))
        valley->obstacle = "the cost cannot be computed in double precision";
}

void basin_clear(basin *valley) {
    if (valley->minimizer)
        dr_objective_clear(&valley->objective);
    free(valley->minimizer);
    free(valley->hessian);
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
static bool balance(region_witness *witness, const basin *valley, bool states, double target) {
    const int nx = valley->instance->nx, nu = valley->instance->nu, d = nu * nx;
    const int n = states ? nx : nu, others = d / n, stride = states ? 1 : nx;
    double *framed = doubles_new(d * d), *average = doubles_new(n * n), *root = doubles_new(n * n);
    hessian_in_frame(framed, valley->hessian, witness, nx, nu);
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

static bool set_directions(region_witness *witness, const basin *valley) {
    const int d = instance_gain_size(valley->instance);
    double *values = doubles_new(d), *vectors = doubles_new(d * d);
    double *map = displacement(witness, valley->instance->nx, valley->instance->nu);
    bool found = dense_symmetric_eigen(values, vectors, valley->hessian, d);
    witness->soft = doubles_clone(vectors, d);
    witness->stiff = doubles_clone(vectors + (d - 1) * d, d);
    found =
        found && dense_solve(witness->soft, map, d, 1) && dense_solve(witness->stiff, map, d, 1);
    free(values);
    free(vectors);
    free(map);
    return found;
}

bool basin_frame(region_witness *witness, const basin *valley, double height) {
    const int nx = valley->instance->nx, nu = valley->instance->nu;
    *witness = (region_witness){.centre = doubles_clone(valley->minimizer, nu * nx),
                                .input_map = doubles_new(nu * nu),
                                .state_map = doubles_new(nx * nx),
                                .patches = allocate(MAX_PATCHES, sizeof(patch_witness))};
    dense_identity(witness->input_map, nu);
    dense_identity(witness->state_map, nx);
    bool framed = height > 0;
    for (int round = 0; framed && round < 2 * BALANCING_ROUNDS; round++)
        framed = balance(witness, valley, round % 2 == 0, 2 * height);
    return framed && set_directions(witness, valley);
}

void basin_gain(double *gain, const basin *valley, const region_witness *witness,
                const double *point) {
    const int nx = valley->instance->nx, nu = valley->instance->nu;
    double half[MAX_GAIN_SIZE];
    doubles_copy(gain, witness->centre, nu * nx);
    dense_multiply(half, 1, point, AS_IS, witness->state_map, AS_IS, 0, nu, nx, nx);
    dense_multiply(gain, 1, witness->input_map, AS_IS, half, AS_IS, 1, nu, nu, nx);
}

static bool is_below_level(const basin *valley, const region_witness *witness,
                           const double *direction, double length) {
    double point[MAX_GAIN_SIZE] = {0}, gain[MAX_GAIN_SIZE];
    dense_add(point, length, direction, instance_gain_size(valley->instance));
    basin_gain(gain, valley, witness, point);
    return dr_evaluate(NULL, NULL, &valley->objective, gain, valley->limits->threads) <=
           witness->level;
}

/* Each ray is tried only from the extent so far, and the later ones lean toward the best. */
double basin_extent(const basin *valley, const region_witness *witness, const double *gain) {
    const int d = instance_gain_size(valley->instance), rays = RAYS_PER_DIMENSION * d + 16;
    random_stream stream = random_open(0, RANDOM_WITNESSES, 0, 0, 0);
    double best[MAX_GAIN_SIZE] = {0}, extent = fmax(dense_frobenius(gain, d), 0.9);
    for (int ray = 0; ray < 2 * rays && !budget_spent(valley->limits); ray++) {
        double direction[MAX_GAIN_SIZE];
        for (int i = 0; i < d; i++)
            direction[i] = random_normal(&stream) + (ray < rays ? 0 : 2 * sqrt(d) * best[i]);
        const double length = dense_frobenius(direction, d);
        for (int step = 0;
             step < RAY_STEPS && is_below_level(valley, witness, direction, extent / length);
             step++) {
            extent *= 1.015;
            for (int i = 0; i < d; i++)
                best[i] = direction[i] / length;
        }
    }
    return extent;
}

double basin_curvature(const basin *valley, const region_witness *witness, const double *point) {
    const int nx = valley->instance->nx, nu = valley->instance->nu, d = nu * nx;
    double gain[MAX_GAIN_SIZE], values[MAX_GAIN_SIZE], least = NAN;
    double *hessian = doubles_new(d * d), *framed = doubles_new(d * d);
    basin_gain(gain, valley, witness, point);
    if (isfinite(dr_evaluate(NULL, hessian, &valley->objective, gain, valley->limits->threads))) {
        hessian_in_frame(framed, hessian, witness, nx, nu);
        if (dense_symmetric_eigen(values, NULL, framed, d))
            least = fmax(fabs(values[0]), 0.01 * fabs(values[d - 1]));
    }
    free(hessian);
    free(framed);
    return least;
}
