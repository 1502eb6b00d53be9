#include "drlqr/reproduce.h"

#include <math.h>

#include "api/ranks.h"
#include "api/result.h"
#include "reports/reproduce.h"
#include "src/base/output.h"

enum { PAPER_TRIALS = 1000, PAPER_STEPS = 10000 };
static const double PAPER_ETA = 5e-8;

static bool check_options(const drlqr_reproduce_options *options, drlqr_error *error) {
    if (!options || !options->directory)
        return fail(error, "reproduce needs a directory for its figures");
    if (options->trials < 0 || options->trials > DRLQR_REPRODUCE_MAX_TRIALS || options->steps < 0 ||
        options->steps > DRLQR_REPRODUCE_MAX_STEPS)
        return fail(error, "the number of trials or of steps is out of range");
    if (!(options->eta >= 0 && isfinite(options->eta)))
        return fail(error, "the step size eta must be a positive number");
    return true;
}

static drlqr_result *report_on(const experiment *run, const char *directory,
                               const drlqr_settings *settings, drlqr_error *error) {
    findings drawn;
    const findings *found = run->checkpoint_count > 0 ? &drawn : NULL;
    if (found)
        findings_draw(&drawn, run);
    if (found && cluster_rank() == 0 && !reproduce_write_figures(run, found, directory, error))
        return NULL;
    terminal report = result_terminal(settings);
    reproduce_append_report(&report, run, found, directory);
    return result_new(reproduce_json(run, found), &report, true);
}

drlqr_result *drlqr_reproduce(const drlqr_reproduce_options *options,
                              const drlqr_settings *settings, drlqr_error *error) {
    if (!check_options(options, error))
        return NULL;
    drlqr_instance *instance = instance_parse_with(
        cartpole_yaml(), "cartpole.yaml", options->overrides, options->override_count, error);
    drlqr_result *result = NULL;
    if (instance &&
        all_ranks_succeed(cluster_rank() != 0 || output_directory(options->directory, error),
                          error)) {
        const budget limits = budget_start(settings, INFINITY);
        experiment run = {.eta = options->eta > 0 ? options->eta : PAPER_ETA,
                          .steps = options->steps > 0 ? options->steps : PAPER_STEPS,
                          .trials = options->trials > 0 ? options->trials : PAPER_TRIALS};
        experiment_run(&run, instance, &limits);
        result = report_on(&run, options->directory, settings, error);
        experiment_clear(&run);
    }
    drlqr_instance_free(instance);
    return result;
}
