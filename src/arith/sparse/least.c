#include "src/arith/sparse/least.h"

#include <limits.h>

#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/arith/sparse/cosine.h"
#include "src/arith/sparse/slices.h"
#include "src/base/memory.h"

enum { MOST_PASSES = 24, RETREATS = 12 };

/* One pass over the box. `level` only falls, and every part that is done lies above it. */
typedef struct {
    int n;
    double level, tolerance;
    double reached; /* the least eigenvalue that the matrix seems to have somewhere */
    bool must_be_positive;
    double work_limit;
    sparse_effort *effort;
    double *spread, *matrix, *values, *vectors; /* workspace */
} elimination;

/* Lays the burden of `spread` on the directions that have room for it. */
static void lower_matrix(elimination *e, const double *constant, double level) {
    const int n = e->n;
    for (int i = 0; i < n; i++)
        e->values[i] = sqrt(fmax(constant[i * n + i] - e->level, e->tolerance) + DBL_MIN);
    matrix_below(e->matrix, constant, e->spread, e->values, level, n);
}

static bool lies_above(elimination *e, const double *constant, double level) {
    lower_matrix(e, constant, level);
    return proves_semidefinite(e->matrix, e->n);
}

/* Proves nothing. Sets e->values, and the eigenvectors if they are wanted. */
static double least_estimate(elimination *e, const double *matrix, bool with_vectors) {
    double *vectors = with_vectors ? e->vectors : NULL;
    e->effort->spent += (with_vectors ? 8.0 : 3.0) * e->n * e->n * (e->n + 10);
    return dense_symmetric_eigen(e->values, vectors, matrix, e->n) ? e->values[0] : -INFINITY;
}

/* A proved level, a little under the one that seems to hold. */
static double confirm_level(elimination *e, const double *constant, double seeming) {
    double retreat = 4 * e->n * (e->n + 2) * DBL_EPSILON * fabs(seeming) + 0x1p-470;
    retreat += 8 * DBL_EPSILON *
               (dense_frobenius(constant, e->n * e->n) + dense_frobenius(e->spread, e->n * e->n));
    for (int k = 0; k < RETREATS && isfinite(seeming - retreat); k++, retreat *= 16)
        if (lies_above(e, constant, seeming - retreat))
            return seeming - retreat;
    return -INFINITY;
}

/* How far T_degree can be from the broken line through its values at cos(pi j / pieces).
 *
 * On a piece of length h that is h^2 / 8 times the largest second derivative, k^2 (k^2 - 1) / 3.
 * For a second bound write x = cos(t), with steps of s in t. The line's value at x is within
 * k^2 s^2 / 8 of cos(k t') at the t' that divides the step as x divides the piece; cos(t') is
 * within s^2 / 8 of x; and the slope of T_k is at most k^2. */
static double line_error(int degree, int pieces) {
    const double k2 = degree * degree, step = 3.1416 / pieces;
    const double length = pieces <= 2 ? 2.0 / pieces : step;
    const double bound = fmin(length * length * k2 * (k2 - 1) / 24, k2 * step * step / 4);
    return degree < 2 ? 0 : fmin(2, bound * (1 + 16 * DBL_EPSILON));
}

/* The pieces that a variable needs. */
static int choose_pieces(const variable_sizes *sizes, double tolerance) {
    int pieces = 1;
    for (; pieces < COSINE_PIECES; pieces *= 2) {
        double allowance = 0;
        for (int degree = 2; degree <= sizes->highest; degree++)
            allowance += line_error(degree, pieces) * sizes->by_degree[degree];
        if (allowance <= tolerance / 3)
            break;
    }
    return pieces;
}

/* The points of a variable, with first the one where the form at `vector` seems lowest. */
static ranked_term *order_points(const sparse_matrix *part, int variable, int pieces,
                                 const double *vector) {
    ranked_term *points = allocate(pieces + 1, sizeof *points);
    sparse_index index = {{0}};
    const int highest = sparse_degrees(part).degrees[variable];
    for (int degree = 1; degree <= highest; degree++) {
        index.degrees[variable] = (uint8_t)degree;
        const int term = sparse_find(part, index);
        double form = 0;
        for (int i = 0; term >= 0 && i < part->rows; i++)
            form += vector[i] *
                    dense_dot(sparse_coefficient(part, term) + i * part->rows, vector, part->rows);
        for (int j = 0; j <= pieces; j++)
            points[j].size -= form * cosine_of(degree * j, pieces);
    }
    for (int j = 0; j <= pieces; j++)
        points[j].term = j;
    ranked_terms_sort(points, pieces + 1);
    return points;
}

static bool cover(elimination *e, const sparse_matrix *part);

static bool cover_slices(elimination *e, const sparse_matrix *part) {
    const variable_sizes sizes = weightiest_variable(part);
    const int variable = sizes.variable, pieces = choose_pieces(&sizes, e->tolerance);
    ranked_term *points = order_points(part, variable, pieces, e->vectors);
    double by_degree[SPARSE_DEGREE + 1];
    for (int degree = 0; degree <= sizes.highest; degree++)
        by_degree[degree] = sum_up(line_error(degree, pieces), DBL_EPSILON);
    double *remainder = slice_remainder(part, variable, by_degree, 1);
    bool covered = true;
    for (int j = 0; covered && j <= pieces; j++) {
        for (int degree = 0; degree <= sizes.highest; degree++)
            by_degree[degree] = cosine_of(degree * points[j].term, pieces);
        sparse_matrix *slice = slice_of(part, variable, by_degree, remainder);
        e->effort->spent += 400 + part->count * (40.0 + part->size) * (j ? 1 : 3);
        covered = cover(e, slice);
        sparse_free(slice);
    }
    free(remainder);
    free(points);
    return covered;
}

/* Lowers the level until this part is proved to lie above it. False when the pass is given up. */
static bool cover(elimination *e, const sparse_matrix *part) {
    const double *constant = part->coefficients;
    sparse_magnitude(e->spread, part, 1);
    e->effort->spent += e->n * e->n * (e->n / 4.0 + 8);
    if (lies_above(e, constant, e->level))
        return true;
    /* The constant term is a mean, so some point is no higher. */
    const double mean = least_estimate(e, constant, false);
    e->reached = fmin(e->reached, mean);
    e->level = fmin(e->level, mean - e->tolerance);
    if (!isfinite(e->level) || (e->must_be_positive && mean <= 0) ||
        e->effort->spent > e->work_limit || sparse_effort_expired(e->effort))
        return false;
    lower_matrix(e, constant, 0);
    const double seeming = least_estimate(e, e->matrix, true);
    if (part->count > 1 && seeming < fmin(e->level, e->reached - 1.125 * e->tolerance))
        return cover_slices(e, part);
    e->level = fmin(e->level, confirm_level(e, constant, seeming));
    return isfinite(e->level);
}

/* The level that the absolute sum of all terms leaves. */
static double crude_level(elimination *e, const sparse_matrix *whole) {
    sparse_magnitude(e->spread, whole, 1);
    e->reached = least_estimate(e, whole->coefficients, false);
    e->tolerance = dense_frobenius(e->spread, whole->size) / e->n;
    e->level = e->reached - e->tolerance;
    lower_matrix(e, whole->coefficients, 0);
    return confirm_level(e, whole->coefficients, least_estimate(e, e->matrix, false));
}

/* Passes of falling tolerance, so that the last complete one stands when the effort runs out. */
static double refine_level(elimination *e, const sparse_matrix *whole, sparse_aim aim) {
    double proved = crude_level(e, whole);
    const double blur = dense_frobenius(whole->remainder, whole->size) / e->n;
    e->tolerance = INFINITY;
    for (int pass = 0; pass < MOST_PASSES && isfinite(proved) && whole->count > 1; pass++) {
        const double gap = e->reached - proved;
        const double enough = aim.absolute + aim.relative * fabs(e->reached);
        if (gap <= enough || (aim.must_be_positive && e->reached <= 0) ||
            e->tolerance <= fmax(enough, blur) / 4)
            break;
        e->tolerance = fmin(fmax(gap / 4, enough / 1.5), e->tolerance / 2);
        e->level = e->reached - e->tolerance;
        sparse_matrix *head = sparse_copy(whole);
        sparse_truncate(head, e->tolerance / 3, INT_MAX);
        e->effort->spent += whole->count * (150.0 + 2 * whole->size);
        const bool covered = cover(e, head);
        sparse_free(head);
        if (!covered)
            break;
        proved = fmax(proved, e->level);
    }
    return proved;
}

/* Takes over the matrix. */
static double least_of(sparse_matrix *whole, sparse_aim aim, sparse_effort *effort) {
    const int n = whole->rows;
    double *work = doubles_new(3 * n * n + n);
    elimination e = {.n = n,
                     .must_be_positive = aim.must_be_positive,
                     .work_limit = effort->spent + effort->most,
                     .effort = effort,
                     .spread = work,
                     .matrix = work + n * n,
                     .vectors = work + 2 * n * n,
                     .values = work + 3 * n * n};
    sparse_symmetrize(whole);
    const double least = sparse_is_finite(whole) ? refine_level(&e, whole, aim) : -INFINITY;
    sparse_free(whole);
    free(work);
    return least;
}

double sparse_least(const sparse_matrix *matrix, sparse_aim aim, sparse_effort *effort) {
    return least_of(sparse_copy(matrix), aim, effort);
}

double sparse_greatest(const sparse_matrix *matrix, sparse_aim aim, sparse_effort *effort) {
    return -least_of(sparse_scaled(matrix, -1), aim, effort);
}

/* The symmetric part of [0 2M; 0 0] has the singular values of M, with both signs. */
double sparse_spectral_norm(const sparse_matrix *matrix, sparse_aim aim, sparse_effort *effort) {
    const int order = matrix->rows + matrix->columns;
    sparse_matrix *bordered = sparse_new(order, order);
    sparse_add_block(bordered, 0, matrix->rows, 2, matrix);
    return -least_of(bordered, aim, effort);
}
