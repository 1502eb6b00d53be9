/* The iteration is Orthomin. Each direction solves the constant equation for the residual's largest
 * terms, and its image is made orthogonal to the last few images. */
#include "verify/check/chain/stein.h"

#include "src/arith/dense.h"
#include "src/arith/doubling.h"
#include "src/arith/small.h"
#include "src/base/memory.h"

enum { MOST_ITERATIONS = 60, REMEMBERED = 3, MOST_STALLS = 4 };

/* A direction leaves out this share of the residual; a step that keeps STALLED of it has stalled.
 */
static const double LEFT_OUT = 0.2, STALLED = 0.95;

/* What a product in the iteration may leave out, over the tolerance. Its bound is pessimistic. */
static const double PRODUCT_SLACK = 4;

static int triangle(int n) {
    return n * (n + 1) / 2;
}

static void pack(double *packed, const double *matrix, int n) {
    for (int i = 0; i < n; i++)
        doubles_copy(packed + triangle(i), matrix + i * n, i + 1);
}

static void unpack(double *matrix, const double *packed, int n) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            matrix[i * n + j] = matrix[j * n + i] = packed[triangle(i) + j];
}

static double *invert(const doubling *solver, int n) {
    const int size = triangle(n);
    double *inverse = doubles_new(size * size), *matrix = doubles_new(2 * n * n);
    for (int k = 0; k < size; k++) {
        inverse[k * size + k] = 1;
        unpack(matrix, inverse + k * size, n);
        doubling_solve_doubles(matrix, matrix + n * n, solver);
        pack(inverse + k * size, matrix, n);
    }
    free(matrix);
    return inverse;
}

bool stein_init(stein_equation *equation, sparse_matrix *step) {
    const int n = step->rows;
    arb_mat_t loop;
    doubling solver;
    arb_mat_init(loop, n, n);
    ball_matrix_set_doubles(loop, step->coefficients);
    for (int i = 0; i < n; i++)
        arb_add_ui(arb_mat_entry(loop, i, i), arb_mat_entry(loop, i, i), 1, DBL_MANT_DIG);
    const bool stable = doubling_init(&solver, loop, DOUBLING_IN_DOUBLES);
    *equation = (stein_equation){step, stable ? invert(&solver, n) : NULL};
    doubling_clear(&solver);
    arb_mat_clear(loop);
    return stable && sparse_is_finite(step);
}

void stein_clear(stein_equation *equation) {
    sparse_free(equation->step);
    free(equation->inverse);
    *equation = (stein_equation){0};
}

/* Replaces each coefficient by the solution that it has under the constant term of F. */
static void solve_terms(sparse_matrix *matrix, const stein_equation *equation) {
    const int n = matrix->rows, size = triangle(n);
    double *sources = doubles_new((ptrdiff_t)matrix->count * size);
    double *solutions = doubles_new((ptrdiff_t)matrix->count * size);
    for (ptrdiff_t term = 0; term < matrix->count; term++)
        pack(sources + term * size, sparse_coefficient(matrix, (int)term), n);
    small_multiply(solutions, sources, equation->inverse, matrix->count, size, size);
    for (ptrdiff_t term = 0; term < matrix->count; term++)
        unpack(sparse_coefficient(matrix, (int)term), solutions + term * size, n);
    free(sources);
    free(solutions);
}

sparse_matrix *stein_guess(const stein_equation *equation, const sparse_matrix *source) {
    sparse_matrix *guess = sparse_constant(source->coefficients, source->rows, source->rows);
    solve_terms(guess, equation);
    return guess;
}

/* The iteration measures under the weight of the Chebyshev polynomials, and not under the law, so
 * that it neglects no corner. */
static void weigh_evenly(sparse_law *even) {
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        for (int degree = 0; degree < SPARSE_LAW_ORDER; degree++)
            even->weights[v][degree] = degree ? 0.5 : 1;
}

static double weight_of(const sparse_index *index) {
    int variables = 0;
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        variables += index->degrees[v] != 0;
    return 1.0 / (1 << variables);
}

static double chebyshev_dot(const sparse_matrix *left, const sparse_matrix *right) {
    double sum = 0;
    for (int term = 0; term < left->count; term++) {
        const int match = left == right ? term : sparse_find_at(right, &left->indices[term]);
        if (match >= 0)
            sum += weight_of(&left->indices[term]) * small_dot(sparse_coefficient(left, term),
                                                               sparse_coefficient(right, match),
                                                               left->size);
    }
    return sum;
}

/* Without the remainder and the smallest terms, which have a root mean square up to `left_out`. */
static sparse_matrix *largest_terms(const sparse_matrix *matrix, double left_out) {
    ranked_term *ranked = allocate(matrix->count, sizeof *ranked);
    for (int term = 0; term < matrix->count; term++) {
        const double *entries = sparse_coefficient(matrix, term);
        ranked[term] = (ranked_term){
            weight_of(&matrix->indices[term]) * small_dot(entries, entries, matrix->size), term};
    }
    ranked_terms_sort(ranked, matrix->count);
    int kept = matrix->count;
    for (double tail = 0; kept > 1 && tail + ranked[kept - 1].size <= left_out * left_out;)
        tail += ranked[--kept].size;
    sparse_matrix *head = sparse_new(matrix->rows, matrix->columns);
    for (int k = 0; k < kept; k++)
        doubles_copy(sparse_term(head, matrix->indices[ranked[k].term]),
                     sparse_coefficient(matrix, ranked[k].term), matrix->size);
    free(ranked);
    return head;
}

/* An X with its residual, or a change of X with the change that it makes in the residual. */
typedef struct {
    sparse_matrix *series, *residual;
    double square; /* of a change's residual */
} iterate;

static void iterate_clear(iterate *x) {
    sparse_free(x->series);
    sparse_free(x->residual);
}

/* Adds the multiple of a change that leaves the least residual. */
static void improve(iterate *target, const iterate *change) {
    const double scale = -chebyshev_dot(change->residual, target->residual) / change->square;
    if (!isfinite(scale))
        return;
    sparse_add(target->series, scale, change->series);
    sparse_add(target->residual, scale, change->residual);
}

static iterate new_change(const stein_equation *equation, sparse_matrix *head,
                          const iterate *earlier, double tolerance, sparse_effort *effort) {
    solve_terms(head, equation);
    iterate change = {head, sparse_growth(head, equation->step, tolerance, effort), 0};
    for (int k = 0; k < REMEMBERED; k++)
        if (earlier[k].series)
            improve(&change, &earlier[k]);
    change.square = chebyshev_dot(change.residual, change.residual);
    return change;
}

sparse_matrix *stein_solve(const stein_equation *equation, const sparse_matrix *source,
                           double tolerance, const sparse_effort *effort) {
    iterate x = {sparse_new(source->rows, source->rows), sparse_copy(source), 0};
    iterate earlier[REMEMBERED] = {0};
    sparse_law even;
    weigh_evenly(&even);
    sparse_effort evenly = {.most = effort->most, .limits = effort->limits, .law = &even};
    double before = INFINITY;
    for (int k = 0, stalls = 0; k < MOST_ITERATIONS && !sparse_effort_expired(effort); k++) {
        const double size = sqrt(chebyshev_dot(x.residual, x.residual));
        stalls = size > STALLED * before ? stalls + 1 : 0;
        if (!(size > tolerance) || stalls == MOST_STALLS)
            break;
        before = size;
        sparse_matrix *head = largest_terms(x.residual, fmax(LEFT_OUT * size, tolerance / 2));
        const iterate change =
            new_change(equation, head, earlier, PRODUCT_SLACK * tolerance, &evenly);
        improve(&x, &change);
        iterate_clear(&earlier[k % REMEMBERED]);
        earlier[k % REMEMBERED] = change;
    }
    for (int k = 0; k < REMEMBERED; k++)
        iterate_clear(&earlier[k]);
    sparse_free(x.residual);
    sparse_symmetrize(x.series);
    doubles_zero(x.series->remainder, x.series->size);
    doubles_zero(x.series->credit, x.series->size);
    return x.series;
}

sparse_matrix *stein_residual(const stein_equation *equation, const sparse_matrix *source,
                              const sparse_matrix *solution, double tolerance,
                              sparse_effort *effort) {
    sparse_matrix *residual = sparse_growth(solution, equation->step, tolerance, effort);
    sparse_add(residual, 1, source);
    return residual;
}
