#include "src/arith/sparse/hull.h"

#include <limits.h>

#include "src/arith/sparse/slices.h"
#include "src/base/memory.h"

enum { HULL_DEGREE = 5 };

/* values[m][j][k] is coefficient j of T_k in Bernstein's basis of degree m on [-1, 1], for k <= m.
 * Each is within `error` of the truth, and at most `largest` in size. */
typedef struct {
    double values[HULL_DEGREE + 1][HULL_DEGREE + 1][HULL_DEGREE + 1];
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
                points->values[m][j][k] = (double)sum / binomial(m, j);
                points->largest = fmax(points->largest, fabs(points->values[m][j][k]));
            }
    points->error = points->largest * DBL_EPSILON;
}

typedef struct {
    int n;
    double level, tolerance, work_limit;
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

static bool part_exceeds(hull *h, const sparse_matrix *part);

/* The inner points go first, since they are the ones that may lie too low. */
static bool slices_exceed(hull *h, const sparse_matrix *part) {
    const variable_sizes sizes = weightiest_variable(part);
    const int degree = choose_degree(&sizes, h->tolerance / 2);
    double by_degree[SPARSE_DEGREE + 1];
    for (int k = 0; k <= sizes.highest; k++)
        by_degree[k] = k <= degree ? h->points.error : 1;
    double *remainder = slice_remainder(part, sizes.variable, by_degree, h->points.largest);
    bool exceeds = true;
    for (int j = 1; exceeds && j <= degree + 1; j++) {
        for (int k = 0; k <= sizes.highest; k++)
            by_degree[k] = k <= degree ? h->points.values[degree][j % (degree + 1)][k] : 0;
        sparse_matrix *slice = slice_of(part, sizes.variable, by_degree, remainder);
        h->effort->spent += 400 + part->count * (40.0 + part->size);
        exceeds = part_exceeds(h, slice);
        sparse_free(slice);
    }
    free(remainder);
    return exceeds;
}

static bool part_exceeds(hull *h, const sparse_matrix *part) {
    h->effort->spent += h->n * h->n * (h->n / 4.0 + 8);
    sparse_magnitude(h->spread, part, 1);
    if (constant_exceeds(h, part->coefficients))
        return true;
    doubles_copy(h->spread, part->remainder, part->size);
    return part->count > 1 && constant_exceeds(h, part->coefficients) &&
           h->effort->spent <= h->work_limit && !sparse_effort_expired(h->effort) &&
           slices_exceed(h, part);
}

bool sparse_exceeds(const sparse_matrix *matrix, double level, double tolerance,
                    sparse_effort *effort) {
    const int n = matrix->rows;
    double *work = doubles_new(2 * n * n + n);
    hull h = {.n = n,
              .level = level,
              .tolerance = tolerance,
              .work_limit = effort->spent + effort->most,
              .effort = effort,
              .spread = work,
              .matrix = work + n * n,
              .scales = work + 2 * n * n};
    control_points_init(&h.points);
    sparse_matrix *whole = sparse_copy(matrix);
    sparse_symmetrize(whole);
    sparse_truncate(whole, 2 * tolerance, INT_MAX);
    const bool exceeds = sparse_is_finite(whole) && part_exceeds(&h, whole);
    sparse_free(whole);
    free(work);
    return exceeds;
}
