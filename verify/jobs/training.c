#include "verify/jobs/training.h"

#include <math.h>

#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "src/problem/variant.h"
#include "verify/search/gain/start.h"

enum { ALL_DIGITS = 17, QUICK_WORK = 2000000, MINIMIZING_PASSES = 300 };

static drlqr_instance *with_annealed_gain(training *result, const trainer *setup,
                                          const budget *limits) {
    double *gain = doubles_new(setup->gain_size);
    result->annealing = anneal(gain, setup, limits);
    drlqr_instance *started =
        result->annealing.ending == ANNEAL_REACHED
            ? instance_with_gain(setup->instance, gain, ALL_DIGITS, GAIN_ANNEALED)
            : instance_copy(setup->instance);
    free(gain);
    return started;
}

static void find_start(training *result, const trainer *setup, const budget *limits) {
    const bool annealed = result->request.anneal;
    result->instance = annealed ? with_annealed_gain(result, setup, limits)
                                : with_starting_gain(setup->instance, limits);
    if (!result->instance->gain || (annealed && result->annealing.ending != ANNEAL_REACHED))
        return;
    result->start = doubles_new(setup->gain_size);
    instance_doubles(result->start, result->instance, result->instance->gain, setup->gain_size);
}

static bool all_failed(const descent *run) {
    for (int i = 0; i < run->count; i++)
        if (!run->trials[i].failed)
            return false;
    return true;
}

static bool advance_observed(descent *run, const training_request *request, const budget *limits) {
    double *costs = doubles_new(run->count);
    bool going = true, finished = false;
    for (int64_t since = -1, step = 0; going && !finished;) {
        going = descent_advance(run, step, limits);
        finished = going && (step == request->steps || all_failed(run));
        trainer_costs(costs, run->setup, run->gains, run->count, JUDGE_ON_RULE);
        going &= !cluster_any(!request->observer(request->observer_context, run, costs, since));
        since = step;
        step += FLINT_MIN(request->every, request->steps - step);
    }
    free(costs);
    return finished;
}

static char *name_failure(const descent *run, int trial) {
    const drlqr_instance *instance = run->setup->instance;
    double *point = doubles_new(domain_dimension(instance));
    text name = {0};
    descent_failure_point(point, run, trial);
    domain_append_point(&name, instance, point);
    free(point);
    return text_take(&name);
}

static void judge_trials(training *result, const descent *run) {
    observed_cost *observed = allocate(run->count, sizeof *observed);
    double *costs = doubles_new(run->count);
    descent_observe(observed, run, JUDGE_WITH_STRESS);
    for (int i = 0; i < run->count; i++)
        costs[i] = observed[i].value;
    result->count = run->count;
    result->trials = allocate(run->count, sizeof *result->trials);
    result->gains = doubles_clone(run->gains, (ptrdiff_t)run->count * run->setup->gain_size);
    result->costs = quartiles_of(costs, run->count);
    const double middle =
        isfinite(result->costs.median) ? result->costs.median : result->costs.least;
    double nearest = INFINITY;
    for (int i = 0; i < run->count; i++) {
        const bool failed = run->trials[i].failed;
        result->trials[i] =
            (trained_trial){costs[i], observed_error(&observed[i]), run->trials[i].steps,
                            failed ? name_failure(run, i) : NULL};
        result->failed += failed;
        result->unstable += !failed && isinf(costs[i]);
        if (fabs(costs[i] - middle) < nearest) {
            nearest = fabs(costs[i] - middle);
            result->median_trial = i;
        }
    }
    free(observed);
    free(costs);
}

/* The optimum only puts the result in context, so on a large plant it may not outlast the training.
 */
static bool optimum_is_affordable(const training_request *request, const trainer *setup) {
    const double systems = setup->rule.count;
    const double each_step =
        request->method == DESCENT_GD ? systems : (double)request->batch * request->trials;
    return systems * pow(setup->instance->nx, 3) <= QUICK_WORK ||
           each_step * (double)request->steps >= MINIMIZING_PASSES * systems;
}

static void find_optimum(training *result, const trainer *setup, const budget *limits) {
    if (result->median_trial < 0 || !optimum_is_affordable(&result->request, setup))
        return;
    double *gain = doubles_clone(result->gains + (ptrdiff_t)result->median_trial * setup->gain_size,
                                 setup->gain_size);
    const double cost = observe_minimum(gain, setup, limits);
    if (!isnan(cost) && !budget_spent(limits))
        result->optimum_cost = fmin(cost, result->trials[result->median_trial].cost);
    free(gain);
}

static void run_trials(training *result, const trainer *setup, const budget *limits) {
    const training_request *request = &result->request;
    const descent_settings settings = {.method = request->method,
                                       .eta = request->eta,
                                       .batch = request->batch,
                                       .seed = limits->seed,
                                       .purpose = RANDOM_TRAINING,
                                       .expected_steps = request->steps,
                                       .stage = "Training"};
    observed_cost start;
    observe_costs(&start, setup, result->start, 1, JUDGE_WITH_STRESS);
    result->start_cost = start.value;
    result->start_cost_error = observed_error(&start);
    descent run;
    descent_init(&run, setup, &settings, result->start, request->trials);
    result->finished = request->observer ? advance_observed(&run, request, limits)
                                         : descent_advance(&run, request->steps, limits);
    judge_trials(result, &run);
    descent_clear(&run);
    find_optimum(result, setup, limits);
}

void training_run(training *result, const drlqr_instance *instance, const training_request *request,
                  const budget *limits) {
    trainer setup;
    trainer_init(&setup, instance, limits);
    *result = (training){.request = *request,
                         .rule = setup.rule.kind,
                         .rule_systems = setup.rule.count,
                         .stress_systems = setup.rule.kind == RULE_EXACT ? 0 : setup.stress.count,
                         .median_trial = -1,
                         .optimum_cost = NAN};
    find_start(result, &setup, limits);
    if (result->start && request->precondition)
        setup.scaling = result->scaling = preconditioner_new(result->instance);
    if (result->start && (result->scaling || !request->precondition))
        run_trials(result, &setup, limits);
    trainer_clear(&setup);
}

const double *training_median_gain(const training *result) {
    if (result->median_trial < 0 || !isfinite(result->costs.median))
        return NULL;
    return result->gains + (ptrdiff_t)result->median_trial * instance_gain_size(result->instance);
}

void training_clear(training *result) {
    preconditioner_free(result->scaling);
    for (int i = 0; i < result->count; i++)
        free(result->trials[i].unstable_at);
    free(result->trials);
    free(result->gains);
    free(result->start);
    drlqr_instance_free(result->instance);
}
