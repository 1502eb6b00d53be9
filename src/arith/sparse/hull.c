#include "src/arith/sparse/hull.h"

#include <limits.h>

#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/arith/sparse/slices.h"
#include "src/base/memory.h"

/* With MANY_VARIABLES, three slices for each are too many. */
enum { HULL_DEGREE = 5, HALVINGS = 2, MANY_VARIABLES = 10, RETREATS = 40 };

/* values[j][k] is coefficient j of T_k in Bernstein's basis of one degree, on part of [-1, 1]. */
typedef struct {
    double values[HULL_DEGREE + 1][HULL_DEGREE + 1];
} control_polygon;

/* One for each degree, on all of [-1, 1]. A value is at most `largest` in size, and within `error`
 * of the truth. So is one on a part: that is a mean of them, taken in one rounding for each degree
 * and halving. */
typedef struct {
    control_polygon whole[HULL_DEGREE + 1];
    double error, largest;
} control_points;

static int binomial(int n, int k) {
    return k < 0 || k > n ? 0 : k == 0 ? 1 : binomial(n - 1, k - 1) * n / k;
}

/* In degree k, coefficient i of T_k is (-1)^(k - i) C(2 k, 2 i) / C(k, i). Raising the degree to m
 * takes C(k, i) C(m - k, j - i) / C(m, j) of that to coefficient j. */
static void control_points_init(control_points *points) {
    *points = (control_points){0};
    for (int m = 0; m <= HULL_DEGREE; m++)
        for (int j = 0; j <= m; j++)
            for (int k = 0; k <= m; k++) {
                int sum = 0;
                for (int i = 0; i <= k; i++)
                    sum += ((k - i) % 2 ? -1 : 1) * binomial(2 * k, 2 * i) * binomial(m - k, j - i);
                points->whole[m].values[j][k] = (double)sum / binomial(m, j);
                points->largest = fmax(points->largest, fabs(points->whole[m].values[j][k]));
            }
    points->error = rounding_error(points->largest, 1 + HULL_DEGREE * HALVINGS);
}

/* De Casteljau's algorithm. */
static void halve_polygon(control_polygon *halves, control_polygon polygon, int degree) {
    for (int step = 0; step <= degree; step++)
        for (int k = 0; k <= degree; k++) {
            halves[0].values[step][k] = polygon.values[0][k];
            halves[1].values[degree - step][k] = polygon.values[degree - step][k];
            for (int j = 0; j < degree - step; j++)
                polygon.values[j][k] = (polygon.values[j][k] + polygon.values[j + 1][k]) / 2;
        }
}

typedef struct {
    int n;
    double level, tolerance;
    double trial, retreat; /* the level may fall to the first, in steps of the second */
    double began, done; /* the work spent before this search, and the share of it that is proved */
    sparse_effort *effort;
    control_points points;
    double *spread, *matrix, *scales; /* workspace */
} hull;

static bool constant_exceeds(hull *h, const double *constant) {
    const int n = h->n;
    for (int i = 0; i < n; i++)
        h->scales[i] = sqrt(fmax(constant[i * n + i] - h->level, 0) + DBL_MIN);
    matrix_below(h->matrix, constant, h->spread, h->scales, h->level, n);
    return proves_semidefinite(h->matrix, n);
}

/* Higher degrees go to the remainder. */
static int choose_degree(const variable_sizes *sizes, double tolerance) {
    int degree = sizes->highest;
    for (double left_out = 0; degree > 0; degree--) {
        left_out += sizes->by_degree[degree];
        if (degree <= HULL_DEGREE && !(left_out <= tolerance))
            break;
    }
    return degree;
}

/* After a tenth of the effort, the rest is foreseen from the share that is done. */
static bool is_affordable(const hull *h) {
    return h->effort->spent - h->began <= h->effort->most * fmin(0.1 + 2 * h->done, 1) &&
           !sparse_effort_expired(h->effort);
}

static bool part_exceeds(hull *h, const sparse_matrix *part, double share);

typedef struct {
    const sparse_matrix *part;
    int variable, degree;
    double *remainder;
} slicing;

static bool point_exceeds(hull *h, const slicing *cut, const double *point, double share) {
    double values[SPARSE_DEGREE + 1] = {0};
    doubles_copy(values, point, cut->degree + 1);
    sparse_matrix *slice = slice_of(cut->part, cut->variable, values, cut->remainder);
    h->effort->spent += 400 + cut->part->count * (40.0 + cut->part->size);
    const bool exceeds = part_exceeds(h, slice, share);
    sparse_free(slice);
    return exceeds;
}

/* The inner points may lie too low, and on halves of the range they lie closer to the truth. */
static bool inside_exceeds(hull *h, const slicing *cut, const control_polygon *polygon,
                           int halvings, double share) {
    const double done = h->done;
    bool exceeds = true;
    for (int j = 1; exceeds && j < cut->degree; j++)
        exceeds = point_exceeds(h, cut, polygon->values[j], share / (cut->degree - 1));
    if (exceeds || halvings == HALVINGS)
        return exceeds;
    control_polygon halves[2];
    halve_polygon(halves, *polygon, cut->degree);
    h->done = done;
    return point_exceeds(h, cut, halves[1].values[0], share / 3) &&
           inside_exceeds(h, cut, &halves[0], halvings + 1, share / 3) &&
           inside_exceeds(h, cut, &halves[1], halvings + 1, share / 3);
}

static bool slices_exceed(hull *h, const sparse_matrix *part, double share) {
    const variable_sizes sizes = weightiest_variable(part);
    const int degree = choose_degree(&sizes, h->tolerance / 2);
    const control_polygon *polygon = &h->points.whole[degree];
    double errors[SPARSE_DEGREE + 1];
    for (int k = 0; k <= sizes.highest; k++)
        errors[k] = k <= degree ? h->points.error : 1;
    const slicing cut = {part, sizes.variable, degree,
                         slice_remainder(part, sizes.variable, errors, h->points.largest)};
    share /= degree + 1;
    const bool exceeds = point_exceeds(h, &cut, polygon->values[0], share) &&
                         (degree == 0 || point_exceeds(h, &cut, polygon->values[degree], share)) &&
                         inside_exceeds(h, &cut, polygon, 0, share * (degree - 1));
    free(cut.remainder);
    return exceeds;
}

static bool part_exceeds(hull *h, const sparse_matrix *part, double share) {
    h->effort->spent += h->n * h->n * (h->n / 4.0 + 8);
    sparse_magnitude(h->spread, part, 1);
    if (constant_exceeds(h, part->coefficients)) {
        h->done += share;
        return true;
    }
    doubles_copy(h->spread, part->remainder, part->size);
    while (!constant_exceeds(h, part->coefficients)) {
        if (!(h->level > h->trial))
            return false;
        h->level = fmax(fmin(h->level - h->retreat, below(h->level)), h->trial);
    }
    return part->count == 1 || (is_affordable(h) && slices_exceed(h, part, share));
}

/* Starts at a level that may be too high, and falls as far as it must. */
static bool all_exceeds(hull *h, const sparse_matrix *whole, double start) {
    h->level = fmax(start, h->trial);
    h->retreat = h->level / RETREATS - h->trial / RETREATS;
    h->began = h->effort->spent;
    h->done = 0;
    return part_exceeds(h, whole, 1);
}

/* Sets a matrix that is proved to lie above the coefficient and its negative: nearly its absolute
 * value, as a function of a symmetric matrix. */
static bool dominate(double *cover, hull *h, const double *coefficient) {
    const int n = h->n;
    double *vectors = h->matrix, *values = h->scales;
    if (!dense_symmetric_eigen(values, vectors, coefficient, n))
        return false;
    doubles_zero(cover, n * n);
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            small_add(cover + i * n, fabs(values[k]) * vectors[k * n + i], vectors + k * n, n);
    dense_add_transpose(cover, 0.5, n);
    const double padding = 1e-6 * fmax(-values[0], values[n - 1]) + 0x1p-400;
    for (int i = 0; i < n; i++) {
        cover[i * n + i] += padding;
        h->scales[i] = 1;
    }
    bool proved = true;
    for (int sign = -1; proved && sign <= 1; sign += 2) {
        double *sum = cover + n * n;
        for (int k = 0; k < n * n; k++) {
            sum[k] = cover[k] + sign * coefficient[k];
            h->spread[k] = rounding_error(fabs(sum[k]), 1);
        }
        matrix_below(h->matrix, sum, h->spread, h->scales, 0, n);
        proved = proves_semidefinite(h->matrix, n);
    }
    h->effort->spent += 8.0 * n * n * (n + 10);
    return proved;
}

static bool is_curved(sparse_index index) {
    bool curved = false;
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        curved |= index.degrees[v] > 1;
    return curved;
}

/* A new matrix below this one that is affine in each variable, so that its corners decide. NULL if
 * that would lower a diagonal entry by most of its room. */
static sparse_matrix *flattened(hull *h, const sparse_matrix *whole) {
    const int n = h->n;
    sparse_matrix *flat = sparse_new(n, n), *cover = sparse_new(n, n), *loss = sparse_new(n, n);
    double *work = doubles_new(2 * n * n);
    bool close = true;
    doubles_copy(flat->remainder, whole->remainder, n * n);
    for (int term = 0; close && term < whole->count; term++) {
        const double *coefficient = sparse_coefficient(whole, term);
        if (!is_curved(whole->indices[term])) {
            doubles_copy(sparse_term(flat, whole->indices[term]), coefficient, n * n);
            continue;
        }
        close = dominate(work, h, coefficient) && !sparse_effort_expired(h->effort);
        doubles_copy(cover->coefficients, work, n * n);
        sparse_add(loss, 1, cover);
        for (int i = 0; i < n; i++)
            close &=
                loss->coefficients[i * n + i] <= 0.7 * (whole->coefficients[i * n + i] - h->level);
    }
    sparse_add(flat, -1, loss);
    if (!close)
        sparse_replace(&flat, NULL);
    sparse_free(cover);
    sparse_free(loss);
    free(work);
    return flat;
}

static bool whole_exceeds(hull *h, const sparse_matrix *whole) {
    const sparse_index highest = sparse_degrees(whole);
    int variables = 0;
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        variables += highest.degrees[v] > 0;
    sparse_matrix *flat = variables >= MANY_VARIABLES ? flattened(h, whole) : NULL;
    double diagonal = INFINITY;
    for (int i = 0; flat && i < h->n; i++)
        diagonal = fmin(diagonal, flat->coefficients[i * h->n + i]);
    const bool exceeds = (flat && isfinite(diagonal) && all_exceeds(h, flat, diagonal)) ||
                         all_exceeds(h, whole, h->trial);
    sparse_free(flat);
    return exceeds;
}

double sparse_hull_level(const sparse_matrix *matrix, double trial, double tolerance,
                         sparse_effort *effort) {
    const int n = matrix->rows;
    double *work = doubles_new(2 * n * n + n);
    hull h = {.n = n,
              .level = trial,
              .trial = trial,
              .tolerance = tolerance,
              .effort = effort,
              .spread = work,
              .matrix = work + n * n,
              .scales = work + 2 * n * n};
    control_points_init(&h.points);
    sparse_matrix *whole = sparse_copy(matrix);
    sparse_symmetrize(whole);
    sparse_truncate(whole, 2 * tolerance, INT_MAX);
    const bool exceeds = isfinite(trial) && sparse_is_finite(whole) && whole_exceeds(&h, whole);
    sparse_free(whole);
    free(work);
    return exceeds ? h.level : -INFINITY;
}
