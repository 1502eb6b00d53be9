#include "src/base/memory.h"
#include "src/base/precision.h"
#include "verify/check/claims/confirm.h"
#include "verify/search/claims/theorems/theorems.h"

enum { MOST_BATCH = 3000 };

/* An error that is 1 with probability 1/(odds + 1) and -1/odds otherwise: its mean is 0, its size
 * at most 1 and its variance 1/odds. eps_grad and delta are the reciprocals of the other two. */
typedef struct {
    slong odds, accuracy, confidence;
} two_point_law;

/* The exact binomial probability that the mean of `batch` errors has size eps_grad or more. */
static void enclose_tail(arb_t tail, two_point_law law, slong batch) {
    arb_t mass;
    arb_init(mass);
    arb_set_si(mass, law.odds);
    arb_div_si(mass, mass, law.odds + 1, DEFAULT_PRECISION);
    arb_pow_ui(mass, mass, (ulong)batch, DEFAULT_PRECISION);
    arb_zero(tail);
    for (slong ones = 0; ones <= batch; ones++) {
        if (labs(ones * (law.odds + 1) - batch) * law.accuracy >= batch * law.odds)
            arb_add(tail, tail, mass, DEFAULT_PRECISION);
        arb_mul_si(mass, mass, batch - ones, DEFAULT_PRECISION);
        arb_div_si(mass, mass, (ones + 1) * law.odds, DEFAULT_PRECISION);
    }
    arb_clear(mass);
}

static void set_symbols(arb_ptr symbols, two_point_law law) {
    const struct {
        formula_symbol symbol;
        slong reciprocal;
    } values[] = {{SYMBOL_NX, 1},
                  {SYMBOL_NU, 1},
                  {SYMBOL_N, 1},
                  {SYMBOL_G_BAR, 1},
                  {SYMBOL_SIGMA2, law.odds},
                  {SYMBOL_EPS_GRAD, law.accuracy},
                  {SYMBOL_DELTA, law.confidence}};
    for (int i = 0; i < COUNT_OF(values); i++) {
        arb_set_si(symbols + values[i].symbol, values[i].reciprocal);
        arb_inv(symbols + values[i].symbol, symbols + values[i].symbol, DEFAULT_PRECISION);
    }
}

static void try_law(finding *result, const expr_pool *pool, expr_id size, two_point_law law) {
    arb_ptr symbols = _arb_vec_init(SYMBOL_COUNT);
    arb_t value;
    arb_init(value);
    set_symbols(symbols, law);
    expr_ball(value, pool, size, symbols, DEFAULT_PRECISION);
    const slong batch = count_at_least(value, MOST_BATCH);
    if (batch > 0) {
        enclose_tail(value, law, batch);
        if (trial_violates(result, value, symbols + SYMBOL_DELTA))
            finding_add_witness(
                result,
                string_printf("For errors of 1 with probability 1/%ld and -1/%ld otherwise, the "
                              "mean of M = %ld is off by 1/%ld or more with probability %s, above "
                              "delta = 1/%ld.",
                              law.odds + 1, law.odds, batch, law.accuracy,
                              summary_digits(value).digits, law.confidence),
                NULL);
    }
    arb_clear(value);
    _arb_vec_clear(symbols, SYMBOL_COUNT);
}

void search_batch_size(finding *result, const theorem_test *test, const budget *limits) {
    static const slong odds[] = {1, 3, 19, 199}, accuracies[] = {1, 2, 5, 20, 100},
                       confidences[] = {2, 20, 1000000};
    expr_pool *pool = expr_pool_new();
    const expr_id size = formula_parse(pool, test->formula, SYMBOL_COUNT, NULL);
    for (int i = 0; i < COUNT_OF(odds) && !budget_spent(limits); i++)
        for (int j = 0; j < COUNT_OF(accuracies); j++)
            for (int k = 0; k < COUNT_OF(confidences) && result->witness_count == 0; k++)
                try_law(result, pool, size,
                        (two_point_law){odds[i], accuracies[j], confidences[k]});
    expr_pool_free(pool);
}
