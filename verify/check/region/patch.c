#include "verify/check/region/patch.h"

#include "src/base/error.h"
#include "src/base/memory.h"

typedef struct {
    bool proved;
    double *coefficients;
    majorant error;
    interval *moments;
    interval deviation;       /* the least on the cell at w = 0, and the most anywhere */
    double deviation_reached; /* at w = 0 and u = 0 */
} cell_result;

static void prove_cell(cell_result *result, const patch_model *patch, cell_address address,
                       const cell_witness *witness, const budget *limits) {
    cell_model model;
    majorant covariance;
    expansion series = {0};
    result->proved = cell_model_init(&model, &patch->frame, address) &&
                     cell_small_gain(&covariance, &model, &patch->frame, witness) &&
                     expand_cell(&series, &patch->plan, &patch->frame, &model, covariance, limits);
    result->coefficients = series.coefficients;
    result->error = series.gain_error;
    majorant_add(&result->error, 1, series.cell_error);
    result->moments = model.moments;
    model.moments = NULL;
    cell_model_clear(&model);
}

/* Adds one cell's integral to the patch's polynomial. */
static void integrate(patch_model *patch, const cell_result *one, int cell_count) {
    const expansion_plan *plan = &patch->plan;
    const int terms = patch->frame.cell_basis.count;
    const double rounding =
        relative_error((double)cell_count * terms + 2.0 * MAX_BOX_DEPTH * plan->degree + 2);
    majorant error = {0};
    majorant_add(&error, one->moments[0].upper, one->error);
    for (int term = 0; term < terms; term++) {
        const double moment = interval_middle(one->moments[term]);
        const double doubt = interval_radius(one->moments[term]) + rounding * fabs(moment);
        const double *coefficients = one->coefficients + plan->offset[term];
        for (int j = 0; j <= plan->top[term]; j++) {
            double size = 0;
            for (int m = plan->basis.start[j]; m < plan->basis.start[j + 1]; m++) {
                patch->cost[m] += moment * coefficients[m];
                size += fabs(coefficients[m]);
            }
            majorant_add(&error, doubt, majorant_term(size, j));
        }
    }
    majorant_add(&patch->error, 1, majorant_inflate(error));
}

/* Encloses a norm of the terms of one degree in the gradient, in K, of a polynomial in w whose
 * coefficients are each rounded once. It bounds them on the unit ball; for degree 0 it is exact. */
static interval gradient_size(const patch_model *patch, const double *polynomial, int degree) {
    const monomials *basis = &patch->plan.basis;
    const near_matrix *map = &patch->frame.to_gain;
    const int d = basis->variables;
    double term[MAX_GAIN_SIZE], mapped = 0, plain = 0;
    for (int m = basis->start[degree]; m < basis->start[degree + 1]; m++) {
        polynomial_gradient_term(term, polynomial, basis, m);
        for (int i = 0; i < d; i++) {
            double entry = 0;
            for (int k = 0; k < d; k++)
                entry += map->entries[i * d + k] * term[k];
            mapped += basis->weight[m] * entry * entry;
            plain += basis->weight[m] * term[i] * term[i];
        }
    }
    const double doubt = 2 * map->slack + relative_error(d + 3) * norm_up(map->entries, d * d);
    return interval_about(sqrt(mapped),
                          inflate(INFLATE_SHARE * sqrt(mapped) + doubt * inflate(sqrt(plain))));
}

/* From a bound on a gradient in w to one in K. */
static double gradient_in_gain(const patch_model *patch, double slope) {
    const near_matrix *map = &patch->frame.to_gain;
    const int d = patch->plan.basis.variables;
    return inflate((norm_up(map->entries, d * d) + map->slack) * slope);
}

double patch_centre_gradient(const patch_model *model) {
    return inflate(gradient_size(model, model->cost, 0).upper +
                   gradient_in_gain(model, model->error.centre_slope));
}

/* Bounds |grad J - grad J_DR| on one cell. */
static void bound_deviation(cell_result *one, const patch_model *patch) {
    const expansion_plan *plan = &patch->plan;
    for (int m = 0; m < plan->basis.start[plan->degree + 1]; m++)
        one->coefficients[m] -= patch->cost[m];
    const interval middle = gradient_size(patch, one->coefficients, 0);
    double across_cell = 0, across_patch = 0;
    for (int term = 0; term < patch->frame.cell_basis.count; term++)
        for (int j = term == 0; j < plan->top[term]; j++)
            *(j == 0 ? &across_cell : &across_patch) +=
                gradient_size(patch, one->coefficients + plan->offset[term], j).upper;
    const double near =
        gradient_in_gain(patch, one->error.centre_slope + patch->error.centre_slope);
    const double far = gradient_in_gain(patch, one->error.slope + patch->error.slope);
    one->deviation_reached = larger(below(middle.lower - near), 0);
    one->deviation.lower = larger(below(one->deviation_reached - inflate(across_cell)), 0);
    one->deviation.upper = inflate(middle.upper + across_cell + across_patch + far);
}

static void bound_noise(patch_model *patch, cell_result *cells, int count, const budget *limits) {
    patch->variance = patch->deviation = interval_point(0);
    if (count == 1 && patch->frame.cell_basis.dimension == 0)
        return;
#pragma omp parallel for num_threads(limits->threads) schedule(dynamic)
    for (int i = 0; i < count; i++)
        bound_deviation(&cells[i], patch);
    for (int i = 0; i < count; i++) {
        const interval square = interval_mul(cells[i].deviation, cells[i].deviation);
        patch->variance = interval_add(patch->variance, interval_mul(cells[i].moments[0], square));
        patch->deviation.lower = larger(patch->deviation.lower, cells[i].deviation_reached);
        patch->deviation.upper = larger(patch->deviation.upper, cells[i].deviation.upper);
    }
    patch->variance.lower = larger(patch->variance.lower, 0);
}

static bool prove_cells(patch_model *model, const patch_witness *patch,
                        const cell_address *addresses, const budget *limits, drlqr_error *error) {
    const int count = patch->cell_count;
    cell_result *cells = allocate(count, sizeof(cell_result));
#pragma omp parallel for num_threads(limits->threads) schedule(dynamic)
    for (int i = 0; i < count; i++)
        if (!budget_spent(limits))
            prove_cell(&cells[i], model, addresses[i], &patch->cells[i], limits);
    int done = 0;
    model->cost = doubles_new(model->plan.basis.start[patch->degree + 1]);
    for (; done < count && cells[done].proved; done++)
        integrate(model, &cells[done], count);
    model->error = majorant_inflate(model->error);
    if (done == count)
        bound_noise(model, cells, count, limits);
    for (int i = 0; i < count; i++) {
        free(cells[i].coefficients);
        free(cells[i].moments);
    }
    free(cells);
    if (done < count)
        return fail(error, "stability is not proved on cell %d of Theta", done);
    /* A bound on a cell's deviation that is not finite has made the variance unknown. */
    const majorant e = model->error;
    if (!isfinite(e.value + e.slope + e.bend + model->variance.upper))
        return fail(error, "the expansion of the cost overflows");
    return true;
}

bool patch_model_init(patch_model *model, const drlqr_instance *instance,
                      const region_witness *region, const patch_witness *patch,
                      const budget *limits, drlqr_error *error) {
    *model = (patch_model){0};
    if (!patch_frame_init(&model->frame, instance, region, patch))
        return fail(error, "the coordinates of the gains are singular");
    if (!expansion_fits(&model->frame, patch->degree, patch->cell_count))
        return fail(error, "an expansion of degree %d on %d cells is out of range", patch->degree,
                    patch->cell_count);
    expansion_plan_init(&model->plan, &model->frame, patch->degree);
    cell_address *addresses = allocate(patch->cell_count, sizeof(cell_address));
    const bool proved = cell_addresses(addresses, patch, instance)
                            ? prove_cells(model, patch, addresses, limits, error)
                            : fail(error, "the cells are not a partition of Theta");
    free(addresses);
    return proved;
}

void patch_model_clear(patch_model *model) {
    patch_frame_clear(&model->frame);
    expansion_plan_clear(&model->plan);
    free(model->cost);
}
