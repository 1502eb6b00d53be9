/* A density proportional to 1/x on [lower, upper]. */
#include <math.h>

#include "src/problem/laws/laws.h"

enum { LOG_RATIO }; /* in `shape`: log(upper / lower) */

static const char *objection(const parameter *source, const expr_pool *pool) {
    return law_compare(pool, source->lower, EXPR_NONE) > 0
               ? NULL
               : "is log-uniform, so its ends must be positive";
}

static void prepare(position_law *law, const parameter *source, const expr_pool *pool) {
    (void)source;
    (void)pool;
    law->shape[LOG_RATIO] = log1p(law->width / law->lower);
}

static double quantile(const position_law *law, double probability) {
    return expm1(probability * law->shape[LOG_RATIO]) / expm1(law->shape[LOG_RATIO]);
}

static double density(const position_law *law, double position) {
    return law->width / (law_value(law, position) * law->shape[LOG_RATIO]);
}

/* With c = middle / half, the integrals of u^k / (c + u) obey I_k = 2 mean(u^(k-1)) - c I_(k-1). */
static void log_uniform_moments(arb_ptr moments, int count, const law_interval *s, slong prec) {
    arb_t c, total;
    arb_init(c);
    arb_init(total);
    arb_div(c, s->middle, s->half, prec);
    arb_inv(moments, c, prec);
    arb_atanh(moments, moments, prec);
    for (int k = 1; k < count; k++) {
        law_power_mean(moments + k, k - 1, prec);
        arb_submul(moments + k, c, moments + k - 1, prec);
    }
    arb_div(total, s->upper, s->lower, prec);
    arb_log(total, total, prec);
    arb_mul_2exp_si(total, total, -1);
    _arb_vec_scalar_div(moments, moments, count, total, prec);
    arb_clear(c);
    arb_clear(total);
}

const law_definition log_uniform_law = {
    .name = "log_uniform",
    .synonyms = "reciprocal",
    .usage = "{log_uniform: [lower, upper]}",
    .order = {LAW_LOWER, LAW_UPPER},
    .objection = objection,
    .prepare = prepare,
    .quantile = quantile,
    .density = density,
    .moments = log_uniform_moments,
};
