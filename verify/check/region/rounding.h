/* The a priori error bounds of the region's proof, which works in doubles rounded to nearest.
 * Overflow gives an infinity or NaN, of which every test that concludes something is false. */
#ifndef DRLQR_VERIFY_CHECK_REGION_ROUNDING_H
#define DRLQR_VERIFY_CHECK_REGION_ROUNDING_H

#include "src/arith/interval.h"

/* Relative to the sum of the absolute values of its terms, this bounds the error of a sum of
 * products in which no term passes through more than `operations` roundings. With n of them and the
 * unit roundoff u = DBL_EPSILON / 2, the error is (1 + u)^n - 1, which is at most 2 n u while
 * n u <= 1/2. Past that no bound is given. */
static inline double relative_error(double operations) {
    return operations * DBL_EPSILON <= 1 ? operations * DBL_EPSILON : INFINITY;
}

/* At least the exact value of a formula in nonnegative numbers, without subtraction, that was
 * computed as x with at most INFLATE_ROUNDINGS roundings on any path. Those, and the two here, lose
 * a share of at most (2^24 + 2) u, about half of INFLATE_SHARE. The last term covers underflow,
 * also under a square root, provided that what underflowed is not multiplied by more than 2^60
 * afterwards; inflate it first otherwise. expansion_fits checks the count for all sums whose length
 * can grow. */
enum { INFLATE_ROUNDINGS = 1 << 24 };
#define INFLATE_SHARE 0x1p-28

static inline double inflate(double x) {
    return x * (1 + INFLATE_SHARE) + 0x1p-450;
}

/* A power series e(s) with nonnegative coefficients that bounds a function of w degree by degree:
 * the part of degree j is at most e_j |w|^j. On the unit ball the function, its gradient and its
 * Hessian are then at most e(1), e'(1) and e''(1) in norm. */
typedef struct {
    double value, slope, bend;         /* e(1), e'(1), e''(1) */
    double centre_value, centre_slope; /* e(0), e'(0) */
} majorant;

/* size s^degree */
static inline majorant majorant_term(double size, int degree) {
    return (majorant){size, size * degree, size * degree * larger(degree - 1, 0),
                      degree == 0 ? size : 0, degree == 1 ? size : 0};
}

/* sum += scale term */
static inline void majorant_add(majorant *sum, double scale, majorant term) {
    sum->value += scale * term.value;
    sum->slope += scale * term.slope;
    sum->bend += scale * term.bend;
    sum->centre_value += scale * term.centre_value;
    sum->centre_slope += scale * term.centre_slope;
}

static inline majorant majorant_inflate(majorant e) {
    return (majorant){inflate(e.value), inflate(e.slope), inflate(e.bend), inflate(e.centre_value),
                      inflate(e.centre_slope)};
}

static inline majorant majorant_product(majorant a, majorant b) {
    return majorant_inflate(
        (majorant){a.value * b.value, a.slope * b.value + a.value * b.slope,
                   a.bend * b.value + 2 * a.slope * b.slope + a.value * b.bend,
                   a.centre_value * b.centre_value,
                   a.centre_slope * b.centre_value + a.centre_value * b.centre_slope});
}

/* The midpoints of a matrix of balls, as doubles. Returns a bound on the Frobenius distance from
 * them to any matrix in the ball. */
double split_balls(double *middles, const arb_mat_t balls);

/* A symmetric positive definite matrix, known to within `slack` in norm. */
typedef struct {
    int n;
    double *entries;
    double slack;
} metric;

/* The order of the arrays that this folder keeps on the stack. patch_frame_init refuses a larger
 * gain, and of a larger matrix the functions below prove nothing. */
enum { MAX_GAIN_SIZE = 32 };

/* Whether A + spread I < x G, and whether A - spread I > x G, is proved, for a symmetric A and the
 * metric G. NULL stands for G = I. False implies nothing. */
bool eigenvalue_is_below(const double *matrix, double spread, const metric *norm, int n, double x);
bool eigenvalue_is_above(const double *matrix, double spread, const metric *norm, int n, double x);

/* An x >= floor with A + spread I < x G proved: floor itself if that will do, else nearly the
 * least. INFINITY on failure. */
double eigenvalue_above(const double *matrix, double spread, const metric *norm, int n,
                        double floor);

/* Likewise x <= ceiling with A - spread I > x G, or -INFINITY. */
double eigenvalue_below(const double *matrix, double spread, const metric *norm, int n,
                        double ceiling);

/* Encloses v' M v / v' G v for every symmetric M within `spread` of A in norm. */
interval rayleigh_quotient(const double *matrix, double spread, const metric *norm,
                           const double *vector);

#endif
