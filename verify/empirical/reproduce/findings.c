#include "verify/empirical/reproduce/findings.h"

#include <math.h>

#include "src/base/binomial.h"
#include "src/base/memory.h"

static const double RISK_PER_SIDE = 0.005, MATERIAL = 0.99, CONVERGED = 0.1;
/* The paper estimates J_DR from this many systems; the median error of a normal estimate is the
 * given part of its standard error. */
static const double ESTIMATOR_SYSTEMS = 1e5, MEDIAN_ERROR = 0.6745;

estimate_interval median_interval(const double *values, int count) {
    /* The median lies below the value of rank r only if at most r values do. */
    int safe = -1, unsafe = count / 2;
    while (unsafe - safe > 1) {
        const int rank = (safe + unsafe) / 2;
        *(clopper_pearson_upper(rank, count, RISK_PER_SIDE) <= 0.5 ? &safe : &unsafe) = rank;
    }
    double *sorted = sorted_copy(values, count);
    const estimate_interval result = {quartiles_of(sorted, count).median,
                                      safe < 0 ? -INFINITY : sorted[safe],
                                      safe < 0 ? INFINITY : sorted[count - 1 - safe]};
    free(sorted);
    return result;
}

/* The median distance from the median. */
static estimate_interval spread_interval(const double *values, int count) {
    const double median = quartiles_of(values, count).median;
    double *distances = doubles_new(count);
    for (int i = 0; i < count; i++)
        distances[i] = isfinite(values[i]) ? fabs(values[i] - median) : INFINITY;
    const estimate_interval result = median_interval(distances, count);
    free(distances);
    return result;
}

static estimate_interval exactly(double value) {
    return (estimate_interval){value, value, value};
}

finding_verdict judge_smaller(estimate_interval first, estimate_interval second) {
    if (first.upper < second.lower)
        return FINDING_HOLDS;
    return first.lower > MATERIAL * second.upper ? FINDING_FAILS : FINDING_UNDECIDED;
}

estimate_interval worst_final_gap(const experiment *run) {
    estimate_interval worst = exactly(-INFINITY);
    for (int index = ARM_SMALLEST; index <= ARM_LARGEST; index++) {
        const estimate_interval gap =
            median_interval(run->arms[index].trials.final_gap, run->trials);
        worst = (estimate_interval){fmax(worst.value, gap.value), fmax(worst.lower, gap.lower),
                                    fmax(worst.upper, gap.upper)};
    }
    return worst;
}

static void state_claims(finding claims[FINDING_COUNT], const experiment *run) {
    const trial_measures *small = &run->arms[ARM_SMALLEST].trials;
    const trial_measures *large = &run->arms[ARM_LARGEST].trials;
    const trial_measures *sgd = &run->arms[ARM_SGD_8].trials;
    const trial_measures *fixed = &run->arms[ARM_FIXED_8].trials;
    const int n = run->trials;
    const finding stated[FINDING_COUNT] = {
        {"converges", "Every batch size has converged by the last step",
         "worst median final gap, against a tenth of the first gap", worst_final_gap(run),
         exactly(CONVERGED * (run->plant->start_cost - run->plant->optimum_cost)),
         FINDING_UNDECIDED},
        {"batch_accuracy", "Larger batches give more accurate gradients",
         "median gradient error at K0, M = 32 against M = 1",
         median_interval(large->gradient_error, n), median_interval(small->gradient_error, n),
         FINDING_UNDECIDED},
        {"batch_speed", "Larger batches converge faster",
         "median of the gap averaged over the run, M = 32 against M = 1",
         median_interval(large->mean_gap, n), median_interval(small->mean_gap, n),
         FINDING_UNDECIDED},
        {"batch_final_cost", "Larger batches end nearer the optimum",
         "median final gap, M = 32 against M = 1", median_interval(large->final_gap, n),
         median_interval(small->final_gap, n), FINDING_UNDECIDED},
        {"sgd_cost", "SGD reaches a lower cost than a fixed sample", "median final gap at M = 8",
         median_interval(sgd->final_gap, n), median_interval(fixed->final_gap, n),
         FINDING_UNDECIDED},
        {"sgd_cost_spread", "Its cost varies less from trial to trial",
         "median deviation of the final gap", spread_interval(sgd->final_gap, n),
         spread_interval(fixed->final_gap, n), FINDING_UNDECIDED},
        {"sgd_gain_spread", "Its gain varies less from trial to trial",
         "median deviation of the gain's norm", spread_interval(sgd->gain_norm, n),
         spread_interval(fixed->gain_norm, n), FINDING_UNDECIDED},
        {"estimator_noise", "The spread plotted for SGD comes from estimating the cost",
         "deviation of the true cost, and of a 100,000-system estimate",
         spread_interval(sgd->final_gap, n),
         exactly(MEDIAN_ERROR * run->plant->cost_deviation / sqrt(ESTIMATOR_SYSTEMS)),
         FINDING_UNDECIDED},
    };
    for (int i = 0; i < FINDING_COUNT; i++) {
        claims[i] = stated[i];
        if (run->finished)
            claims[i].verdict = judge_smaller(stated[i].first, stated[i].second);
    }
}

static void bin_norms(findings *result, const experiment *run) {
    const double *norms[] = {run->arms[ARM_SGD_8].trials.gain_norm,
                             run->arms[ARM_FIXED_8].trials.gain_norm};
    double *counts[] = {result->sgd_counts, result->fixed_counts};
    double least = INFINITY, greatest = -INFINITY;
    for (int k = 0; k < COUNT_OF(norms); k++)
        for (int i = 0; i < run->trials; i++)
            if (isfinite(norms[k][i])) {
                least = fmin(least, norms[k][i]);
                greatest = fmax(greatest, norms[k][i]);
            }
    const double width = greatest > least ? (greatest - least) / (HISTOGRAM_BINS - 1) : 1;
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++)
        result->bin_centres[bin] = least + bin * width;
    for (int k = 0; k < COUNT_OF(norms); k++)
        for (int i = 0; i < run->trials; i++)
            if (isfinite(norms[k][i]))
                counts[k][lround((norms[k][i] - least) / width)]++;
}

void findings_draw(findings *result, const experiment *run) {
    *result = (findings){0};
    state_claims(result->claims, run);
    bin_norms(result, run);
}
