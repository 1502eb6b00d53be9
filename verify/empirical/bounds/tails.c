#include "verify/empirical/bounds/tails.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/binomial.h"
#include "src/base/memory.h"
#include "src/base/precision.h"

enum { MOST_BATCHES = 4000, BATCHES_AT_ONCE = 16 };

static const double INTERVAL_RISK = 0.01, LAST_BOUND = 1e-3, TYPICAL_BOUND = 0.05;

kernel_draws tail_draws(const sublevel_set *sublevel, int batch) {
    return kernel_draws_open(sublevel->limits->seed, RANDOM_TAILS, 0, (uint64_t)batch);
}

/* Returns how many of the `wanted` minibatches there was time for. */
static int sample_errors(double *errors, evaluator *self, int wanted) {
    const sublevel_set *sublevel = self->sublevel;
    const int size = sublevel->gain_size;
    double *mean = doubles_new(size), *sums = doubles_new(BATCHES_AT_ONCE * size);
    evaluator_sweep(mean, self, sublevel->start);
    int done = 0;
    do {
        kernel_minibatch batches[BATCHES_AT_ONCE];
        const int count = FLINT_MIN(BATCHES_AT_ONCE, wanted - done);
        for (int i = 0; i < count; i++)
            batches[i] = (kernel_minibatch){tail_draws(sublevel, done + i), sublevel->start,
                                            sums + i * size, -1};
        kernel_sum(batches, count, self->worker, 0, TAIL_BATCH);
        for (int i = 0; i < count; i++) {
            dense_add(batches[i].gradient, -TAIL_BATCH, mean, size);
            errors[done++] = batches[i].unstable >= 0
                                 ? INFINITY
                                 : dense_frobenius(batches[i].gradient, size) / TAIL_BATCH;
        }
    } while (done < wanted && !budget_spent(sublevel->limits));
    free(mean);
    free(sums);
    return done;
}

/* 2 (d + 1) exp(-M t^2 / (4 (sqrt(2) sigma^2 + G t / 3))) */
double bernstein_bound(double variance, double deviation, int gain_size, double threshold) {
    arb_ptr work = _arb_vec_init(4);
    arb_ptr value = work, spread = work + 1, term = work + 2, root = work + 3;
    arb_set_d(value, threshold);
    arb_set_d(spread, deviation);
    arb_mul(spread, spread, value, DEFAULT_PRECISION);
    arb_div_ui(spread, spread, 3, DEFAULT_PRECISION);
    arb_sqr(value, value, DEFAULT_PRECISION);
    arb_mul_si(value, value, -TAIL_BATCH, DEFAULT_PRECISION);
    arb_div_ui(value, value, 4, DEFAULT_PRECISION);
    arb_set_d(term, variance);
    arb_sqrt_ui(root, 2, DEFAULT_PRECISION);
    arb_addmul(spread, root, term, DEFAULT_PRECISION);
    arb_div(value, value, spread, DEFAULT_PRECISION);
    arb_exp(value, value, DEFAULT_PRECISION);
    arb_mul_si(value, value, 2 * ((slong)gain_size + 1), DEFAULT_PRECISION);
    enclosure bound;
    enclosure_init(&bound);
    enclosure_set_ball(&bound, value, DEFAULT_PRECISION);
    const double upper = enclosure_upper(&bound);
    enclosure_clear(&bound);
    _arb_vec_clear(work, 4);
    return fmin(1, upper);
}

static double bernstein_threshold(const tail_curve *curve, int gain_size, double probability) {
    const double exponent = 4 * log(2 * (gain_size + 1) / probability) / TAIL_BATCH;
    const double shift = exponent * curve->deviation / 6;
    return shift + sqrt(shift * shift + exponent * sqrt(2) * curve->variance);
}

/* The threshold at which the lower confidence limit comes nearest to a bound that says something;
 * where no minibatch got that far, the one at which the bound is a typical delta. */
static int telling_threshold(const tail_curve *curve) {
    int shown = 0;
    while (shown < TAIL_POINTS - 1 && curve->bound[shown] > TYPICAL_BOUND)
        shown++;
    for (int i = 0; i < TAIL_POINTS; i++)
        if (curve->bound[i] < 1 &&
            curve->low[i] * curve->bound[shown] > curve->low[shown] * curve->bound[i])
            shown = i;
    return shown;
}

double *sample_tail(tail_curve *curve, evaluator *self, double variance, double deviation) {
    const int size = self->sublevel->gain_size;
    const int wanted = (int)FLINT_MIN(MOST_BATCHES, self->sublevel->evaluations / 4 / TAIL_BATCH);
    double *errors = doubles_new(wanted);
    *curve =
        (tail_curve){.variance = variance, .deviation = deviation, .confidence = 1 - INTERVAL_RISK};
    if (!(deviation > 0)) /* every minibatch gradient is the exact one */
        return errors;
    curve->batches = sample_errors(errors, self, wanted);
    const double last = bernstein_threshold(curve, size, LAST_BOUND);
    for (int i = 0; i < TAIL_POINTS; i++) {
        curve->threshold[i] = last * (i + 1) / TAIL_POINTS;
        curve->bound[i] = bernstein_bound(variance, deviation, size, curve->threshold[i]);
        int events = 0;
        for (int batch = 0; batch < curve->batches; batch++)
            events += errors[batch] >= curve->threshold[i];
        curve->frequency[i] = (double)events / curve->batches;
        const bool as_before = i > 0 && curve->frequency[i] == curve->frequency[i - 1];
        curve->low[i] = as_before
                            ? curve->low[i - 1]
                            : clopper_pearson_lower(events, curve->batches, INTERVAL_RISK / 2);
        curve->high[i] = as_before
                             ? curve->high[i - 1]
                             : clopper_pearson_upper(events, curve->batches, INTERVAL_RISK / 2);
    }
    curve->shown = telling_threshold(curve);
    return errors;
}
