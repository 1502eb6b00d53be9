#include "src/base/binomial.h"

#include <stdbool.h>

#include "src/base/flint.h"
#include "src/base/precision.h"

enum { BISECTIONS = 40 };

/* Whether P(X <= events) <= risk is proved, for X binomial with success probability p. */
static bool tail_is_small(int64_t events, int64_t trials, double p, double risk) {
    arb_t term, sum, odds, limit;
    arb_init(term);
    arb_init(sum);
    arb_init(odds);
    arb_init(limit);
    /* The terms are positive, so the sum loses no accuracy. Take the shorter tail. */
    const bool complement = 2 * events > trials;
    const int64_t last = complement ? trials - events - 1 : events;
    arb_set_d(odds, complement ? 1 - p : p); /* p is a multiple of 2^-40, so this is exact */
    arb_set_d(term, complement ? p : 1 - p);
    arb_div(odds, odds, term, DEFAULT_PRECISION);
    arb_pow_ui(term, term, (ulong)trials, DEFAULT_PRECISION);
    for (int64_t k = 0; k <= last; k++) {
        arb_add(sum, sum, term, DEFAULT_PRECISION);
        arb_mul(term, term, odds, DEFAULT_PRECISION);
        arb_mul_si(term, term, trials - k, DEFAULT_PRECISION);
        arb_div_si(term, term, k + 1, DEFAULT_PRECISION);
    }
    if (complement) {
        arb_sub_ui(sum, sum, 1, DEFAULT_PRECISION);
        arb_neg(sum, sum);
    }
    arb_set_d(limit, risk);
    const bool small = arb_le(sum, limit);
    arb_clear(term);
    arb_clear(sum);
    arb_clear(odds);
    arb_clear(limit);
    return small;
}

double clopper_pearson_upper(int64_t events, int64_t trials, double risk) {
    double low = 0, high = 1;
    for (int i = 0; i < BISECTIONS && events < trials; i++) {
        const double middle = (low + high) / 2;
        if (tail_is_small(events, trials, middle, risk))
            high = middle;
        else
            low = middle;
    }
    return high;
}

double clopper_pearson_lower(int64_t events, int64_t trials, double risk) {
    return 1 - clopper_pearson_upper(trials - events, trials, risk);
}
