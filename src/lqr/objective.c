#include "src/lqr/objective.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/lattice.h"
#include "src/lqr/quadrature.h"

enum {
    MOST_NODES_PER_AXIS = 200,
    FEWEST_NODES_PER_AXIS = 2,
    FEWEST_SYSTEMS = 16,
    PASS_WORK = 30000000, /* systems times the cube of the states */
    SUM_BLOCKS = 8,       /* partial sums; fixed, so that threads do not change the rounding */
};

static int theta_size(const dr_objective *objective) {
    return objective->weights.nx * (objective->weights.nx + objective->weights.nu);
}

static int nodes_per_axis(int dimension, int max_count) {
    int nodes = 1;
    while (nodes < MOST_NODES_PER_AXIS && pow(nodes + 1, dimension) <= max_count)
        nodes++;
    return nodes;
}

static void reserve(dr_objective *objective, rule_kind kind, int count) {
    objective->kind = kind;
    objective->count = count;
    objective->points = doubles_new((ptrdiff_t)count * objective->dimension);
    objective->thetas = doubles_new((ptrdiff_t)count * theta_size(objective));
    objective->masses = doubles_new(count);
}

static void take_set(dr_objective *objective, const drlqr_instance *instance) {
    reserve(objective, RULE_EXACT, instance->system_count);
    for (int i = 0; i < objective->count; i++) {
        objective->points[i] = i;
        objective->masses[i] = fmpq_get_d(instance->weights + i);
    }
}

static void take_product_rule(dr_objective *objective, const drlqr_instance *instance,
                              const domain_sampler *sampler, int nodes) {
    const int dimension = objective->dimension;
    reserve(objective, dimension == 0 ? RULE_EXACT : RULE_GAUSS, (int)pow(nodes, dimension));
    for (int i = 0; i < objective->count; i++)
        objective->masses[i] = 1;
    double *positions = doubles_new(nodes), *masses = doubles_new(nodes);
    for (int axis = 0, stride = 1; axis < dimension; axis++, stride *= nodes) {
        quadrature_rule(positions, masses, nodes, instance, sampler, axis);
        for (int i = 0; i < objective->count; i++) {
            objective->points[i * dimension + axis] = positions[i / stride % nodes];
            objective->masses[i] *= masses[i / stride % nodes];
        }
    }
    free(positions);
    free(masses);
}

static void place_on_lattice(double *points, const domain_sampler *sampler, const int *steps,
                             int count, int dimension, random_stream *stream) {
    for (int axis = 0; axis < dimension; axis++) {
        const double shift = random_uniform(stream);
        for (int i = 0; i < count; i++)
            points[(ptrdiff_t)i * dimension + axis] =
                domain_quantile(sampler, axis, lattice_coordinate(i, count, steps[axis], shift));
    }
}

/* The law on a ball is symmetric, and opposite points cancel every odd term. */
static void draw_opposites(double *points, const domain_sampler *sampler, int count, int dimension,
                           random_stream *stream) {
    for (ptrdiff_t i = 0; i < count; i++) {
        double *point = points + i * dimension;
        if (i % 2 == 0)
            domain_draw(point, sampler, stream);
        else
            dense_add(point, -1, point - dimension, dimension);
    }
}

static void take_sample(dr_objective *objective, const drlqr_instance *instance,
                        const domain_sampler *sampler, int length, int parts, uint64_t seed) {
    const int dimension = objective->dimension;
    reserve(objective, RULE_SAMPLED, parts * length);
    int *steps = instance->domain == DOMAIN_PARAMETERS ? lattice_steps(dimension, length) : NULL;
    for (int part = 0; part < parts; part++) {
        random_stream stream = random_open(seed, RANDOM_QUADRATURE, 0, 0, (uint64_t)part);
        double *points = objective->points + (ptrdiff_t)part * length * dimension;
        if (steps)
            place_on_lattice(points, sampler, steps, length, dimension, &stream);
        else
            draw_opposites(points, sampler, length, dimension, &stream);
    }
    for (int i = 0; i < objective->count; i++)
        objective->masses[i] = 1.0 / objective->count;
    free(steps);
}

static void make_systems(dr_objective *objective, const domain_sampler *sampler) {
    for (ptrdiff_t i = 0; i < objective->count; i++) {
        double *theta = objective->thetas + i * theta_size(objective);
        if (!domain_system(theta, sampler, objective->points + i * objective->dimension))
            theta[0] = NAN; /* no gain stabilizes it */
    }
}

int dr_affordable_count(const drlqr_instance *instance, int wanted) {
    const int affordable = PASS_WORK / (instance->nx * instance->nx * instance->nx);
    return FLINT_MIN(wanted, FLINT_MAX(affordable, FEWEST_SYSTEMS));
}

void dr_objective_init(dr_objective *objective, const drlqr_instance *instance, int max_count,
                       uint64_t seed) {
    const int dimension = domain_dimension(instance), nodes = nodes_per_axis(dimension, max_count);
    *objective = (dr_objective){.dimension = dimension};
    lqr_weights_init(&objective->weights, instance);
    domain_sampler *sampler = domain_sampler_new(instance);
    if (instance->domain == DOMAIN_SET)
        take_set(objective, instance);
    else if (instance->domain == DOMAIN_PARAMETERS && nodes >= FEWEST_NODES_PER_AXIS)
        take_product_rule(objective, instance, sampler, nodes);
    else
        take_sample(objective, instance, sampler, max_count, 1, seed);
    make_systems(objective, sampler);
    domain_sampler_free(sampler);
}

void dr_objective_init_replicated(dr_objective *objective, const drlqr_instance *instance,
                                  int max_count) {
    const int pairs = FLINT_MAX(1, max_count / (2 * RULE_REPLICATES));
    *objective = (dr_objective){.dimension = domain_dimension(instance)};
    lqr_weights_init(&objective->weights, instance);
    domain_sampler *sampler = domain_sampler_new(instance);
    take_sample(objective, instance, sampler, 2 * pairs, RULE_REPLICATES, 0);
    make_systems(objective, sampler);
    domain_sampler_free(sampler);
}

void dr_objective_clear(dr_objective *objective) {
    lqr_weights_clear(&objective->weights);
    free(objective->points);
    free(objective->thetas);
    free(objective->masses);
}

/* Adds every SUM_BLOCKS-th system to `sums`: the cost, the gradient, then any Hessian. */
static void sum_block(double *sums, const dr_objective *objective, const double *gain, int block,
                      bool with_hessian) {
    const int size = objective->weights.nu * objective->weights.nx;
    double *hessian = doubles_new(with_hessian ? size * size : 0);
    lqr_loop loop;
    lqr_loop_init(&loop, &objective->weights);
    for (ptrdiff_t i = block; i < objective->count; i += SUM_BLOCKS) {
        if (!lqr_loop_solve(&loop, objective->thetas + i * theta_size(objective), gain)) {
            sums[0] = INFINITY;
            break;
        }
        sums[0] += objective->masses[i] * loop.cost;
        dense_add(sums + 1, objective->masses[i], loop.gradient, size);
        if (with_hessian) {
            lqr_loop_hessian(hessian, &loop);
            dense_add(sums + 1 + size, objective->masses[i], hessian, size * size);
        }
    }
    lqr_loop_clear(&loop);
    free(hessian);
}

double dr_evaluate(double *gradient, double *hessian, const dr_objective *objective,
                   const double *gain, int threads) {
    const int size = objective->weights.nu * objective->weights.nx;
    const int width = 1 + size + (hessian ? size * size : 0);
    const int blocks = objective->count < SUM_BLOCKS ? objective->count : SUM_BLOCKS;
    double *sums = doubles_new((ptrdiff_t)blocks * width);
    const bool worth_threads = (double)objective->count * width * objective->weights.nx > 5000;
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (worth_threads)
    for (int block = 0; block < blocks; block++)
        sum_block(sums + (ptrdiff_t)block * width, objective, gain, block, hessian != NULL);
    for (ptrdiff_t block = 1; block < blocks; block++)
        dense_add(sums, 1, sums + block * width, width);
    if (gradient)
        doubles_copy(gradient, sums + 1, size);
    if (hessian)
        doubles_copy(hessian, sums + 1 + size, size * size);
    const double cost = sums[0];
    free(sums);
    return cost;
}

void dr_mean_system(double *theta, const dr_objective *objective) {
    const int size = theta_size(objective);
    doubles_zero(theta, size);
    for (ptrdiff_t i = 0; i < objective->count; i++)
        dense_add(theta, objective->masses[i], objective->thetas + i * size, size);
}
