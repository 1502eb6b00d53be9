#include "verify/check/chain/anchor.h"

#include "src/arith/dense.h"
#include "src/arith/sparse/least.h"
#include "src/base/memory.h"

void anchor_witness_clear(anchor_witness *witness) {
    free(witness->offset);
    free(witness->tree);
    *witness = (anchor_witness){0};
}

typedef struct {
    int count, size;
    cell_findings *cells;
    interval *masses;
    sparse_matrix *hessian; /* the sum so far */
} partition_findings;

/* Frees the cell's Hessian, of which a large set could not keep one for each system. */
static void add_hessian(partition_findings *all, int cell) {
    sparse_matrix *part = all->cells[cell].hessian;
    const double middle = interval_middle(all->masses[cell]);
    const double doubt = above(interval_radius(all->masses[cell]) / middle);
    for (int k = 0; k < part->size; k++) {
        const double size = sum_up(fabs(part->coefficients[k]), part->remainder[k]);
        part->remainder[k] = sum_up(part->remainder[k], product_up(size, doubt));
    }
    sparse_add(all->hessian, middle, part);
    sparse_replace(&all->cells[cell].hessian, NULL);
}

static bool enclose_cells(partition_findings *all, const chain_cell *cells,
                          const anchor_witness *witness, const chain_frame *frame,
                          const budget *limits) {
    int failures = 0;
    /* A single cell leaves the threads to its products. */
#pragma omp parallel for ordered schedule(dynamic) num_threads(limits->threads) if (all->count > 1)
    for (int i = 0; i < all->count; i++) {
        int failed;
#pragma omp atomic read
        failed = failures;
        all->masses[i] = chain_cell_mass(&cells[i], frame->instance);
        if (failed || budget_spent(limits) ||
            !cell_enclose(&all->cells[i], frame, &cells[i], witness->offset, witness->tolerance,
                          limits)) {
#pragma omp atomic update
            failures++;
        }
#pragma omp ordered
        if (all->cells[i].hessian)
            add_hessian(all, i);
    }
    return failures == 0 && !budget_spent(limits);
}

/* Returns the bound on the distance of `gradient` from the mean. */
static double sum_gradients(double *gradient, const partition_findings *all) {
    double *radii = doubles_new(all->size), error = 0;
    for (int k = 0; k < all->size; k++) {
        interval sum = interval_point(0);
        for (int i = 0; i < all->count; i++)
            sum = interval_add(sum, interval_scale(all->masses[i], all->cells[i].gradient[k]));
        gradient[k] = interval_middle(sum);
        radii[k] = interval_radius(sum);
    }
    for (int i = 0; i < all->count; i++)
        error = sum_up(error, product_up(all->masses[i].upper, all->cells[i].gradient_error));
    error = sum_up(error, norm_up(radii, all->size));
    free(radii);
    return error;
}

static interval distance_between(const double *one, const double *other, int size) {
    interval sum = interval_point(0);
    for (int k = 0; k < size; k++) {
        const interval gap = interval_sub(interval_point(one[k]), interval_point(other[k]));
        sum = interval_add(sum, interval_mul(gap, gap));
    }
    return interval_between(sum.lower > 0 ? below(sqrt(sum.lower)) : 0, above(sqrt(sum.upper)));
}

/* A NaN in either stays. */
static double higher(double x, double y) {
    return isnan(x) || x > y ? x : y;
}

/* Within a cell, a gradient's mean square about the whole mean is its mean square about the cell's
 * own centre, the square of the distance between the two, and a cross term that is small because
 * the centre is nearly the cell's mean. */
static void add_noise(double *constants, const cell_findings *cell, double mass, double apart) {
    const double spread = cell->scatter.root_mean_square, slope = cell->second.root_mean_square;
    const double square = sum_up(product_up(spread, spread),
                                 product_up(apart, sum_up(apart, 2 * cell->gradient_error)));
    constants[CHAIN_SIGMA] = sum_up(constants[CHAIN_SIGMA], product_up(mass, square));
    constants[CHAIN_SIGMA_SLOPE] =
        sum_up(constants[CHAIN_SIGMA_SLOPE], product_up(mass, product_up(slope, slope)));
    constants[CHAIN_DEVIATION] =
        higher(constants[CHAIN_DEVIATION], sum_up(cell->scatter.most, apart));
    constants[CHAIN_DEVIATION_SLOPE] = higher(constants[CHAIN_DEVIATION_SLOPE], cell->second.most);
}

static void sum_constants(chain_anchor *anchor, const partition_findings *all,
                          const double *gradient, double error) {
    double *constants = anchor->constants, *origin = doubles_new(all->size);
    *anchor = (chain_anchor){.slope = interval_add(distance_between(gradient, origin, all->size),
                                                   interval_about(0, error))};
    for (int i = 0; i < all->count; i++) {
        const cell_findings *cell = &all->cells[i];
        const double mass = all->masses[i].upper;
        anchor->cost = interval_add(anchor->cost, interval_mul(all->masses[i], cell->cost));
        constants[CHAIN_LOOP_GAIN] = higher(constants[CHAIN_LOOP_GAIN], cell->loop_gain);
        constants[CHAIN_THIRD] = sum_up(constants[CHAIN_THIRD], product_up(mass, cell->third.mean));
        add_noise(constants, cell, mass,
                  distance_between(cell->gradient, gradient, all->size).upper);
    }
    constants[CHAIN_SIGMA] = above(sqrt(constants[CHAIN_SIGMA]));
    constants[CHAIN_SIGMA_SLOPE] = above(sqrt(constants[CHAIN_SIGMA_SLOPE]));
    constants[CHAIN_DEVIATION] = sum_up(constants[CHAIN_DEVIATION], error);
    constants[CHAIN_SMOOTHNESS] = constants[CHAIN_SIGMA_SLOPE];
    constants[CHAIN_CURVATURE] = -constants[CHAIN_SIGMA_SLOPE];
    free(origin);
}

static void bound_hessian(double *constants, const partition_findings *all) {
    const sparse_aim aim = {0};
    sparse_effort effort = {0};
    double error = 0;
    for (int i = 0; i < all->count; i++)
        error = sum_up(error, product_up(all->masses[i].upper, all->cells[i].hessian_error));
    constants[CHAIN_CURVATURE] =
        fmax(constants[CHAIN_CURVATURE], below(sparse_least(all->hessian, aim, &effort) - error));
    constants[CHAIN_SMOOTHNESS] = fmin(constants[CHAIN_SMOOTHNESS],
                                       sum_up(sparse_greatest(all->hessian, aim, &effort), error));
}

bool anchor_enclose(chain_anchor *anchor, double *gradient, double *error,
                    const anchor_witness *witness, const chain_frame *frame, const budget *limits) {
    partition_findings all = {.size = frame->nu * frame->nx};
    chain_cell *cells =
        chain_cells(&all.count, frame->instance, witness->tree, witness->tree_length);
    if (!cells)
        return false;
    all.cells = allocate(all.count, sizeof *all.cells);
    all.masses = allocate(all.count, sizeof *all.masses);
    all.hessian = sparse_new(all.size, all.size);
    const bool stable = enclose_cells(&all, cells, witness, frame, limits);
    if (stable) {
        *error = sum_gradients(gradient, &all);
        sum_constants(anchor, &all, gradient, *error);
        if (witness->tolerance.hessian > 0)
            bound_hessian(anchor->constants, &all);
    }
    for (int i = 0; i < all.count; i++)
        cell_findings_clear(&all.cells[i]);
    free(all.cells);
    free(all.masses);
    free(cells);
    sparse_free(all.hessian);
    return stable && dense_is_finite(anchor->constants, CHAIN_CONSTANT_COUNT) &&
           interval_is_known(anchor->cost) && interval_is_known(anchor->slope);
}
