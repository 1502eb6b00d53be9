#include "cli/command.h"
#include "drlqr/reproduce.h"

static const option options[] = {
    {"out", "DIR", "where to write the figures", true},
    {"trials", "T", "trials for each curve (default 1000)", false},
    {"steps", "N", "steps in each trial (default 10000)", false},
    {"eta", "X", "step size (default 5e-8)", false},
    {0},
};

static int run(invocation *call) {
    drlqr_reproduce_options chosen = {.directory = option_text(call, "out"),
                                      .overrides = call->overrides,
                                      .override_count = call->override_count};
    int64_t trials = 0;
    if (!option_count(&trials, call, "trials", 1, DRLQR_REPRODUCE_MAX_TRIALS) ||
        !option_count(&chosen.steps, call, "steps", 1, DRLQR_REPRODUCE_MAX_STEPS) ||
        !option_positive(&chosen.eta, call, "eta"))
        return EXIT_BAD_INPUT;
    chosen.trials = (int)trials;
    return finish(call, drlqr_reproduce(&chosen, &call->settings, &call->error), false);
}

const command command_reproduce = {
    "reproduce", "", "Redraw the paper's Figure 1 and test its empirical claims", options, run};
