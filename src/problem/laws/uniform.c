/* Uniform on [lower, upper]. */
#include "src/problem/laws/laws.h"

static double quantile(const position_law *law, double probability) {
    (void)law;
    return probability;
}

static double density(const position_law *law, double position) {
    (void)law;
    (void)position;
    return 1;
}

static void uniform_moments(arb_ptr moments, int count, const law_interval *s, slong prec) {
    for (int k = 0; k < count; k++) {
        law_power_mean(moments + k, k, prec);
        arb_mul(moments + k, moments + k, s->share, prec);
    }
}

const law_definition uniform_law = {
    .name = "uniform",
    .synonyms = "unif",
    .usage = "{uniform: [lower, upper]}",
    .order = {LAW_LOWER, LAW_UPPER},
    .quantile = quantile,
    .density = density,
    .moments = uniform_moments,
};
