/* Intervals of doubles, rounded outward.
 *
 * Each operation is done in the default rounding mode and its ends are then moved out by at least
 * one unit in the last place, so nothing depends on the compiler honouring a change of mode.
 * A result contains the exact result for all points of its operands. It is either finite or
 * unknown: an overflow, a division by zero or an unknown operand gives the unknown interval, whose
 * ends are NaN. Every test here is false of it. So write a proof as `if (x.lower > 0) proved`,
 * never as `if (x.lower <= 0) failed`. */
#ifndef DRLQR_ARITH_INTERVAL_H
#define DRLQR_ARITH_INTERVAL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "src/base/flint.h"

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD != 0
#error "Outward rounding needs IEEE 754 double arithmetic."
#endif

typedef struct {
    double lower, upper;
} interval;

/* For the result x of ONE rounded operation: a double at least (at most) the exact result. Both
 * hold through underflow. After an overflow they give an infinity on the safe side, or NaN. */
static inline double above(double x) {
    return x + (fabs(x) * DBL_EPSILON + DBL_MIN);
}

static inline double below(double x) {
    return x - (fabs(x) * DBL_EPSILON + DBL_MIN);
}

/* Upper bounds on a sum and a product. */
static inline double sum_up(double x, double y) {
    return above(x + y);
}

static inline double product_up(double x, double y) {
    return above(x * y);
}

/* The ends are exact. Unknown unless they are finite and in order. */
static inline interval interval_between(double lower, double upper) {
    const bool known = lower <= upper && lower >= -DBL_MAX && upper <= DBL_MAX;
    return known ? (interval){lower, upper} : (interval){NAN, NAN};
}

static inline interval interval_point(double x) {
    return interval_between(x, x);
}

static inline interval interval_about(double middle, double radius) {
    return interval_between(below(middle - radius), above(middle + radius));
}

static inline bool interval_is_known(interval x) {
    return x.lower <= x.upper;
}

static inline double larger(double x, double y) {
    return x > y ? x : y;
}

static inline double smaller(double x, double y) {
    return x < y ? x : y;
}

/* The largest absolute value; a point near the middle; a bound on the distance from that point. */
static inline double interval_magnitude(interval x) {
    return larger(-x.lower, x.upper);
}

static inline double interval_middle(interval x) {
    return x.lower / 2 + x.upper / 2;
}

static inline double interval_radius(interval x) {
    const double middle = interval_middle(x);
    return above(larger(middle - x.lower, x.upper - middle));
}

static inline interval interval_add(interval x, interval y) {
    return interval_between(below(x.lower + y.lower), above(x.upper + y.upper));
}

static inline interval interval_sub(interval x, interval y) {
    return interval_between(below(x.lower - y.upper), above(x.upper - y.lower));
}

/* The hull of four rounded results, which are all NaN or none. */
static inline interval interval_of_corners(double a, double b, double c, double d) {
    return interval_between(below(smaller(smaller(a, b), smaller(c, d))),
                            above(larger(larger(a, b), larger(c, d))));
}

static inline interval interval_mul(interval x, interval y) {
    return interval_of_corners(x.lower * y.lower, x.lower * y.upper, x.upper * y.lower,
                               x.upper * y.upper);
}

static inline interval interval_scale(interval x, double factor) {
    return interval_mul(x, interval_point(factor));
}

static inline interval interval_div(interval x, interval y) {
    if (!(y.lower > 0 || y.upper < 0))
        return interval_point(NAN);
    return interval_of_corners(x.lower / y.lower, x.lower / y.upper, x.upper / y.lower,
                               x.upper / y.upper);
}

/* Unknown if x reaches below zero. */
static inline interval interval_sqrt(interval x) {
    return interval_between(below(sqrt(x.lower)), above(sqrt(x.upper)));
}

/* An upper bound on the Euclidean norm of exact values; NaN or infinite if one of them is. */
double norm_up(const double *values, int count);

/* A ball that is not finite, or beyond the range of doubles, is unknown, and the reverse. */
interval interval_of_ball(const arb_t ball);
void interval_get_ball(arb_t ball, interval x);

#endif
