/* If f is analytic, and at most M in size, inside the ellipse with foci -1 and 1 whose half axes
 * add up to rho, then its interpolant at the n + 1 points cos(pi j / n) errs by at most
 * 4 M rho^-n / (rho - 1): Trefethen, Approximation Theory and Approximation Practice, theorem 8.2.
 */
#include "src/arith/sparse/chebyshev.h"

#include "src/arith/sparse/cosine.h"
#include "src/arith/sparse/matrix.h"
#include "src/arith/taylor/range.h"
#include "src/base/precision.h"

/* A rho whose ellipse keeps clear of the function's singularities. Any guess would be sound. */
static double choose_ellipse(expr_op op, double centre, double half) {
    double reach = fabs(centre);
    if (op == EXPR_TAN)
        reach = M_PI / 2 - fabs(remainder(centre, M_PI));
    if (op == EXPR_POW || op == EXPR_SQRT || op == EXPR_LOG || op == EXPR_TAN) {
        const double major = 1 + 0.9 * (reach / half - 1);
        return fmin(major + sqrt(major * major - 1), 1e15);
    }
    const double minor = (op == EXPR_TANH ? 1.4 : fmax(4, fmin(half, 16))) / half;
    return fmin(minor + sqrt(minor * minor + 1), 1e15);
}

/* The largest |f| on a real interval; not finite unless f is defined on all of it. */
static double real_bound(elementary_function f, interval span) {
    enclosure argument, exponent, image;
    enclosure_init(&argument);
    enclosure_init(&exponent);
    enclosure_init(&image);
    if (interval_is_known(span))
        enclosure_set_doubles(&argument, span.lower, span.upper);
    if (f.exponent)
        enclosure_set_ball(&exponent, f.exponent, DEFAULT_PRECISION);
    range_apply(&image, f.op, &argument, f.exponent ? &exponent : NULL, DEFAULT_PRECISION);
    const double bound = fmax(-enclosure_lower(&image), enclosure_upper(&image));
    enclosure_clear(&argument);
    enclosure_clear(&exponent);
    enclosure_clear(&image);
    return bound;
}

/* M for the ellipse, whose points x + iy have x in `span` and |y| <= height. It lies in the disc
 * over `span`, so if that excludes 0, |z| keeps within the sizes of the span's ends, and an angle
 * of less than 2 separates z from its side of the real axis. Further,
 *
 *     |sin z|, |cos z| <= exp |y|,   |tan z| <= max(1, |tan x|),   |tanh z| <= max(1, |tan y|). */
static double ellipse_bound(elementary_function f, interval span, double height) {
    const interval upward = interval_between(0, height);
    switch (f.op) {
    case EXPR_SIN:
    case EXPR_COS:
        return real_bound((elementary_function){EXPR_EXP, NULL}, upward);
    case EXPR_TANH:
        return sum_up(1, real_bound((elementary_function){EXPR_TAN, NULL}, upward));
    case EXPR_TAN:
        return sum_up(1, real_bound(f, span));
    case EXPR_EXP:
        return real_bound(f, span);
    default:
        if (!(span.lower > 0 || span.upper < 0))
            return INFINITY;
        return sum_up(real_bound(f, span), f.op == EXPR_LOG ? 2 : 0);
    }
}

/* 4 M / (rho - 1). */
static double error_scale(elementary_function f, double centre, double half, double rho) {
    const interval r = interval_point(rho), inverse = interval_div(interval_point(1), r);
    const double major = interval_scale(interval_scale(interval_add(r, inverse), half), 0.5).upper;
    const double minor = interval_scale(interval_scale(interval_sub(r, inverse), half), 0.5).upper;
    const double excess = below(rho - 1);
    if (!(excess > 0 && isfinite(major)))
        return INFINITY;
    return above(product_up(4, ellipse_bound(f, interval_about(centre, major), minor)) / excess);
}

static interval value_at(elementary_function f, double centre, double half, int point, int degree) {
    arb_t x, term;
    arb_init(x);
    arb_init(term);
    interval_get_ball(x, interval_about(cosine_of(point, degree), DBL_EPSILON));
    arb_set_d(term, half);
    arb_mul(x, x, term, DEFAULT_PRECISION);
    arb_set_d(term, centre);
    arb_add(x, x, term, DEFAULT_PRECISION);
    expr_apply_ball(term, f.op, x, f.exponent ? f.exponent : x, DEFAULT_PRECISION);
    const interval value = interval_of_ball(term);
    arb_clear(x);
    arb_clear(term);
    return value;
}

/* Coefficient k is 2 / n times the sum of f_j cos(pi j k / n), with the first and last of the
 * values, and of the coefficients, halved. So it errs by at most twice the worst error of a term:
 * that of the value, of the cosine, and n + 3 roundings. Returns the sum of those errors. */
static double interpolate(chebyshev_series *series, elementary_function f, double centre,
                          double half) {
    const int n = series->degree;
    double values[CHEBYSHEV_DEGREE + 1], worst = 0;
    for (int j = 0; j <= n; j++) {
        const interval value = value_at(f, centre, half, j, n);
        if (!interval_is_known(value))
            return INFINITY;
        values[j] = interval_middle(value) * (j % n ? 1 : 0.5);
        worst = fmax(worst, sum_up(interval_radius(value),
                                   rounding_error(interval_magnitude(value), n + 4)));
    }
    for (int k = 0; k <= n; k++) {
        double sum = 0;
        for (int j = 0; j <= n; j++)
            sum += values[j] * cosine_of(j * k, n);
        series->coefficients[k] = sum * ((k % n ? 2.0 : 1.0) / n);
    }
    return product_up(worst, 2 * (n + 1));
}

bool chebyshev_approximate(chebyshev_series *series, elementary_function f, double centre,
                           double half, double tolerance) {
    const double rho = choose_ellipse(f.op, centre, half);
    const double middle = interval_middle(value_at(f, centre, half, 1, 2));
    const double variation = fabs(interval_middle(value_at(f, centre, half, 0, 1)) - middle) +
                             fabs(interval_middle(value_at(f, centre, half, 1, 1)) - middle);
    const double allowed = tolerance * variation / 4 + DBL_EPSILON * fabs(middle);
    const double scale = error_scale(f, centre, half, rho);
    double decay = above(1 / rho);
    if (!isfinite(scale))
        return false;
    for (series->degree = 1; series->degree < CHEBYSHEV_DEGREE && scale * decay > allowed;) {
        series->degree *= 2;
        decay = product_up(decay, decay);
    }
    const double rounding = interpolate(series, f, centre, half);
    if (!isfinite(rounding))
        return false;
    double tail = 0;
    for (; series->degree > 1 &&
           tail + fabs(series->coefficients[series->degree]) <= fmax(allowed, rounding);
         series->degree--)
        tail = sum_up(tail, fabs(series->coefficients[series->degree]));
    series->error = sum_up(sum_up(product_up(scale, decay), rounding), tail);
    return isfinite(series->error);
}
