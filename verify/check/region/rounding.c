#include "verify/check/region/rounding.h"

enum { DOUBLINGS = 200, BISECTIONS = 10 };

double split_balls(double *middles, const arb_mat_t balls) {
    double squares = 0;
    for (slong i = 0; i < arb_mat_nrows(balls); i++)
        for (slong j = 0; j < arb_mat_ncols(balls); j++) {
            const interval entry = interval_of_ball(arb_mat_entry(balls, i, j));
            *middles++ = interval_middle(entry);
            squares += interval_radius(entry) * interval_radius(entry);
        }
    return inflate(sqrt(squares));
}

static double metric_entry(const metric *norm, int i, int j) {
    return norm ? norm->entries[i * norm->n + j] : i == j;
}

/* If Cholesky's method runs to its end in floating point, it has factored a matrix within
 * 2 (n + 1) u tr(M) of its input M, with u the unit roundoff (Demmel, 1989). Here tr(M) is at most
 * sqrt(n) size, and forming M errs by at most 4 u size. The shift has 4 n (n + 4) u size for both.
 */
bool eigenvalue_is_below(const double *matrix, double spread, const metric *norm, int n, double x) {
    if (n > MAX_GAIN_SIZE)
        return false;
    const double metric_size = norm ? norm_up(norm->entries, n * n) : n;
    const double uncertain = spread + (norm ? fabs(x) * norm->slack : 0);
    const double size = fabs(x) * metric_size + norm_up(matrix, n * n) + uncertain;
    const double shift = inflate(uncertain + relative_error(2.0 * n * (n + 4)) * size);
    double factor[MAX_GAIN_SIZE][MAX_GAIN_SIZE];
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++) {
            double rest = x * metric_entry(norm, i, j) - matrix[i * n + j] - (i == j ? shift : 0);
            for (int k = 0; k < j; k++)
                rest -= factor[i][k] * factor[j][k];
            if (i == j && !(rest > 0 && rest <= DBL_MAX))
                return false;
            factor[i][j] = i == j ? sqrt(rest) : rest / factor[j][j];
        }
    return true;
}

double eigenvalue_above(const double *matrix, double spread, const metric *norm, int n,
                        double floor) {
    if (isnan(floor))
        return INFINITY;
    if (isfinite(floor) && eigenvalue_is_below(matrix, spread, norm, n, floor))
        return floor;
    double low = floor, step = 0; /* each diagonal entry gives a value that is too small */
    for (int i = 0; i < n; i++) {
        const double entry = metric_entry(norm, i, i);
        low = larger(low, (matrix[i * n + i] + spread) / entry);
        step = larger(step, (fabs(matrix[i * n + i]) + spread) / entry);
    }
    step = (low != 0 ? fabs(low) : step) / 64 + DBL_MIN;
    for (int i = 0; !eigenvalue_is_below(matrix, spread, norm, n, low + step); i++) {
        if (i == DOUBLINGS)
            return INFINITY;
        step *= 2;
    }
    double high = low + step;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = low / 2 + high / 2;
        *(eigenvalue_is_below(matrix, spread, norm, n, middle) ? &high : &low) = middle;
    }
    return larger(high, floor);
}

static bool negate(double negated[MAX_GAIN_SIZE * MAX_GAIN_SIZE], const double *matrix, int n) {
    if (n > MAX_GAIN_SIZE)
        return false;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            negated[i * n + j] = -matrix[i * n + j];
    return true;
}

bool eigenvalue_is_above(const double *matrix, double spread, const metric *norm, int n, double x) {
    double negated[MAX_GAIN_SIZE * MAX_GAIN_SIZE];
    return negate(negated, matrix, n) && eigenvalue_is_below(negated, spread, norm, n, -x);
}

double eigenvalue_below(const double *matrix, double spread, const metric *norm, int n,
                        double ceiling) {
    double negated[MAX_GAIN_SIZE * MAX_GAIN_SIZE];
    return negate(negated, matrix, n) ? -eigenvalue_above(negated, spread, norm, n, -ceiling)
                                      : -INFINITY;
}

static interval quadratic_form(const double *matrix, double spread, const double *vector, int n) {
    const double length = norm_up(vector, n);
    interval sum = interval_about(0, inflate(spread * length * length));
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const interval pair = interval_scale(interval_point(vector[i]), vector[j]);
            sum = interval_add(sum, interval_scale(pair, matrix[i * n + j]));
        }
    return sum;
}

interval rayleigh_quotient(const double *matrix, double spread, const metric *norm,
                           const double *vector) {
    return interval_div(quadratic_form(matrix, spread, vector, norm->n),
                        quadratic_form(norm->entries, norm->slack, vector, norm->n));
}
