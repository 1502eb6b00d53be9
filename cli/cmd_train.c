#include <stdio.h>
#include <strings.h>

#include "cli/command.h"
#include "drlqr/train.h"

static const option options[] = {
    {"method", "sgd|sa|gd", "fresh batches (the default), one fixed sample, or exact gradients",
     false},
    {"eta", "X", "step size", true},
    {"steps", "N", "number of steps", true},
    {"batch", "M", "systems in a minibatch; gd needs none", false},
    {"trials", "T", "independent trials (default 1)", false},
    {"anneal", NULL, "find the start by discount annealing from K = 0", false},
    {"gain", "MATRIX", "start from this gain, not from K0", false},
    {"csv", "FILE", "write each trial's gains and costs on the way", false},
    {"every", "STEPS", "steps between rows of the CSV (default N/1000)", false},
    {0},
};

static bool read_method(drlqr_train_method *method, invocation *call) {
    static const char *const names[] = {[DRLQR_SGD] = "sgd", [DRLQR_SA] = "sa", [DRLQR_GD] = "gd"};
    const char *typed = option_text(call, "method");
    for (*method = DRLQR_SGD; *method <= DRLQR_GD; ++*method)
        if (!typed || strcasecmp(typed, names[*method]) == 0)
            return true;
    snprintf(call->error.message, sizeof call->error.message,
             "--method takes sgd, sa or gd, not '%s'", typed);
    return false;
}

static int run(invocation *call) {
    drlqr_train_options chosen = {.anneal = option_flag(call, "anneal"),
                                  .gain = option_text(call, "gain"),
                                  .trajectory = option_text(call, "csv")};
    int64_t trials = 1;
    if (!read_method(&chosen.method, call) || !option_positive(&chosen.eta, call, "eta") ||
        !option_count(&chosen.steps, call, "steps", 0, DRLQR_MAX_STEPS) ||
        !option_count(&chosen.batch, call, "batch", 1, DRLQR_MAX_BATCH) ||
        !option_count(&trials, call, "trials", 1, DRLQR_MAX_TRIALS) ||
        !option_count(&chosen.every, call, "every", 1, DRLQR_MAX_STEPS))
        return EXIT_BAD_INPUT;
    chosen.trials = (int)trials;
    drlqr_instance *instance = read_operand(call, 0);
    if (!instance)
        return EXIT_BAD_INPUT;
    drlqr_result *result = drlqr_train(instance, &chosen, &call->settings, &call->error);
    drlqr_instance_free(instance);
    return finish(call, result, false);
}

const command command_train = {"train", "FILE", "Run minibatch SGD or a baseline, over many trials",
                               options, run};
