/* A normal law, given that the value lies in [lower, upper]. */
#include <math.h>

#include "src/problem/laws/laws.h"

#define LOG_SQRT_TWO_PI 0.91893853320467274178

enum { FIRST, LAST }; /* in `shape`: the ends, in standard deviations from the mean */

static void prepare(position_law *law, const parameter *source, const expr_pool *pool) {
    const double spread = expr_double(pool, source->spread, NULL);
    const double first = law_difference(pool, source->lower, source->centre) / spread;
    const double last = law_difference(pool, source->upper, source->centre) / spread;
    law->shape[FIRST] = first;
    law->shape[LAST] = last;
    /* So flat a density is better approximated by 1 than through the tails. */
    if ((last - first) * fmax(fabs(first), fabs(last)) < 1e-11)
        law->definition = &uniform_law;
}

static double log_normal_density(double z) {
    return -z * z / 2 - LOG_SQRT_TWO_PI;
}

/* log P(Z > z), by its asymptotic series where erfc would underflow. */
static double log_tail(double z) {
    if (z < 35)
        return log(erfc(z * M_SQRT1_2) / 2);
    const double w = 1 / (z * z);
    return log_normal_density(z) - log(z) + log1p(-w * (1 - 3 * w * (1 - 5 * w * (1 - 7 * w))));
}

/* The z with log_tail(z) = target. The function is concave, so Newton's steps descend to it. */
static double inverse_log_tail(double target) {
    double z = sqrt(fmax(-2 * target - 2 * M_LN2, 0));
    for (int i = 0; i < 50; i++) {
        const double tail = log_tail(z), step = (tail - target) * exp(tail - log_normal_density(z));
        z += step;
        if (!(fabs(step) > 1e-8))
            break;
    }
    return z;
}

/* log P(Z > z) at the z that has these shares of [first, last] below and above it. */
static double log_tail_at_share(double first, double last, double below, double above) {
    const double start = log_tail(first);
    return start + log(above + below * exp(log_tail(last) - start));
}

/* Inverts whichever tail is the smaller, and so the more accurate. */
static double normal_quantile(const position_law *law, double probability) {
    const double first = law->shape[FIRST], last = law->shape[LAST];
    const double rest = 1 - probability;
    const double tail = log_tail_at_share(first, last, probability, rest);
    const double z = tail < -M_LN2
                         ? inverse_log_tail(tail)
                         : -inverse_log_tail(log_tail_at_share(-last, -first, rest, probability));
    return (z - first) / (last - first);
}

static double log_normal_mass(double first, double last) {
    if (first + last < 0)
        return log_normal_mass(-last, -first);
    if (first < 1)
        return log((erf(last * M_SQRT1_2) - erf(first * M_SQRT1_2)) / 2);
    return log_tail(first) + log(-expm1(log_tail(last) - log_tail(first)));
}

static double normal_density(const position_law *law, double position) {
    const double first = law->shape[FIRST], last = law->shape[LAST], span = last - first;
    return span * exp(log_normal_density(first + position * span) - log_normal_mass(first, last));
}

/* (value - centre) / (spread sqrt 2). */
static void standardize(arb_t z, const arb_t value, const law_interval *s, slong prec) {
    arb_t scale;
    arb_init(scale);
    arb_sqrt_ui(scale, 2, prec);
    arb_mul(scale, scale, s->spread, prec);
    arb_sub(z, value, s->centre, prec);
    arb_div(z, z, scale, prec);
    arb_clear(scale);
}

/* The integral of exp(-z^2), taken from the nearer tail so that it does not cancel. */
static void gaussian_integral(arb_t integral, const arb_t from, const arb_t to, slong prec) {
    const bool mirrored = arf_sgn(arb_midref(to)) < 0;
    arb_t near, far;
    arb_init(near);
    arb_init(far);
    arb_mul_si(near, mirrored ? to : from, mirrored ? -1 : 1, prec);
    arb_mul_si(far, mirrored ? from : to, mirrored ? -1 : 1, prec);
    arb_hypgeom_erfc(near, near, prec);
    arb_hypgeom_erfc(far, far, prec);
    arb_sub(integral, near, far, prec);
    arb_const_sqrt_pi(near, prec);
    arb_mul(integral, integral, near, prec);
    arb_mul_2exp_si(integral, integral, -1);
    arb_clear(near);
    arb_clear(far);
}

/* With z = c + h u, the integrals of u^k exp(-z^2) dz obey, by parts,
 * 2 h I_(k+1) = k I_(k-1) / h - 2 c I_k - [u^k exp(-z^2)]. */
static void normal_moments(arb_ptr moments, int count, const law_interval *s, slong prec) {
    arb_ptr work = _arb_vec_init(5), c = work, h = work + 1, ends = work + 2, total = work + 4;
    standardize(ends, s->lower, s, prec);
    standardize(ends + 1, s->upper, s, prec);
    gaussian_integral(total, ends, ends + 1, prec);
    standardize(c, s->middle, s, prec);
    arb_add(h, s->centre, s->half, prec);
    standardize(h, h, s, prec);
    arb_sub(ends, c, h, prec);
    arb_add(ends + 1, c, h, prec);
    gaussian_integral(moments, ends, ends + 1, prec);
    for (int i = 0; i < 2; i++) {
        arb_sqr(ends + i, ends + i, prec);
        arb_neg(ends + i, ends + i);
        arb_exp(ends + i, ends + i, prec);
    }
    for (int k = 0; k + 1 < count; k++) {
        arb_ptr next = moments + k + 1;
        arb_mul_si(next, moments + FLINT_MAX(k - 1, 0), k, prec);
        arb_div(next, next, h, prec);
        arb_sub(next, next, ends + 1, prec);
        arb_addmul_si(next, ends, k % 2 ? -1 : 1, prec);
        arb_mul_2exp_si(next, next, -1);
        arb_submul(next, c, moments + k, prec);
        arb_div(next, next, h, prec);
    }
    _arb_vec_scalar_div(moments, moments, count, total, prec);
    _arb_vec_clear(work, 5);
}

const law_definition truncated_normal_law = {
    .name = "truncated_normal",
    .synonyms = "truncnorm|truncnormal|truncated_gaussian|normal|gaussian|gauss",
    .usage = "{truncated_normal: {mean: M, std: S, range: [lower, upper]}}",
    .centre_name = "mean",
    .spread_name = "std",
    .order = {LAW_CENTRE, LAW_SPREAD, LAW_LOWER, LAW_UPPER},
    .truncates = true,
    .negligible_tail = 1e-15,
    .prepare = prepare,
    .quantile = normal_quantile,
    .density = normal_density,
    .moments = normal_moments,
};
