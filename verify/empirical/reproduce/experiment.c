#include "verify/empirical/reproduce/experiment.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/train/anneal.h"

enum { FIXED_BATCH = 8, ARM_SHIFT = 32 };

const char *cartpole_yaml(void) {
    static const unsigned char bytes[] = {
#include "cartpole.inc"
        0};
    return (const char *)bytes;
}

/* Other constants may make a cart-pole that K0 does not stabilize. The paper then anneals. */
static bool find_start(experiment_plant *result, const budget *limits) {
    const trainer *setup = &result->setup;
    double *start = result->start;
    instance_doubles(start, setup->instance, setup->instance->gain, setup->gain_size);
    trainer_costs(&result->start_cost, setup, start, 1, JUDGE_WITH_STRESS);
    result->annealed = isinf(result->start_cost);
    if (result->annealed && anneal(start, setup, limits).ending == ANNEAL_REACHED)
        trainer_costs(&result->start_cost, setup, start, 1, JUDGE_WITH_STRESS);
    return isfinite(result->start_cost);
}

static void find_optimum(experiment_plant *result, const budget *limits) {
    const trainer *setup = &result->setup;
    const dr_objective *rule = &setup->rule;
    double *gain = doubles_clone(result->start, setup->gain_size),
           *costs = doubles_new(rule->count);
    /* It takes moments, and every gap depends on it. */
    const budget unlimited = {.deadline = INFINITY, .threads = limits->threads};
    result->optimum_cost = dr_minimize(gain, rule, &unlimited);
    kernel_evaluate(costs, NULL, trainer_worker(setup), rule->thetas, gain, ONE_GAIN, rule->count);
    double variance = 0;
    for (int i = 0; i < rule->count; i++)
        variance += rule->masses[i] * pow(costs[i] - result->optimum_cost, 2);
    result->cost_deviation = sqrt(variance);
    free(gain);
    free(costs);
}

void experiment_plant_init(experiment_plant *plant, const drlqr_instance *instance,
                           const budget *limits) {
    *plant = (experiment_plant){0};
    trainer_init(&plant->setup, instance, limits);
    plant->start = doubles_new(plant->setup.gain_size);
    if (find_start(plant, limits))
        find_optimum(plant, limits);
}

void experiment_plant_clear(experiment_plant *plant) {
    free(plant->start);
    trainer_clear(&plant->setup);
}

static void measure_gradient_errors(double *errors, const descent *run, const double *start) {
    const trainer *setup = run->setup;
    const descent_settings *settings = &run->settings;
    double *exact = doubles_new(setup->gain_size), *sum = doubles_new(setup->gain_size);
    rule_sum(exact, trainer_worker(setup), &setup->rule, start, 0, setup->rule.count);
    for (int i = 0; i < run->count; i++) {
        kernel_minibatch batch = {kernel_draws_open(settings->seed, settings->purpose,
                                                    settings->first_trial + (uint64_t)i, 0),
                                  start, sum, -1};
        kernel_sum(&batch, 1, trainer_worker(setup), 0, settings->batch);
        dense_add(sum, -(double)settings->batch, exact, setup->gain_size);
        errors[i] = dense_frobenius(sum, setup->gain_size) / (double)settings->batch;
    }
    free(exact);
    free(sum);
}

static void start_arm(descent *run, experiment *result, int index, uint64_t seed) {
    const double *start = result->plant->start;
    experiment_arm *arm = &result->arms[index];
    const int count = result->trials;
    arm->method = index == ARM_FIXED_8 ? DESCENT_SA : DESCENT_SGD;
    arm->batch = index == ARM_FIXED_8 ? FIXED_BATCH : 1 << index;
    arm->trials = (trial_measures){doubles_new(count), doubles_new(count), doubles_new(count),
                                   doubles_new(count)};
    const descent_settings settings = {.method = arm->method,
                                       .eta = result->eta * result->noise_scale,
                                       .batch = arm->batch,
                                       .seed = seed,
                                       .purpose = result->purpose,
                                       .first_trial = (uint64_t)index << ARM_SHIFT};
    descent_init(run, &result->plant->setup, &settings, start, count);
    measure_gradient_errors(arm->trials.gradient_error, run, start);
}

static void record_checkpoint(experiment_arm *arm, const descent *run, const experiment *result) {
    const drlqr_instance *instance = run->setup->instance;
    const trial_measures *trials = &arm->trials;
    const int earlier = result->checkpoint_count;
    descent_costs(trials->final_gap, run, JUDGE_ON_RULE);
    arm->failed = 0;
    for (ptrdiff_t i = 0; i < run->count; i++) {
        const bool failed = isinf(trials->final_gap[i]);
        arm->failed += failed;
        trials->final_gap[i] -= result->plant->optimum_cost;
        trials->mean_gap[i] =
            (earlier * trials->mean_gap[i] + trials->final_gap[i]) / (earlier + 1);
        trials->gain_norm[i] = failed ? INFINITY
                                      : dense_spectral_norm(run->gains + i * run->setup->gain_size,
                                                            instance->nu, instance->nx);
    }
    arm->gaps[earlier] = quartiles_of(trials->final_gap, run->count);
}

/* The arms keep pace with each other, so that a run cut short still compares like with like. */
static void run_arms(experiment *result, descent runs[ARM_COUNT], const budget *limits) {
    const int64_t intervals = FLINT_MIN(result->steps, MAX_CHECKPOINTS - 1);
    for (int64_t k = 0; k <= intervals; k++) {
        const int64_t step = result->steps * k / intervals;
        budget_progress(limits,
                        result->purpose == RANDOM_TRAINING ? "Running the trials"
                                                           : "Trying a scale of Sigma_w",
                        (double)step / (double)result->steps);
        for (int index = 0; index < ARM_COUNT; index++)
            if (!descent_advance(&runs[index], step, limits))
                return;
        for (int index = 0; index < ARM_COUNT; index++)
            record_checkpoint(&result->arms[index], &runs[index], result);
        result->checkpoints[result->checkpoint_count++] = (double)step;
    }
    result->finished = true;
}

void experiment_run(experiment *result, const experiment_plant *plant, const budget *limits) {
    descent runs[ARM_COUNT];
    result->plant = plant;
    for (int index = 0; index < ARM_COUNT; index++)
        start_arm(&runs[index], result, index, limits->seed);
    run_arms(result, runs, limits);
    for (int index = 0; index < ARM_COUNT; index++)
        descent_clear(&runs[index]);
}

void experiment_clear(experiment *result) {
    for (int index = 0; index < ARM_COUNT; index++) {
        const trial_measures *trials = &result->arms[index].trials;
        free(trials->final_gap);
        free(trials->mean_gap);
        free(trials->gain_norm);
        free(trials->gradient_error);
    }
}
