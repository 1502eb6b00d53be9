#include "drlqr/train.h"

#include <inttypes.h>
#include <math.h>
#include <strings.h>

#include "api/command.h"
#include "api/ranks.h"
#include "api/result.h"
#include "api/start.h"
#include "reports/gain_file.h"
#include "reports/training.h"
#include "src/base/memory.h"
#include "src/base/output.h"

enum { DEFAULT_ROWS = 1000 };

static bool read_method(descent_method *method, const char *typed, drlqr_error *error) {
    static const char *const names[] = {
        [DESCENT_SGD] = "sgd", [DESCENT_SA] = "sa", [DESCENT_GD] = "gd"};
    for (int i = 0; i < COUNT_OF(names); i++)
        if (strcasecmp(typed ? typed : "sgd", names[i]) == 0) {
            *method = (descent_method)i;
            return true;
        }
    return fail(error, "--method takes sgd, sa or gd, not '%s'", typed);
}

static bool read_request(training_request *request, const invocation *call, drlqr_error *error) {
    const int64_t steps = option_count(call, "steps", 0);
    const int64_t spacing = FLINT_MAX(1, (steps + DEFAULT_ROWS - 1) / DEFAULT_ROWS);
    *request = (training_request){
        .eta = option_number(call, "eta", 0),
        .steps = steps,
        .batch = option_count(call, "batch", 0),
        .trials = (int)option_count(call, "trials", 1),
        .anneal = option_flag(call, "anneal"),
        .precondition = option_flag(call, "precondition"),
        .observer = option_flag(call, "csv") ? trajectory_write_rows : NULL,
        .every = option_count(call, "every", spacing),
    };
    if (!read_method(&request->method, option_text(call, "method"), error))
        return false;
    if (request->method != DESCENT_GD && request->batch < 1)
        return fail(error, "sgd and sa need a batch of 1 to %" PRId64 " systems", DRLQR_MAX_BATCH);
    if (option_flag(call, "every") && !option_flag(call, "csv"))
        return fail(error, "'every' spaces the rows of a trajectory: name its file too");
    if (request->anneal && option_flag(call, "gain"))
        return fail(error, "annealing starts from K = 0, so it cannot start from a given gain too");
    return true;
}

static bool save_gain(const training *outcome, const char *path, drlqr_error *error) {
    const double *gain = training_median_gain(outcome);
    return !path || !gain || cluster_rank() != 0 ||
           gain_file_write(path, gain, outcome->instance->nu, outcome->instance->nx, error);
}

/* A script must not go on with an old file in place of a gain that was not written. */
static drlqr_result *report_training(const training *outcome, const invocation *call) {
    const char *out = option_text(call, "out");
    terminal report = result_terminal(call->settings);
    training_append_report(&report, outcome);
    if (out)
        training_append_saving(&report, outcome, out);
    drlqr_result *result =
        result_new(training_json(outcome), &report, !out || training_median_gain(outcome));
    result_make_strict(result);
    return result;
}

static drlqr_result *run_train(const invocation *call, drlqr_error *error) {
    drlqr_instance *instance = call->instances[0];
    const char *gain = option_text(call, "gain"), *trajectory = option_text(call, "csv");
    training_request request;
    if (!read_request(&request, call, error) ||
        (gain && !instance_read_gain(instance, gain, error)))
        return NULL;
    const char *out = option_text(call, "out");
    if (!all_ranks_succeed(!out || cluster_rank() != 0 || gain_file_check(out, error), error))
        return NULL;
    const bool writes = trajectory && cluster_rank() == 0;
    output_file file = {0};
    if (!all_ranks_succeed(!writes || output_open(&file, trajectory, error), error))
        return NULL;
    if (writes)
        trajectory_write_header(file.stream, instance);

    const budget limits = budget_start(call->settings, INFINITY);
    request.observer_context = file.stream;
    training outcome;
    training_run(&outcome, instance, &request, &limits);
    drlqr_result *result = NULL;
    if (all_ranks_succeed(
            (!writes || output_commit(&file, error)) && save_gain(&outcome, out, error), error))
        result = report_training(&outcome, call);
    instance_adopt(instance, outcome.instance);
    training_clear(&outcome);
    return result;
}

static const drlqr_option_info train_options[] = {
    {"method", "sgd|sa|gd", "fresh batches (the default), one fixed sample, or exact gradients",
     .kind = DRLQR_TEXT},
    {"eta", "X", "step size; 'prescribe' gives one", .kind = DRLQR_POSITIVE, .required = true},
    {"steps", "N", "number of steps", .kind = DRLQR_COUNT, .required = true,
     .most = DRLQR_MAX_STEPS},
    {"batch", "M", "systems in a minibatch; gd needs none", .kind = DRLQR_COUNT, .least = 1,
     .most = DRLQR_MAX_BATCH},
    {"trials", "T", "independent trials (default 1)", .kind = DRLQR_COUNT, .least = 1,
     .most = DRLQR_MAX_TRIALS},
    {"anneal", NULL, "find the start by discount annealing from K = 0", .kind = DRLQR_FLAG},
    {"gain", "MATRIX", "start from this gain, a literal or a matrix file, not from K0",
     .kind = DRLQR_TEXT},
    {"precondition", NULL, "step by eta left g right, with the matrices that prescribe gives",
     .kind = DRLQR_FLAG},
    {"out", "GAIN", "save the median trial's gain, as .npy, .mat, .csv, .json or .h",
     .kind = DRLQR_TEXT},
    {"csv", "FILE", "write each trial's gains and costs on the way", .kind = DRLQR_TEXT},
    {"every", "STEPS", "steps between rows of the CSV (default N/1000)", .kind = DRLQR_COUNT,
     .least = 1, .most = DRLQR_MAX_STEPS},
    {0},
};

const command command_train = {
    .info = {"train", "FILE", "Run minibatch SGD or a baseline, over many trials",
             DRLQR_ONE_INSTANCE},
    .options = train_options,
    .run = run_train,
    .collective = true,
};
