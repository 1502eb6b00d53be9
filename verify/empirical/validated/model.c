#include "verify/empirical/validated/model.h"

#include <math.h>

#include "src/base/memory.h"

enum { MOST_RATES = 240, LENGTHS = 48, BISECTIONS = 50, RATES_PAST_ONE = 4 };

static const double RATE_FACTOR = 0.84, LENGTH_FACTOR = 1.03, NEAR_TIE = 1.02;
static const double MOST_STEPS = 1e40, MOST_BATCH = 1e40;

gap_goal gap_goal_of(double gap, double probability) {
    double low = 0, high = 40;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(erfc(middle / M_SQRT2) / 2 > probability ? &low : &high) = middle;
    }
    return (gap_goal){gap, high};
}

/* The quantile is Wilson and Hilferty's. A quadratic form of normal variables has a variance of at
 * most twice its squared mean; past that the formula would turn down, so the spread is held. */
bool gap_goal_is_met(gap_goal goal, double mean, double variance) {
    if (mean <= 0)
        return true;
    const double spread = fmin(variance / (9 * mean * mean), 1.0 / 3);
    return mean * pow(fmax(1, 1 - spread + goal.score * sqrt(spread)), 3) <= goal.gap;
}

/* log(1 - eta lambda); a mode that one step removes gets a finite stand-in. */
static double log_contraction(const modes *shape, int mode, double eta) {
    return log1p(-fmin(eta * shape->curvatures[mode], 1 - 1e-12));
}

static double bias_after(const modes *shape, double eta, double steps) {
    double bias = 0;
    for (int i = 0; i < shape->size; i++)
        bias += shape->curvatures[i] / 2 * shape->offsets[i] * shape->offsets[i] *
                exp(2 * steps * log_contraction(shape, i, eta));
    return bias;
}

gap_moments model_moments(const modes *shape, double eta, double steps) {
    const int size = shape->size;
    double *left = doubles_new(size), *gone = doubles_new(size), *weight = doubles_new(size);
    gap_moments moments = {0};
    for (int i = 0; i < size; i++) {
        const double decay = steps * log_contraction(shape, i, eta);
        weight[i] = sqrt(shape->curvatures[i] / 2);
        left[i] = weight[i] * shape->offsets[i] * exp(decay);
        gone[i] = -expm1(decay);
        moments.bias += left[i] * left[i];
    }
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size && weight[i] > 0; j++) {
            const double first = eta * shape->curvatures[i], second = eta * shape->curvatures[j];
            const double memory =
                (gone[i] + gone[j] - gone[i] * gone[j]) / (first + second - first * second);
            const double spread =
                weight[i] * weight[j] * eta * eta * shape->covariance[i * size + j] * memory;
            moments.noise += i == j ? spread : 0;
            moments.cross += 4 * left[i] * spread * left[j];
            moments.square += 2 * spread * spread;
        }
    free(left);
    free(gone);
    free(weight);
    return moments;
}

/* The direction is taken to be a typical one of the noise. */
gap_moments moments_with_bias(gap_moments moments, double bias) {
    moments.bias = bias;
    moments.cross = moments.noise > 0 ? 2 * bias * moments.square / moments.noise : 0;
    return moments;
}

static bool batch_suffices(gap_moments moments, gap_goal goal, double batch) {
    return gap_goal_is_met(goal, moments.bias + moments.noise / batch,
                           (moments.cross + moments.square / batch) / batch);
}

double model_batch(gap_moments moments, gap_goal goal) {
    double low = 1, high = MOST_BATCH;
    if (batch_suffices(moments, goal, low))
        return low;
    if (!batch_suffices(moments, goal, high))
        return INFINITY;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = sqrt(low * high);
        *(batch_suffices(moments, goal, middle) ? &high : &low) = middle;
    }
    return ceil(high);
}

/* The steps that exact gradients would need; at least 1. */
static double fewest_steps(const modes *shape, double eta, double gap) {
    double low = 0.5, high = MOST_STEPS;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = sqrt(low * high);
        *(bias_after(shape, eta, middle) < gap ? &high : &low) = middle;
    }
    return ceil(high);
}

/* Adds the schedules with this step size that no shorter one matches. True when the shortest needs
 * only M = 1, so that smaller step sizes can gain little. */
static bool add_rate(frontier *options, const modes *shape, gap_goal goal, double eta) {
    const double fewest = fewest_steps(shape, eta, goal.gap);
    double steps = fewest, smallest = INFINITY;
    for (int k = 0; k < LENGTHS && smallest > 1; k++) {
        const double batch = model_batch(model_moments(shape, eta, steps), goal);
        if (batch < smallest)
            options->schedules[options->count++] = (schedule){eta, steps, smallest = batch};
        if (smallest == 1)
            return steps <= fewest * pow(LENGTH_FACTOR, 4);
        steps = ceil(steps * LENGTH_FACTOR);
    }
    return false;
}

void frontier_init(frontier *options, const modes *shape, gap_goal goal, const budget *limits) {
    *options = (frontier){.schedules = allocate(MOST_RATES * LENGTHS, sizeof(schedule))};
    int past_one = 0;
    for (int k = 0; k < MOST_RATES && past_one < RATES_PAST_ONE && !budget_spent(limits); k++)
        past_one += add_rate(options, shape, goal, pow(RATE_FACTOR, k) / shape->smoothness);
}

void frontier_clear(frontier *options) {
    free(options->schedules);
}

schedule frontier_cheapest(const frontier *options) {
    double least = INFINITY;
    for (int i = 0; i < options->count; i++)
        least = fmin(least, options->schedules[i].steps * options->schedules[i].batch);
    schedule best = {.steps = INFINITY};
    for (const schedule *s = options->schedules; s < options->schedules + options->count; s++)
        if (s->steps * s->batch <= NEAR_TIE * least && s->steps < best.steps)
            best = *s;
    return best;
}

schedule frontier_shortest(const frontier *options, double batch) {
    schedule best = {.steps = INFINITY};
    for (const schedule *s = options->schedules; s < options->schedules + options->count; s++)
        if (s->batch <= batch && s->steps < best.steps)
            best = *s;
    return best;
}
