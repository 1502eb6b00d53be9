#include "src/arith/sparse/function.h"

#include <limits.h>

#include "src/arith/sparse/chebyshev.h"
#include "src/arith/sparse/least.h"
#include "src/arith/taylor/range.h"
#include "src/base/precision.h"

/* A series of more terms is worth a look at the clock. */
enum { LONG_SERIES = 1000 };

/* The work allowed for one end of a range, and counted for one operation on plain intervals and
 * for each point at which a function is interpolated. */
static const double RANGE_WORK = 3e6, INTERVAL_WORK = 3e3, POINT_WORK = 4e3;

static interval range_of(const sparse_scalar *scalar) {
    return interval_between(enclosure_lower(&scalar->range), enclosure_upper(&scalar->range));
}

static void narrow_range(sparse_scalar *scalar, interval known) {
    if (!interval_is_known(known))
        return;
    enclosure other;
    enclosure_init(&other);
    enclosure_set_doubles(&other, known.lower, known.upper);
    enclosure_intersect(&scalar->range, &other);
    enclosure_clear(&other);
}

/* Each of the two forms gains from the other. An undefined function stays so. */
static void reconcile(sparse_scalar *scalar) {
    if (enclosure_is_finite(&scalar->range))
        narrow_range(scalar, sparse_entry_range(scalar->series, 0));
    const interval range = range_of(scalar);
    if (!(scalar->series->remainder[0] < interval_radius(range) &&
          sparse_is_finite(scalar->series)))
        sparse_replace(&scalar->series, sparse_of_interval(range));
}

void sparse_scalar_init_ball(sparse_scalar *scalar, const arb_t value) {
    scalar->series = sparse_of_interval(interval_of_ball(value));
    enclosure_init(&scalar->range);
    enclosure_set_ball(&scalar->range, value, FINE_PRECISION);
}

void sparse_scalar_init_variable(sparse_scalar *scalar, int variable, const arb_t middle,
                                 const arb_t half, const enclosure *range) {
    const interval slope = interval_of_ball(half);
    sparse_index index = {{0}};
    index.degrees[variable] = 1;
    sparse_scalar_init_ball(scalar, middle);
    *sparse_term(scalar->series, index) = interval_middle(slope);
    scalar->series->remainder[0] = sum_up(scalar->series->remainder[0], interval_radius(slope));
    enclosure_set(&scalar->range, range);
}

void sparse_scalar_clear(sparse_scalar *scalar) {
    sparse_free(scalar->series);
    enclosure_clear(&scalar->range);
}

/* Near 0 a reciprocal, root or logarithm needs a tight range: to be defined, and to converge. */
static void sharpen_range(sparse_scalar *scalar, sparse_effort *effort) {
    const interval range = range_of(scalar);
    if (scalar->series->count <= 2 ||
        !(interval_radius(range) > 0.3 * fabs(interval_middle(range))))
        return;
    const double sign = scalar->series->coefficients[0] < 0 ? -1 : 1;
    sparse_matrix *positive = sparse_scaled(scalar->series, sign);
    sparse_effort brief = {.most = RANGE_WORK, .limits = effort->limits};
    const double least =
        sparse_least(positive, (sparse_aim){.relative = 0.1, .must_be_positive = true}, &brief);
    narrow_range(scalar, sign > 0 ? interval_between(least, range.upper)
                                  : interval_between(range.lower, -least));
    effort->spent += brief.spent;
    sparse_free(positive);
}

static double variation(const sparse_matrix *series) {
    return interval_radius(sparse_entry_range(series, 0));
}

static sparse_matrix *multiply(const sparse_matrix *left, const sparse_matrix *right,
                               double tolerance, sparse_effort *effort) {
    const double varies =
        variation(left) * sparse_norm_up(right) + sparse_norm_up(left) * variation(right);
    return sparse_product(left, right, tolerance * varies / 2, effort);
}

typedef struct {
    double remainder, deviation;
} scalar_error;

/* Takes the error off a series, and adds it to `sum`. */
static void strip_error(scalar_error *sum, sparse_matrix *series) {
    sum->remainder = sum_up(sum->remainder, series->remainder[0]);
    sum->deviation = sum_up(sum->deviation, sparse_deviation(series, 0));
    series->remainder[0] = series->credit[0] = 0;
}

/* Clenshaw's recurrence, for a `y` with no remainder and no value outside [-1, 1]. An error made in
 * step k acts as a change of coefficient k, which T_k(y) cannot enlarge. So the errors only add up,
 * and each step may start from exact polynomials. */
static sparse_matrix *sum_series(scalar_error *errors, const chebyshev_series *outer,
                                 const sparse_matrix *y, double tolerance, sparse_effort *effort) {
    sparse_matrix *next = sparse_new(1, 1), *after = sparse_new(1, 1), *one = sparse_identity(1, 1);
    for (int k = outer->degree; k >= 0; k--) {
        if (next->count > LONG_SERIES && sparse_effort_expired(effort)) {
            *errors = (scalar_error){INFINITY, INFINITY};
            break;
        }
        sparse_matrix *product = sparse_product(y, next, tolerance / (outer->degree + 1), effort);
        sparse_matrix *current = sparse_scaled(product, k ? 2 : 1);
        sparse_free(product);
        sparse_add(current, -1, after);
        sparse_add(current, outer->coefficients[k], one);
        strip_error(errors, current);
        sparse_replace(&after, next);
        next = current;
    }
    sparse_free(after);
    sparse_free(one);
    return next;
}

/* f of the argument u = centre + half y. The polynomial part of y is `blur` from the true y, and
 * both lie in [-1, 1], where the slope of T_k is at most k^2. */
static sparse_matrix *compose(elementary_function f, const sparse_scalar *argument,
                              double tolerance, sparse_effort *effort) {
    const interval range = range_of(argument);
    const double centre = interval_middle(range), radius = interval_radius(range);
    const double slack =
        argument->series->remainder[0] + 8 * DBL_EPSILON * sparse_norm_up(argument->series);
    const double half = radius + 4 * slack;
    sparse_matrix *y = sparse_of_interval(interval_point(-centre));
    sparse_matrix *scale =
        sparse_of_interval(interval_div(interval_point(1), interval_point(half)));
    sparse_add(y, 1, argument->series);
    sparse_replace(&y, sparse_product(y, scale, 0, effort));
    sparse_free(scale);
    scalar_error blur = {0};
    strip_error(&blur, y);
    chebyshev_series outer;
    if (!(sum_up(above(radius / half), blur.remainder) <= 1) ||
        !chebyshev_approximate(&outer, f, centre, half, tolerance)) {
        sparse_free(y);
        return sparse_of_interval(interval_point(NAN));
    }
    double varies = 0, slope = 0;
    for (int k = 1; k <= outer.degree; k++) {
        varies += fabs(outer.coefficients[k]);
        slope = sum_up(slope, product_up(fabs(outer.coefficients[k]), k * k));
    }
    effort->spent += POINT_WORK * (outer.degree + 4);
    scalar_error errors = {sum_up(outer.error, product_up(slope, blur.remainder)),
                           sum_up(outer.error, product_up(slope, blur.deviation))};
    sparse_matrix *value = sum_series(&errors, &outer, y, tolerance * varies / 4, effort);
    value->remainder[0] = errors.remainder;
    sparse_set_deviation(value, 0, errors.deviation);
    sparse_truncate_under(value, tolerance * varies / 4, INT_MAX, effort->law);
    sparse_free(y);
    return value;
}

/* Initializes `result` as 1 / divisor. */
static void init_reciprocal(sparse_scalar *result, const sparse_scalar *divisor, double tolerance,
                            sparse_effort *effort) {
    arb_t exponent;
    arb_init(exponent);
    arb_set_si(exponent, 1);
    sparse_scalar one;
    sparse_scalar_init_ball(&one, exponent);
    enclosure_init(&result->range);
    range_apply(&result->range, EXPR_DIV, &one.range, &divisor->range, FINE_PRECISION);
    arb_neg(exponent, exponent);
    result->series =
        divisor->series->count == 1
            ? sparse_of_interval(range_of(result))
            : compose((elementary_function){EXPR_POW, exponent}, divisor, tolerance, effort);
    reconcile(result);
    sparse_scalar_clear(&one);
    arb_clear(exponent);
}

static sparse_matrix *quotient(const sparse_scalar *left, const sparse_scalar *right,
                               double tolerance, sparse_effort *effort) {
    sparse_scalar reciprocal;
    init_reciprocal(&reciprocal, right, tolerance, effort);
    sparse_matrix *product = multiply(left->series, reciprocal.series, tolerance, effort);
    sparse_scalar_clear(&reciprocal);
    return product;
}

static sparse_matrix *natural_power(const sparse_matrix *base, slong exponent, double tolerance,
                                    sparse_effort *effort) {
    if (exponent < 2)
        return exponent ? sparse_copy(base) : sparse_identity(1, 1);
    sparse_matrix *power = natural_power(base, exponent / 2, tolerance, effort);
    sparse_replace(&power, multiply(power, power, tolerance, effort));
    if (exponent % 2)
        sparse_replace(&power, multiply(power, base, tolerance, effort));
    return power;
}

/* exp(exponent * log(base)). */
static sparse_matrix *varying_power(sparse_scalar *base, sparse_scalar *exponent, double tolerance,
                                    sparse_effort *effort) {
    sparse_scalar logarithm, product, power;
    sparse_scalar_init_applied(&logarithm, EXPR_LOG, base, NULL, tolerance, effort);
    sparse_scalar_init_applied(&product, EXPR_MUL, &logarithm, exponent, tolerance, effort);
    sparse_scalar_init_applied(&power, EXPR_EXP, &product, NULL, tolerance, effort);
    sparse_matrix *series = sparse_copy(power.series);
    sparse_scalar_clear(&logarithm);
    sparse_scalar_clear(&product);
    sparse_scalar_clear(&power);
    return series;
}

static sparse_matrix *power(sparse_scalar *base, sparse_scalar *exponent, double tolerance,
                            sparse_effort *effort) {
    slong integer = 0;
    const bool whole = range_is_integer(&integer, &exponent->range);
    if (whole && integer >= 0)
        return natural_power(base->series, integer, tolerance, effort);
    if (exponent->series->count > 1)
        return varying_power(base, exponent, tolerance, effort);
    /* The series of an exponent may be constant and yet stand for one that varies. The error of
     * chebyshev_approximate holds for each exponent in the ball, and so at each point. */
    arb_t ball;
    arb_init(ball);
    enclosure_get_ball(ball, &exponent->range, FINE_PRECISION);
    sparse_matrix *series = compose((elementary_function){EXPR_POW, ball}, base, tolerance, effort);
    arb_clear(ball);
    return series;
}

static sparse_matrix *series_of(expr_op op, sparse_scalar *left, sparse_scalar *right,
                                double tolerance, sparse_effort *effort) {
    if (!right)
        return op == EXPR_NEG ? sparse_scaled(left->series, -1)
                              : compose((elementary_function){op, NULL}, left, tolerance, effort);
    if (op == EXPR_ADD || op == EXPR_SUB) {
        sparse_matrix *sum = sparse_copy(left->series);
        sparse_add(sum, op == EXPR_ADD ? 1 : -1, right->series);
        return sum;
    }
    return op == EXPR_MUL   ? multiply(left->series, right->series, tolerance, effort)
           : op == EXPR_DIV ? quotient(left, right, tolerance, effort)
           : op == EXPR_POW ? power(left, right, tolerance, effort)
                            : sparse_of_interval(interval_point(NAN));
}

void sparse_scalar_init_applied(sparse_scalar *result, expr_op op, sparse_scalar *left,
                                sparse_scalar *right, double tolerance, sparse_effort *effort) {
    slong integer = 0;
    if (op == EXPR_DIV && right)
        sharpen_range(right, effort);
    if (op == EXPR_LOG || op == EXPR_SQRT ||
        (op == EXPR_POW && right && !(range_is_integer(&integer, &right->range) && integer >= 0)))
        sharpen_range(left, effort);
    enclosure_init(&result->range);
    range_apply(&result->range, op, &left->range, right ? &right->range : NULL, FINE_PRECISION);
    if (op == EXPR_MUL && left == right && enclosure_is_finite(&result->range) &&
        arf_sgn(result->range.lower) < 0)
        arf_zero(result->range.lower);
    effort->spent += INTERVAL_WORK;
    const bool varies = left->series->count > 1 || (right && right->series->count > 1);
    result->series = varies && enclosure_is_finite(&result->range)
                         ? series_of(op, left, right, tolerance, effort)
                         : sparse_of_interval(range_of(result));
    reconcile(result);
}
