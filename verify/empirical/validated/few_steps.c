#include "verify/empirical/validated/few_steps.h"

#include <math.h>

#include "src/base/cluster.h"

enum { RATES = 12, ROUNDS = 4, MOST_CANDIDATES = 3 };

static const double RATE_FACTOR = 0.88, BATCH_GROWTH = 1.25;
/* Trials at one batch speak for another within this factor of it. */
static const double REACH = 1.5;
/* A candidate that proves this much dearer than planned is compared with longer ones. */
static const double DISAPPOINTMENT = 1.2;

typedef struct {
    schedule values;
    gap_moments moments;
} candidate;

static double gradients_of(schedule values) {
    return values.steps * values.batch;
}

/* Follows exact gradients at one step size, and keeps any stop that is cheaper than the best. */
static bool follow_path(candidate *best, const schedule_search *search, double eta,
                        int fewest_steps, const budget *limits) {
    const descent_settings settings = {.method = DESCENT_GD, .eta = eta};
    descent run;
    descent_init(&run, search->setup, &settings, search->land->start, 1);
    bool in_time = true;
    for (int steps = fewest_steps; steps <= FEW_STEPS && in_time && !run.trials[0].failed;
         steps++) {
        const gap_moments linear = model_moments(search->shape, eta, steps);
        const double fewest = steps * model_batch(moments_with_bias(linear, 0), search->goal);
        if (fewest >= gradients_of(best->values))
            continue;
        double cost;
        descent_advance(&run, steps, limits);
        descent_costs(&cost, &run, JUDGE_ON_RULE);
        in_time = !cluster_any(budget_spent(limits));
        const gap_moments moments =
            moments_with_bias(linear, fmax(0, cost - search->land->optimum_cost.value));
        const schedule values = {eta, steps, model_batch(moments, search->goal)};
        if (isfinite(cost) && gradients_of(values) < gradients_of(best->values))
            *best = (candidate){values, moments};
    }
    descent_clear(&run);
    return in_time;
}

static search_outcome run_trials(gap_sample *gaps, schedule values, schedule_search *search,
                                 const budget *limits) {
    descent run;
    search_start_trials(&run, search, values);
    search_outcome outcome = SEARCH_OUT_OF_TIME;
    if (descent_advance(&run, (int64_t)values.steps, limits)) {
        *gaps = search_measure_gaps(&run, search);
        outcome = search_too_many_failed(&run, search) || isinf(gaps->mean) ? SEARCH_FAILED
                                                                            : SEARCH_FOUND;
    }
    descent_clear(&run);
    return cluster_any(budget_spent(limits)) ? SEARCH_OUT_OF_TIME : outcome;
}

/* The model's noise is scaled to explain the mean gap, taken one standard error high. */
static double corrected_batch(const candidate *tried, gap_sample gaps,
                              const schedule_search *search) {
    gap_moments moments = tried->moments;
    const double noise = gaps.mean + sqrt(gaps.variance / search->trials) - moments.bias;
    const double factor =
        moments.noise > 0 ? fmax(noise * tried->values.batch / moments.noise, 1 / REACH) : 1;
    moments.noise *= factor;
    moments.cross *= factor;
    moments.square *= factor * factor;
    return model_batch(moments, search->goal);
}

static search_outcome settle_batch(candidate *chosen, schedule_search *search,
                                   double most_gradients, const budget *limits) {
    for (int round = 0; round < ROUNDS && gradients_of(chosen->values) <= most_gradients; round++) {
        gap_sample gaps;
        chosen->values = schedule_rounded(chosen->values);
        const search_outcome outcome = run_trials(&gaps, chosen->values, search, limits);
        if (outcome != SEARCH_FOUND)
            return outcome;
        const double tried = chosen->values.batch, needed = corrected_batch(chosen, gaps, search);
        /* The gamma law can miss a heavy tail. */
        const bool heavy = gaps.missed > 2 * search->probability + 1.0 / search->trials;
        chosen->values.batch = heavy ? fmax(needed, BATCH_GROWTH * tried) : needed;
        if (!heavy && needed <= REACH * tried)
            return SEARCH_FOUND;
    }
    return SEARCH_FAILED;
}

/* The cheapest plan that beats `best`, which it replaces. */
static search_outcome plan(candidate *best, const schedule_search *search, int fewest_steps,
                           const budget *limits) {
    const double sharpest = search->shape->curvatures[search->shape->size - 1];
    const double before = gradients_of(best->values);
    for (int k = 0; k < RATES && sharpest > 0; k++) {
        const schedule rate = schedule_rounded((schedule){pow(RATE_FACTOR, k) / sharpest, 1, 1});
        if (!follow_path(best, search, rate.eta, fewest_steps, limits))
            return SEARCH_OUT_OF_TIME;
    }
    return gradients_of(best->values) < before ? SEARCH_FOUND : SEARCH_FAILED;
}

search_outcome search_few_steps(schedule *found, schedule_search *search, double most_gradients,
                                const budget *limits) {
    search_outcome result = SEARCH_FAILED;
    for (int tried = 0, fewest_steps = 1; tried < MOST_CANDIDATES; tried++) {
        candidate next = {.values = {.steps = 1, .batch = most_gradients}};
        search_outcome outcome = plan(&next, search, fewest_steps, limits);
        if (outcome != SEARCH_FOUND)
            return outcome == SEARCH_OUT_OF_TIME ? outcome : result;
        const double planned = gradients_of(next.values);
        outcome = settle_batch(&next, search, REACH * most_gradients, limits);
        if (outcome == SEARCH_OUT_OF_TIME)
            return outcome;
        if (outcome == SEARCH_FOUND &&
            (result == SEARCH_FAILED || gradients_of(next.values) < most_gradients)) {
            *found = schedule_rounded(next.values);
            most_gradients = gradients_of(*found);
            result = SEARCH_FOUND;
        }
        if (result == SEARCH_FOUND && most_gradients <= DISAPPOINTMENT * planned)
            break;
        fewest_steps = (int)next.values.steps + 1;
    }
    return result;
}
