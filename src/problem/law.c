#include "src/problem/law.h"

#include <math.h>

#define LOG_SQRT_TWO_PI 0.91893853320467274178

/* left - right, free of cancellation. */
static double difference(const expr_pool *pool, expr_id left, expr_id right) {
    const slong prec = 512;
    arb_t a, b;
    arb_init(a);
    arb_init(b);
    expr_ball(a, pool, left, NULL, prec);
    expr_ball(b, pool, right, NULL, prec);
    arb_sub(a, a, b, prec);
    const double rounded = arf_get_d(arb_midref(a), ARF_RND_NEAR);
    arb_clear(a);
    arb_clear(b);
    return rounded;
}

position_law law_of(const drlqr_instance *instance, int index) {
    const parameter *source = &instance->parameters[index];
    const expr_pool *pool = instance->pool;
    position_law law = {.kind = source->law,
                        .lower = expr_double(pool, source->lower, NULL),
                        .upper = expr_double(pool, source->upper, NULL),
                        .width = difference(pool, source->upper, source->lower)};
    if (law.kind == LAW_TRIANGULAR)
        law.mode = fmin(difference(pool, source->centre, source->lower) / law.width, 1);
    if (law.kind == LAW_LOG_UNIFORM)
        law.log_ratio = log1p(law.width / law.lower);
    if (law.kind == LAW_TRUNCATED_NORMAL) {
        const double spread = expr_double(pool, source->spread, NULL);
        law.first = difference(pool, source->lower, source->centre) / spread;
        law.last = difference(pool, source->upper, source->centre) / spread;
        /* So flat a density is better approximated by 1 than through the tails. */
        if ((law.last - law.first) * fmax(fabs(law.first), fabs(law.last)) < 1e-11)
            law.kind = LAW_UNIFORM;
    }
    return law;
}

static double clamp(double value, double lowest, double highest) {
    return value > highest ? highest : value > lowest ? value : lowest;
}

double law_value(const position_law *law, double position) {
    return position == 1 ? law->upper : law->lower + position * law->width;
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
    const double rest = 1 - probability;
    const double tail = log_tail_at_share(law->first, law->last, probability, rest);
    const double z =
        tail < -M_LN2
            ? inverse_log_tail(tail)
            : -inverse_log_tail(log_tail_at_share(-law->last, -law->first, rest, probability));
    return (z - law->first) / (law->last - law->first);
}

static double log_normal_mass(double first, double last) {
    if (first + last < 0)
        return log_normal_mass(-last, -first);
    if (first < 1)
        return log((erf(last * M_SQRT1_2) - erf(first * M_SQRT1_2)) / 2);
    return log_tail(first) + log(-expm1(log_tail(last) - log_tail(first)));
}

double law_quantile(const position_law *law, double probability) {
    if (law->kind == LAW_UNIFORM || probability <= 0 || probability >= 1)
        return clamp(probability, 0, 1);
    if (law->kind == LAW_LOG_UNIFORM)
        return expm1(probability * law->log_ratio) / expm1(law->log_ratio);
    if (law->kind == LAW_TRUNCATED_NORMAL)
        return clamp(normal_quantile(law, probability), 0, 1);
    return probability < law->mode ? sqrt(probability * law->mode)
                                   : 1 - sqrt((1 - probability) * (1 - law->mode));
}

double law_density(const position_law *law, double position) {
    switch (law->kind) {
    case LAW_LOG_UNIFORM:
        return law->width / (law_value(law, position) * law->log_ratio);
    case LAW_TRIANGULAR:
        if (position == law->mode)
            return 2;
        return 2 * (position < law->mode ? position / law->mode : (1 - position) / (1 - law->mode));
    case LAW_TRUNCATED_NORMAL: {
        const double span = law->last - law->first, z = law->first + position * span;
        return span * exp(log_normal_density(z) - log_normal_mass(law->first, law->last));
    }
    default:
        return 1;
    }
}
