#include "verify/empirical/validated/evidence.h"

#include <math.h>

#include "src/base/binomial.h"
#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "src/train/descent.h"
#include "src/train/quartiles.h"

enum { BLOCK = 4096, ATTEMPT_SHIFT = 56, LOOKS = 3 };

/* The trials so far at each look, in sixths of those at the first. */
static const int LOOK_SIXTHS[LOOKS] = {6, 10, 15};

double look_risk(double confidence, int attempt) {
    return ldexp(1 - confidence, -attempt) / LOOKS;
}

/* False when time ran out, which may have cut the judging short. */
static bool judge_trials(observed_cost *observed, const descent *run, const evidence_test *test,
                         const budget *limits) {
    const trainer *setup = test->setup;
    descent_observe(observed, run, JUDGE_WITH_STRESS);
#pragma omp parallel for num_threads(setup->threads) schedule(dynamic)
    for (ptrdiff_t i = 0; i < run->count; i++)
        if (isfinite(observed[i].value) && !budget_spent(limits) &&
            hunt_finds_instability(test->hunt, run->gains + i * setup->gain_size, limits))
            observed[i] = (observed_cost){.value = INFINITY};
    return !cluster_any(budget_spent(limits));
}

static void count_failures(validated_result *result, const observed_cost *observed, int count,
                           const evidence_test *test) {
    double *costs = doubles_new(count);
    for (int i = 0; i < count; i++) {
        result->failures +=
            !(observed_gap_bound(&observed[i], &test->optimum) <= test->allowed_gap);
        costs[i] = fmax(observed[i].value, result->optimum_cost);
        result->worst_gap = fmax(result->worst_gap, costs[i] - result->reference);
    }
    if (result->trials == 0)
        result->median_gap = quartiles_of(costs, count).median - result->reference;
    result->trials += count;
    free(costs);
}

/* Runs further trials until there are `trials`. False when time ran out first. */
static bool run_until(validated_result *result, const evidence_test *test, schedule candidate,
                      int64_t trials, const budget *limits) {
    while (result->trials < trials) {
        const descent_settings settings = {
            .eta = candidate.eta,
            .batch = (int64_t)candidate.batch,
            .seed = limits->seed,
            .purpose = RANDOM_VALIDATION,
            .first_trial = ((uint64_t)result->attempts << ATTEMPT_SHIFT) + (uint64_t)result->trials,
            .expected_steps = (int64_t)candidate.steps,
            .stage = "Validating on fresh trials"};
        descent run;
        descent_init(&run, test->setup, &settings, test->start,
                     (int)FLINT_MIN(BLOCK, trials - result->trials));
        observed_cost *observed = allocate(run.count, sizeof *observed);
        const bool judged = descent_advance(&run, settings.expected_steps, limits) &&
                            judge_trials(observed, &run, test, limits);
        if (judged)
            count_failures(result, observed, run.count, test);
        free(observed);
        descent_clear(&run);
        if (!judged)
            return false;
    }
    return true;
}

evidence_outcome gather_evidence(validated_result *result, const evidence_test *test,
                                 schedule candidate, int64_t trials, const budget *limits) {
    result->risk = look_risk(result->confidence, ++result->attempts);
    result->trials = result->failures = 0;
    result->failure_bound = 1;
    result->median_gap = result->worst_gap = -INFINITY;
    /* With no steps nothing is random, and one trial tells all. */
    if (candidate.steps == 0) {
        if (!run_until(result, test, candidate, 1, limits))
            return EVIDENCE_OUT_OF_TIME;
        result->failure_bound = (double)result->failures;
        return result->failures == 0 ? EVIDENCE_ACCEPTS : EVIDENCE_REJECTS;
    }
    const int64_t most = trials * LOOK_SIXTHS[LOOKS - 1] / 6;
    for (int look = 0; look < LOOKS; look++) {
        if (!run_until(result, test, candidate, trials * LOOK_SIXTHS[look] / 6, limits))
            return EVIDENCE_OUT_OF_TIME;
        result->failure_bound =
            clopper_pearson_upper(result->failures, result->trials, result->risk);
        if (result->failure_bound <= result->delta)
            return EVIDENCE_ACCEPTS;
        /* Stopping early only ever rejects, so it cannot raise the risk. */
        if (clopper_pearson_upper(result->failures, most, result->risk) > result->delta)
            break;
    }
    return EVIDENCE_REJECTS;
}
