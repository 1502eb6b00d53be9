#include "verify/search/sparse/interpolate.h"

#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/arith/sparse/cosine.h"
#include "src/arith/sparse/spectrum.h"
#include "src/base/memory.h"

enum { ORDER = 33, GRID = COSINE_PIECES };

/* The first points are off centre and all differ, for at a point of symmetry a whole family of
 * terms can vanish and be overlooked. */
static double first_point(int variable) {
    const double spread = fmod(0.6180339887 * (variable + 1), 1);
    return (variable % 2 ? -1 : 1) * (0.05 + 0.25 * spread);
}

/* Polynomial k has degree k, is 0 at the points before k, and is 1 at point k. */
typedef struct {
    double points[ORDER];
    double values[ORDER][ORDER]; /* of polynomial k at point j */
    double norms[ORDER];         /* root mean squares */
    interval in_chebyshev[ORDER * ORDER];
} newton_basis;

/* Each point is as far as it can be from those before, in the product of the distances. */
static void choose_points(double *points, double first) {
    double grid[GRID + 1], products[GRID + 1];
    for (int i = 0; i <= GRID; i++) {
        grid[i] = cosine_of(i, GRID);
        products[i] = 1;
    }
    points[0] = first;
    for (int k = 1; k < ORDER; k++) {
        int best = 0;
        for (int i = 0; i <= GRID; i++) {
            products[i] *= fabs(grid[i] - points[k - 1]);
            best = products[i] > products[best] ? i : best;
        }
        points[k] = grid[best];
    }
}

/* series = (x - root) series, where x T_j = (T_(j + 1) + T_|j - 1|) / 2. */
static void multiply_by_factor(double *series, int degree, double root) {
    double product[ORDER + 1] = {0};
    for (int j = 0; j <= degree; j++) {
        product[j + 1] += series[j] / 2;
        product[abs(j - 1)] += series[j] / 2;
        product[j] -= root * series[j];
    }
    doubles_copy(series, product, ORDER + 1);
}

static void newton_basis_init(newton_basis *basis, double first) {
    double series[ORDER + 1] = {1}, products[ORDER];
    choose_points(basis->points, first);
    for (int j = 0; j < ORDER; j++)
        products[j] = 1;
    for (int k = 0; k < ORDER; k++) {
        const double scale = 1 / products[k];
        for (int j = 0; j < ORDER; j++) {
            basis->values[k][j] = scale * products[j];
            basis->in_chebyshev[k * ORDER + j] = interval_point(scale * series[j]);
            products[j] *= basis->points[j] - basis->points[k];
        }
        basis->norms[k] =
            fabs(scale) * sqrt((series[0] * series[0] + dense_dot(series, series, ORDER)) / 2);
        multiply_by_factor(series, k, basis->points[k]);
    }
}

typedef struct {
    const black_box *function;
    newton_basis bases[SPARSE_VARIABLES];
    sparse_matrix *series; /* in Newton's basis */
    double *sizes;         /* of each term; negated once its successors have been sought */
    double *predicted, *value;
} interpolation;

static double measure_of(const double *coefficient, int size, term_measure *measure,
                         void *context) {
    return measure ? measure(coefficient, context) : dense_frobenius(coefficient, size);
}

/* Only the terms below `index` in every variable are nonzero at its point. */
static void predict(interpolation *state, sparse_index index) {
    int used[SPARSE_VARIABLES], count = 0;
    for (int v = 0; v < state->function->dimension; v++)
        if (index.degrees[v])
            used[count++] = v;
    doubles_zero(state->predicted, state->series->size);
    for (sparse_index lower = {{0}};;) {
        double factor = 1;
        for (int i = 0; i < count; i++)
            factor *= state->bases[used[i]].values[lower.degrees[used[i]]][index.degrees[used[i]]];
        int next = 0;
        while (next < count && lower.degrees[used[next]] == index.degrees[used[next]])
            next++;
        if (next == count)
            return;
        small_add(state->predicted, factor,
                  sparse_coefficient(state->series, sparse_find(state->series, lower)),
                  state->series->size);
        for (int i = 0; i < next; i++)
            lower.degrees[used[i]] = 0;
        lower.degrees[used[next]]++;
    }
}

static bool add_term(interpolation *state, sparse_index index) {
    const black_box *function = state->function;
    const int size = state->series->size;
    double x[SPARSE_VARIABLES] = {0}, norm = 1;
    for (int v = 0; v < function->dimension; v++) {
        x[v] = state->bases[v].points[index.degrees[v]];
        norm *= function->norm == EVERYWHERE ? 1 : state->bases[v].norms[index.degrees[v]];
    }
    predict(state, index);
    doubles_copy(state->value, state->predicted, size);
    if (!function->evaluate(state->value, x, function->context) ||
        !dense_is_finite(state->value, size))
        return false;
    small_add(state->value, -1, state->predicted, size);
    doubles_copy(sparse_term(state->series, index), state->value, size);
    state->sizes[state->series->count - 1] =
        norm * measure_of(state->value, size, function->measure, function->context) + DBL_MIN;
    return true;
}

/* A term is due once the successors of all its predecessors have been sought. */
static bool is_due(const interpolation *state, sparse_index index) {
    for (int v = 0; v < state->function->dimension; v++) {
        if (index.degrees[v] == 0)
            continue;
        index.degrees[v]--;
        const int before = sparse_find(state->series, index);
        index.degrees[v]++;
        if (before < 0 || state->sizes[before] > 0)
            return false;
    }
    return true;
}

static bool add_successors(interpolation *state, int term) {
    state->sizes[term] = -state->sizes[term];
    for (int v = 0; v < state->function->dimension; v++) {
        sparse_index index = state->series->indices[term];
        if (++index.degrees[v] < ORDER && is_due(state, index) && !add_term(state, index))
            return false;
    }
    return true;
}

/* A term of the highest degree has no successor, and so goes on counting as error. */
static bool is_last(const interpolation *state, int term) {
    bool last = false;
    for (int v = 0; v < state->function->dimension; v++)
        last |= state->series->indices[term].degrees[v] == ORDER - 1;
    return last;
}

/* What a term adds to the error, or to its square. */
static double error_share(const interpolation *state, int term) {
    const double size = state->sizes[term] > 0 ? state->sizes[term] : 0;
    return state->function->norm == EVERYWHERE ? size : size * size;
}

/* The largest of the outermost terms. Together they stand for the error. */
static int largest_outermost(double *error, const interpolation *state) {
    int largest = 0;
    double sum = 0;
    for (int term = 0; term < state->series->count; term++) {
        sum += error_share(state, term);
        largest = state->sizes[term] > state->sizes[largest] ? term : largest;
    }
    *error = state->function->norm == EVERYWHERE ? sum : sqrt(sum);
    return largest;
}

/* Halving a variable's range divides a term of degree k in it by about 2^k. */
static void weigh_variables(double *gains, const interpolation *state) {
    for (int term = 1; term < state->series->count; term++)
        for (int v = 0; v < state->function->dimension; v++)
            gains[v] +=
                error_share(state, term) * (1 - ldexp(1, -state->series->indices[term].degrees[v]));
}

static bool grow(double *error, interpolation *state, double tolerance, int most,
                 const budget *limits) {
    if (!add_term(state, (sparse_index){{0}}) || !add_successors(state, 0))
        return false;
    for (;;) {
        const int term = largest_outermost(error, state);
        if (!(*error > tolerance) || state->series->count >= most || is_last(state, term))
            return true;
        if (budget_spent(limits) || !add_successors(state, term))
            return false;
    }
}

interpolant interpolate(const black_box *function, double tolerance, int most,
                        const budget *limits) {
    const int size = function->rows * function->columns;
    interpolation *state = allocate(1, sizeof *state);
    state->function = function;
    state->series = sparse_new(function->rows, function->columns);
    state->sizes = doubles_new(most + SPARSE_VARIABLES + 1);
    state->predicted = doubles_new(2 * size);
    state->value = state->predicted + size;
    for (int v = 0; v < function->dimension; v++)
        newton_basis_init(&state->bases[v], first_point(v));

    interpolant result = {.error = INFINITY};
    if (grow(&result.error, state, tolerance, most, limits)) {
        weigh_variables(result.gains, state);
        for (int v = 0; v < function->dimension; v++)
            sparse_change_basis(state->series, v,
                                &(basis_change){ORDER, state->bases[v].in_chebyshev});
        doubles_zero(state->series->remainder, size);
        result.series = state->series;
    } else {
        sparse_free(state->series);
    }
    free(state->sizes);
    free(state->predicted);
    free(state);
    return result;
}

sparse_matrix *thinned_series(const sparse_matrix *series, term_measure *measure, void *context,
                              error_norm norm, double tolerance) {
    ranked_term *ranked = allocate(series->count, sizeof *ranked);
    for (int term = 0; term < series->count; term++) {
        double size = measure_of(sparse_coefficient(series, term), series->size, measure, context);
        for (int v = 0; norm == IN_MEAN_SQUARE && v < SPARSE_VARIABLES; v++)
            size *= series->indices[term].degrees[v] ? M_SQRT1_2 : 1;
        ranked[term] = (ranked_term){term ? size : INFINITY, term};
    }
    ranked_terms_sort(ranked, series->count);
    int kept = series->count;
    for (double dropped = 0; kept > 1; kept--) {
        const double size = ranked[kept - 1].size;
        dropped = norm == EVERYWHERE ? dropped + size : hypot(dropped, size);
        if (!(dropped <= tolerance))
            break;
    }
    sparse_matrix *thinned = sparse_new(series->rows, series->columns);
    for (int k = 0; k < kept; k++)
        doubles_copy(sparse_term(thinned, series->indices[ranked[k].term]),
                     sparse_coefficient(series, ranked[k].term), series->size);
    free(ranked);
    return thinned;
}
