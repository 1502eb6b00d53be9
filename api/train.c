#include "drlqr/train.h"

#include <inttypes.h>
#include <math.h>

#include "api/ranks.h"
#include "api/result.h"
#include "reports/training.h"
#include "src/base/output.h"

enum { DEFAULT_ROWS = 1000 };

static bool check_options(const drlqr_train_options *options, drlqr_error *error) {
    if (!options || !(options->eta > 0 && isfinite(options->eta)))
        return fail(error, "the step size eta must be a positive number");
    if (options->method != DRLQR_SGD && options->method != DRLQR_SA && options->method != DRLQR_GD)
        return fail(error, "the method must be sgd, sa or gd");
    if (options->steps < 0 || options->steps > DRLQR_MAX_STEPS)
        return fail(error, "the steps must number from 0 to %" PRId64, DRLQR_MAX_STEPS);
    if (options->method != DRLQR_GD && (options->batch < 1 || options->batch > DRLQR_MAX_BATCH))
        return fail(error, "sgd and sa need a batch of 1 to %" PRId64 " systems", DRLQR_MAX_BATCH);
    if (options->trials < 0 || options->trials > DRLQR_MAX_TRIALS)
        return fail(error, "the trials must number from 1 to %d", DRLQR_MAX_TRIALS);
    if (options->every < 0 || (options->every > 0 && !options->trajectory))
        return fail(error, "'every' spaces the rows of a trajectory: name its file too");
    if (options->anneal && options->gain)
        return fail(error, "annealing starts from K = 0, so it cannot start from a given gain too");
    return true;
}

static training_request request_of(const drlqr_train_options *options, FILE *trajectory) {
    static const descent_method methods[] = {
        [DRLQR_SGD] = DESCENT_SGD, [DRLQR_SA] = DESCENT_SA, [DRLQR_GD] = DESCENT_GD};
    const int64_t spacing = FLINT_MAX(1, (options->steps + DEFAULT_ROWS - 1) / DEFAULT_ROWS);
    return (training_request){
        .method = methods[options->method],
        .eta = options->eta,
        .steps = options->steps,
        .batch = options->batch,
        .trials = FLINT_MAX(options->trials, 1),
        .anneal = options->anneal,
        .observer = options->trajectory ? trajectory_write_rows : NULL,
        .observer_context = trajectory,
        .every = options->every > 0 ? options->every : spacing,
    };
}

drlqr_result *drlqr_train(drlqr_instance *instance, const drlqr_train_options *options,
                          const drlqr_settings *settings, drlqr_error *error) {
    if (!check_options(options, error) ||
        (options->gain && !instance_read_gain(instance, options->gain, error)))
        return NULL;
    const bool writes = options->trajectory && cluster_rank() == 0;
    output_file file = {0};
    if (!all_ranks_succeed(!writes || output_open(&file, options->trajectory, error), error))
        return NULL;
    if (writes)
        trajectory_write_header(file.stream, instance);

    const budget limits = budget_start(settings, INFINITY);
    const training_request request = request_of(options, file.stream);
    training outcome;
    training_run(&outcome, instance, &request, &limits);
    drlqr_result *result = NULL;
    if (all_ranks_succeed(!writes || output_commit(&file, error), error)) {
        terminal report = result_terminal(settings);
        training_append_report(&report, &outcome);
        result = result_new(training_json(&outcome), &report, true);
    }
    training_clear(&outcome);
    return result;
}
