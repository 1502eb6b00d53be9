#include "verify/search/sparse/fit.h"

#include "src/base/memory.h"
#include "verify/check/sparse/series.h"
#include "verify/search/sparse/interpolate.h"

enum {
    MOST_TERMS = 8000,
    MOST_UNIFORM_TERMS = 4000,
    MOST_BRIEF_TERMS = 600,
    MOST_DOUBLES = 1 << 22,
    FLOOR_SAMPLES = 24
};

/* The interpolated function is a stack: one or two square matrices, and then any optimal gain. */
typedef struct {
    box_view *view;
    bool of_cost; /* the first is P, and else L(I) */
    int squares;
    double tolerance;
    double noise_norm; /* the unit of the covariance's residual */
} stack;

double covariance_norm(const box_view *view, const double *matrix) {
    const int n = view->nx;
    double squares = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            squares += view->reach[i] * view->reach[j] * matrix[i * n + j] * matrix[i * n + j];
    return sqrt(squares);
}

/* A term is measured by the residual that leaving it out would cause. */
static double measure_cost(const double *coefficient, void *context) {
    box_view *view = ((stack *)context)->view;
    return dense_frobenius(box_view_growth(view, coefficient, TRANSPOSED), view->nx * view->nx);
}

static double measure_covariance(const double *coefficient, void *context) {
    const stack *parts = context;
    return covariance_norm(parts->view, box_view_growth(parts->view, coefficient, AS_IS)) /
           parts->noise_norm;
}

/* The gain moves U - F' U F by about 2 U B times as much. */
static double measure_gain(const double *coefficient, void *context) {
    box_view *view = ((stack *)context)->view;
    const int n = view->nx;
    double *moved = view->scratch[0];
    dense_multiply(moved, 1, view->centre_input, AS_IS, coefficient, AS_IS, 0, n, view->nu, n);
    for (int k = 0; k < n * n; k++)
        moved[k] *= view->reach[k / n];
    return hypot(dense_frobenius(moved, n * n), dense_frobenius(coefficient, view->nu * n));
}

static double measure_stack(const double *coefficient, void *context) {
    const stack *parts = context;
    const int square = parts->view->nx * parts->view->nx;
    double size = measure_cost(coefficient, context);
    if (parts->squares == 2)
        size = hypot(size, measure_covariance(coefficient + square, context));
    if (!parts->view->search->gain)
        size = hypot(size, measure_gain(coefficient + parts->squares * square, context));
    return size;
}

static bool evaluate_stack(double *value, const double *x, void *context) {
    const stack *parts = context;
    box_view *view = parts->view;
    const int square = view->nx * view->nx;
    double *gain = view->search->gain ? NULL : value + parts->squares * square;
    if (!box_view_solve(view, x, gain, fmax(1e-3 * parts->tolerance, 1e-13)))
        return false;
    if (parts->squares == 2)
        doubles_copy(value + square, view->loop.covariance, square);
    if (parts->of_cost) {
        doubles_copy(value, view->loop.cost_to_go, square);
    } else {
        dense_identity(value, view->nx);
        lqr_loop_lyapunov_cost(value, &view->loop);
    }
    if (gain)
        doubles_copy(gain, view->gain, view->nu * view->nx);
    return true;
}

static error_norm norm_of(const stack *parts) {
    return parts->squares == 2 ? IN_MEAN_SQUARE : EVERYWHERE;
}

/* One matrix of the stack, with as few terms and digits as its tolerance allows. */
static sparse_matrix *extract(const sparse_matrix *series, int row, int rows, term_measure *measure,
                              stack *parts) {
    sparse_matrix *block = sparse_block(series, row, 0, rows, series->columns);
    sparse_replace(&block,
                   thinned_series(block, measure, parts, norm_of(parts), parts->tolerance / 2));
    double *ones = doubles_new(block->size);
    for (int k = 0; k < block->size; k++)
        ones[k] = k * k % 7 < 2 ? 1 : -1;
    const double step = parts->tolerance /
                        (16 * (norm_of(parts) == EVERYWHERE ? block->count : sqrt(block->count)) *
                         measure(ones, parts));
    series_round(block, fmin(step, parts->tolerance), measure != measure_gain);
    free(ones);
    return block;
}

static fit_outcome fit_stack(box_witness *witness, stack *parts, int most) {
    box_view *view = parts->view;
    const int nx = view->nx, rows = parts->squares * nx + (view->search->gain ? 0 : view->nu);
    const black_box function = {view->box.dimension, rows, nx, evaluate_stack, measure_stack, parts,
                                norm_of(parts)};
    const interpolant fit =
        interpolate(&function, parts->tolerance, FLINT_MIN(most, MOST_DOUBLES / (rows * nx)),
                    view->search->question.limits);
    fit_outcome outcome = {fit.series != NULL, fit.error <= parts->tolerance, 0};
    if (!fit.series)
        return outcome;
    for (int v = 0; v < view->box.dimension; v++)
        outcome.axis = fit.gains[v] > fit.gains[outcome.axis] ? v : outcome.axis;
    view->work += fit.series->count * (4000.0 + 30 * fit.series->size);
    parts->tolerance = fmin(fmax(parts->tolerance, fit.error / 2), 0.5);
    sparse_replace(parts->of_cost ? &witness->cost_to_go : &witness->lyapunov,
                   extract(fit.series, 0, nx, measure_cost, parts));
    if (parts->squares == 2)
        sparse_replace(&witness->covariance,
                       extract(fit.series, nx, nx, measure_covariance, parts));
    if (!view->search->gain)
        sparse_replace(&witness->gain,
                       extract(fit.series, parts->squares * nx, view->nu, measure_gain, parts));
    sparse_free(fit.series);
    return outcome;
}

fit_outcome fit_lyapunov(box_witness *witness, box_view *view, double tolerance, bool briefly) {
    stack parts = {view, false, 1, tolerance, 1};
    return fit_stack(witness, &parts, briefly ? MOST_BRIEF_TERMS : MOST_UNIFORM_TERMS);
}

fit_outcome fit_cost_to_go(box_witness *witness, box_view *view, double tolerance) {
    stack parts = {view, true, 1, tolerance, 1};
    return fit_stack(witness, &parts, MOST_UNIFORM_TERMS);
}

fit_outcome fit_costs(box_witness *witness, box_view *view, double tolerance,
                      double covariance_tolerance) {
    const double noise_norm =
        covariance_norm(view, view->weights.noise) * covariance_tolerance / tolerance;
    stack parts = {view, true, 2, tolerance, noise_norm > 0 ? noise_norm : 1};
    return fit_stack(witness, &parts, MOST_TERMS);
}

static double stride_for(double given) {
    return 2 * sqrt(given);
}

/* The form of floor_level (cost.c) at one system, for V = kept P - given U. */
static void floor_form(double *form, box_view *view, const double *lyapunov, double kept,
                       double given) {
    const int nx = view->nx, nu = view->nu, order = nx + nu;
    double *floor = view->scratch[0], *half = view->scratch[1];
    for (int k = 0; k < nx * nx; k++)
        floor[k] = kept * view->loop.cost_to_go[k] - given * lyapunov[k];
    doubles_copy(form, view->weights.cost, order * order);
    dense_multiply(half, 1, floor, AS_IS, view->theta, AS_IS, 0, nx, nx, order);
    dense_multiply(form, 1, view->theta, TRANSPOSED, half, AS_IS, 1, order, nx, order);
    for (int i = 0; i < nx; i++)
        dense_add(form + i * order, -1, floor + i * nx, nx);

    double *lift = view->scratch[0];
    dense_identity(lift, order);
    for (int i = 0; i < nu; i++) {
        dense_add(lift + (nx + i) * order, -1, view->gain + i * nx, nx);
        lift[(nx + i) * (order + 1)] = stride_for(given);
    }
    dense_multiply(half, 1, form, AS_IS, lift, AS_IS, 0, order, order, order);
    dense_multiply(form, 1, lift, TRANSPOSED, half, AS_IS, 0, order, order, order);
}

typedef struct {
    double kept, given;
    double level, room; /* the worst at the samples so far */
} floor_choice;

static void try_floor(floor_choice *choice, box_view *view, const double *lyapunov) {
    const int order = view->nx + view->nu;
    double *form = view->scratch[2], *values = view->scratch[0];
    if (!(choice->level > 0))
        return;
    floor_form(form, view, lyapunov, choice->kept, choice->given);
    choice->level =
        dense_symmetric_eigen(values, NULL, form, order) ? fmin(choice->level, values[0]) : 0;
    choice->room = fmax(choice->room, (1 - choice->kept) * view->loop.cost +
                                          choice->given * dense_dot(lyapunov, view->weights.noise,
                                                                    view->nx * view->nx));
    view->work += 4.0 * order * order * (order + 10);
}

/* A level must also outlast the witness's own errors, so it counts for more than the room. */
static double floor_merit(const floor_choice *choice) {
    const bool ample = choice->level > 0.6 * choice->given;
    return fmax(choice->level, 0) * (ample ? 1 : 0.01) / (choice->room + DBL_MIN) *
           sqrt(choice->given);
}

void fit_floor(box_witness *witness, box_view *view) {
    static const double KEPT[] = {0.95, 0.8, 0.5},
                        GIVEN[] = {0.3, 0.15, 0.07, 0.03, 0.01, 1e-3, 1e-4};
    floor_choice choices[COUNT_OF(KEPT) * COUNT_OF(GIVEN)];
    for (int k = 0; k < COUNT_OF(choices); k++)
        choices[k] = (floor_choice){KEPT[k % COUNT_OF(KEPT)], GIVEN[k / COUNT_OF(KEPT)], 1, 0};
    double *lyapunov = doubles_new(view->nx * view->nx), x[SPARSE_VARIABLES] = {0};
    for (int sample = 0; sample < FLOOR_SAMPLES; sample++) {
        box_view_corner(x, view, sample);
        if (!box_view_solve(view, x, NULL, 1e-3))
            continue;
        sparse_evaluate(lyapunov, witness->lyapunov, x);
        for (int k = 0; k < COUNT_OF(choices); k++)
            try_floor(&choices[k], view, lyapunov);
    }
    const floor_choice *best = choices;
    for (int k = 1; k < COUNT_OF(choices); k++)
        best = floor_merit(&choices[k]) > floor_merit(best) ? &choices[k] : best;
    witness->kept = best->kept;
    witness->given = best->given;
    witness->stride = stride_for(best->given);
    witness->floor_tolerance = fmax(best->level, 0) / 16;
    free(lyapunov);
}
