#include "drlqr/reproduce.h"

#include <math.h>

#include "api/command.h"
#include "api/ranks.h"
#include "api/result.h"
#include "reports/reproduce.h"
#include "src/base/output.h"

enum { PAPER_TRIALS = 1000, PAPER_STEPS = 10000 };
static const double PAPER_ETA = 5e-8;

static drlqr_result *report_on(const study *done, const char *directory,
                               const drlqr_settings *settings, drlqr_error *error) {
    if (done->run.checkpoint_count > 0 && cluster_rank() == 0 &&
        !reproduce_write_figures(&done->run, &done->found, directory, error))
        return NULL;
    terminal report = result_terminal(settings);
    reproduce_append_report(&report, done, directory);
    return result_new(reproduce_json(done), &report, true);
}

static drlqr_result *run_reproduce(const invocation *call, drlqr_error *error) {
    const char *directory = option_text(call, "out");
    size_t override_count;
    const char *const *overrides = option_overrides(call, &override_count);
    drlqr_instance *instance =
        instance_parse_with(cartpole_yaml(), "cartpole.yaml", overrides, override_count, error);
    drlqr_result *result = NULL;
    if (instance &&
        all_ranks_succeed(cluster_rank() != 0 || output_directory(directory, error), error)) {
        const budget limits = budget_start(call->settings, INFINITY);
        const experiment plan = {.eta = option_number(call, "eta", PAPER_ETA),
                                 .steps = option_count(call, "steps", PAPER_STEPS),
                                 .trials = (int)option_count(call, "trials", PAPER_TRIALS)};
        study done;
        study_run(&done, instance, &plan, !option_text(call, "eta"), &limits);
        result = report_on(&done, directory, call->settings, error);
        study_clear(&done);
    }
    drlqr_instance_free(instance);
    return result;
}

static const drlqr_option_info reproduce_options[] = {
    {"out", "DIR", "where to write the figures", .kind = DRLQR_TEXT, .required = true},
    {"trials", "T", "trials for each curve (default 1000)", .kind = DRLQR_COUNT, .least = 1,
     .most = DRLQR_REPRODUCE_MAX_TRIALS},
    {"steps", "N", "steps in each trial (default 10000)", .kind = DRLQR_COUNT, .least = 1,
     .most = DRLQR_REPRODUCE_MAX_STEPS},
    {"eta", "X", "step size at Sigma_w = I (default: 5e-8, with Sigma_w scaled to suit)",
     .kind = DRLQR_POSITIVE},
    {0},
};

const command command_reproduce = {
    .info = {"reproduce", "", "Redraw the paper's Figure 1 and test its empirical claims",
             DRLQR_NO_OPERAND},
    .options = reproduce_options,
    .run = run_reproduce,
    .collective = true,
};
