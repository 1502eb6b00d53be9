#include "src/problem/wide/model.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/taylor/cell.h"
#include "src/base/memory.h"
#include "src/problem/cell/moments.h"
#include "src/problem/wide/affine.h"
#include "src/problem/wide/linearize.h"

enum { MOST_DYADS = 4096 };
static const double TERMS_WORK = 5e5;   /* multiplications in one cover */
static const double NEGLIGIBLE = 1e-12; /* of a parameter's first dyad */

/* [A B] before discretization, as centre + D: D is the ball's block, plus a multiple in [-1, 1] of
 * each dyad, plus an entrywise error. */
typedef struct {
    int rows, columns;
    arb_mat_t centre; /* its radii are the entrywise error */
    arb_mat_t drift;  /* the mean of D */
    double *dyads;    /* each is a column, then a row */
    int dyad_count;
} draft;

static void add_error_double(arb_t value, double error) {
    mag_t size;
    mag_init(size);
    mag_set_d(size, fabs(error));
    arb_add_error_mag(value, size);
    mag_clear(size);
}

/* The mean of a parameter's t, in [-1, 1]. */
static void mean_symbol(arb_t mean, const drlqr_instance *instance, int index, slong prec) {
    arb_zero(mean);
    if (instance->parameters[index].law == LAW_UNIFORM)
        return;
    drlqr_instance alone = *instance;
    alone.parameters += index;
    alone.parameter_count = 1;
    const cell whole = cell_whole(1);
    taylor_basis basis;
    taylor_basis_init(&basis, 1, 1);
    arb_ptr moments = _arb_vec_init(2);
    cell_moments(moments, &basis, &alone, &whole, prec);
    arb_set(mean, moments + 1);
    _arb_vec_clear(moments, 2);
    taylor_basis_clear(&basis);
}

/* Subtracts from `rest` the dyad through its entry `pivot`, exactly, and keeps the dyad. */
static void peel_dyad(draft *plan, arb_mat_t rest, const double *values, int pivot, slong prec) {
    const int rows = plan->rows, columns = plan->columns;
    double *column = plan->dyads + (ptrdiff_t)plan->dyad_count++ * (rows + columns);
    double *row = column + rows;
    doubles_copy(row, values + pivot - pivot % columns, columns);
    arb_ptr factors = _arb_vec_init(2);
    for (int i = 0; i < rows; i++) {
        column[i] = values[i * columns + pivot % columns] / values[pivot];
        arb_set_d(factors, column[i]);
        for (int j = 0; j < columns && column[i] != 0; j++) {
            arb_set_d(factors + 1, row[j]);
            arb_submul(arb_mat_entry(rest, i, j), factors, factors + 1, prec);
        }
    }
    _arb_vec_clear(factors, 2);
}

/* Writes one parameter's slopes as dyads, by complete pivoting; what is left becomes error. */
static void add_slopes(draft *plan, double *slopes, slong prec) {
    const int size = plan->rows * plan->columns;
    arb_mat_t rest;
    arb_mat_init(rest, plan->rows, plan->columns);
    ball_matrix_set_doubles(rest, slopes);
    double first = 0;
    for (int rank = 0; rank < plan->rows && plan->dyad_count < MOST_DYADS; rank++) {
        int pivot = 0;
        for (int k = 1; k < size; k++)
            pivot = fabs(slopes[k]) > fabs(slopes[pivot]) ? k : pivot;
        first = rank == 0 ? fabs(slopes[pivot]) : first;
        if (!(fabs(slopes[pivot]) > NEGLIGIBLE * first))
            break;
        peel_dyad(plan, rest, slopes, pivot, prec);
        ball_matrix_get_doubles(slopes, rest);
    }
    for (int i = 0; i < plan->rows; i++)
        for (int j = 0; j < plan->columns; j++)
            arb_add_error(arb_mat_entry(plan->centre, i, j), arb_mat_entry(rest, i, j));
    arb_mat_clear(rest);
}

static void draft_parameters(draft *plan, const drlqr_instance *instance, slong prec) {
    const int size = plan->rows * plan->columns;
    affine_form *forms = affine_entries(instance, prec);
    for (int k = 0; k < size; k++) {
        arb_set(plan->centre->entries + k, forms[k].constant);
        mag_set(arb_radref(plan->drift->entries + k), arb_radref(forms[k].constant));
    }
    int *cursors = allocate(size, sizeof *cursors);
    double *slopes = doubles_new(size);
    arb_ptr mean = _arb_vec_init(2), slope = mean + 1;
    for (int symbol = 0; symbol < instance->parameter_count; symbol++) {
        mean_symbol(mean, instance, symbol, prec);
        int touched = 0, last = 0;
        for (int k = 0; k < size; k++) {
            const bool present =
                cursors[k] < forms[k].count && forms[k].symbols[cursors[k]] == symbol;
            slopes[k] = present ? forms[k].slopes[cursors[k]++] : 0;
            if (!present)
                continue;
            arb_set_d(slope, slopes[k]);
            arb_addmul(plan->drift->entries + k, slope, mean, prec);
            touched++;
            last = k;
        }
        if (touched > 1)
            add_slopes(plan, slopes, prec);
        else
            add_error_double(plan->centre->entries + last, slopes[last]);
    }
    _arb_vec_clear(mean, 2);
    free(slopes);
    free(cursors);
    affine_forms_free(forms, size);
}

/* The law is symmetric, so D has mean zero but for the rounding of the centre. */
static void draft_ball(draft *plan, const drlqr_instance *instance, slong prec) {
    const int size = plan->rows * plan->columns;
    arb_ptr origin = _arb_vec_init(size);
    expr_program_balls(plan->centre->entries, &instance->system, origin, prec);
    for (int k = 0; k < size; k++)
        mag_set(arb_radref(plan->drift->entries + k), arb_radref(plan->centre->entries + k));
    _arb_vec_clear(origin, size);
}

static int count_inexact(const arb_mat_t matrix) {
    int count = 0;
    for (slong k = 0; k < arb_mat_nrows(matrix) * arb_mat_ncols(matrix); k++)
        count += !arb_is_exact(matrix->entries + k);
    return count;
}

/* Turns each radius of `matrix` into a group, from `group` on, and leaves the matrix exact. */
static void take_radii(perturbation *set, int group, arb_mat_t matrix) {
    for (slong i = 0; i < arb_mat_nrows(matrix); i++)
        for (slong j = 0; j < arb_mat_ncols(matrix); j++) {
            arb_ptr entry = arb_mat_entry(matrix, i, j);
            if (arb_is_exact(entry))
                continue;
            arb_get_rad_arb(arb_mat_entry(set->left.rows, set->left.start[group], i), entry);
            arb_one(arb_mat_entry(set->right.rows, set->right.start[group++], j));
            mag_zero(arb_radref(entry));
        }
}

static void draft_spread(perturbation *set, draft *plan, const drlqr_instance *instance,
                         slong prec) {
    const bool ball = instance->domain != DOMAIN_PARAMETERS;
    const int first = ball ? 1 : plan->dyad_count;
    perturbation_init(set, FLINT_MAX(first + count_inexact(plan->centre), 1), plan->rows,
                      plan->columns, ball);
    set->frobenius = instance->domain == DOMAIN_FROBENIUS_BALL;
    for (int g = 0; g < plan->dyad_count; g++) {
        const double *dyad = plan->dyads + (ptrdiff_t)g * (plan->rows + plan->columns);
        for (int i = 0; i < plan->rows; i++)
            arb_set_d(arb_mat_entry(set->left.rows, g, i), dyad[i]);
        for (int j = 0; j < plan->columns; j++)
            arb_set_d(arb_mat_entry(set->right.rows, g, j), dyad[plan->rows + j]);
    }
    for (int i = 0; ball && i < plan->rows; i++)
        expr_ball(arb_mat_entry(set->left.rows, i, i), instance->pool, instance->radius, NULL,
                  prec);
    for (int j = 0; ball && j < plan->columns; j++)
        arb_one(arb_mat_entry(set->right.rows, j, j));
    take_radii(set, first, plan->centre);
}

/* Adds the radii of the nominal system to the spread and to the drift. */
static void finish_spread(wide_model *model) {
    const int rows = (int)arb_mat_nrows(model->nominal),
              columns = (int)arb_mat_ncols(model->nominal), inexact = count_inexact(model->nominal);
    if (inexact == 0)
        return;
    for (int k = 0; k < rows * columns; k++)
        arb_add_error_mag(model->drift->entries + k, arb_radref(model->nominal->entries + k));
    perturbation radii;
    perturbation_init(&radii, inexact, rows, columns, false);
    take_radii(&radii, 0, model->nominal);
    perturbation_add(&model->spread, &radii);
    perturbation_clear(&radii);
}

/* Each term gets groups of its own, which forgets that all of them see the same D. */
static void apply_terms(wide_model *model, const linear_terms *terms, const draft *plan,
                        const perturbation *continuous, slong prec) {
    arb_mat_t drift;
    arb_mat_init(drift, plan->rows, plan->columns);
    for (int k = 0; k < terms->count; k++) {
        arb_mat_mul(drift, terms->left + k, plan->drift, prec);
        arb_mat_mul(drift, drift, terms->right + k, prec);
        arb_mat_add(model->drift, model->drift, drift, prec);
        perturbation image;
        perturbation_init_product(k == 0 ? &model->spread : &image, terms->left + k, continuous,
                                  terms->right + k, prec);
        if (k > 0) {
            perturbation_add(&model->spread, &image);
            perturbation_clear(&image);
        }
    }
    arb_mat_clear(drift);
}

static int affordable_terms(const perturbation *continuous, const draft *plan, int most) {
    const double work =
        (double)continuous->right.start[continuous->groups] * plan->columns * plan->columns;
    return (int)fmax(1, fmin(TERMS_WORK / work, most));
}

static bool discretize(wide_model *model, draft *plan, const drlqr_instance *instance,
                       int most_terms, slong prec) {
    perturbation continuous;
    linear_terms terms;
    arb_mat_t change;
    arb_mat_init(change, plan->rows, plan->columns);
    draft_spread(&continuous, plan, instance, prec);
    perturbation_widen(change, &continuous);
    const bool finite = linearize_discretization(model->nominal, &terms,
                                                 affordable_terms(&continuous, plan, most_terms),
                                                 instance, plan->centre, change, prec);
    if (finite) {
        apply_terms(model, &terms, plan, &continuous, prec);
        finish_spread(model);
    }
    model->terms = terms.count;
    linear_terms_clear(&terms);
    perturbation_clear(&continuous);
    arb_mat_clear(change);
    return finite;
}

bool wide_model_applies(const drlqr_instance *instance) {
    return instance->domain == DOMAIN_PARAMETERS || instance->domain == DOMAIN_FROBENIUS_BALL ||
           instance->domain == DOMAIN_SPECTRAL_BALL;
}

bool wide_model_init(wide_model *model, const drlqr_instance *instance, int most_terms,
                     slong prec) {
    draft plan = {.rows = instance->nx, .columns = instance->nx + instance->nu};
    plan.dyads = doubles_new(MOST_DYADS * (plan.rows + plan.columns));
    arb_mat_init(plan.centre, plan.rows, plan.columns);
    arb_mat_init(plan.drift, plan.rows, plan.columns);
    arb_mat_init(model->nominal, plan.rows, plan.columns);
    arb_mat_init(model->drift, plan.rows, plan.columns);
    if (instance->domain == DOMAIN_PARAMETERS)
        draft_parameters(&plan, instance, prec);
    else
        draft_ball(&plan, instance, prec);
    const bool finite =
        arb_mat_is_finite(plan.centre) && discretize(model, &plan, instance, most_terms, prec);
    if (!finite) {
        arb_mat_clear(model->nominal);
        arb_mat_clear(model->drift);
    }
    arb_mat_clear(plan.centre);
    arb_mat_clear(plan.drift);
    free(plan.dyads);
    return finite;
}

void wide_model_clear(wide_model *model) {
    arb_mat_clear(model->nominal);
    arb_mat_clear(model->drift);
    perturbation_clear(&model->spread);
}
