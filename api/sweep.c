#include "drlqr/audit.h"

#include "api/advice.h"
#include "api/command.h"
#include "api/result.h"
#include "reports/sweep.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/output.h"
#include "src/problem/variant.h"
#include "src/read/width.h"

/* The default time limit is the sum of these, over the work that is asked for. */
static const double ROW_SECONDS = 60, SLOW_ROW_SECONDS = 600, THRESHOLD_SECONDS = 300;

typedef struct {
    sweep_axis axis;
    audit_request request;
    drlqr_instance **instances;
    int instance_count;
} sweep_plan;

static drlqr_instance *instance_at(const invocation *call, const sweep_axis *axis, int row,
                                   drlqr_error *error) {
    if (sweep_is_over_target(axis))
        return instance_copy(call->instances[0]);
    if (axis->kind == SWEEP_WIDTH)
        return instance_read_width(call->instances[0], axis->values[row].digits, error);
    char *override = string_printf("%s=%s", axis->name, axis->values[row].digits);
    drlqr_error cause;
    drlqr_instance *instance = invocation_instance_with(call, 0, override, &cause);
    if (!instance)
        error_set(error, NULL, 0,
                  "%s (for --over %.80s; it takes epsilon, delta, width or a constant)",
                  cause.message, override);
    free(override);
    return instance;
}

/* All are read before any is audited, so that a bad value fails at once. */
static bool read_instances(sweep_plan *plan, const invocation *call, drlqr_error *error) {
    const int count = sweep_is_over_target(&plan->axis) ? 1 : plan->axis.count;
    plan->instances = allocate(count, sizeof *plan->instances);
    for (; plan->instance_count < count; plan->instance_count++) {
        plan->instances[plan->instance_count] =
            instance_at(call, &plan->axis, plan->instance_count, error);
        if (!plan->instances[plan->instance_count])
            return false;
    }
    return true;
}

static bool read_methods(advice_request *methods, const invocation *call, drlqr_error *error) {
    if (option_flag(call, "method") && !read_advice_request(methods, call, error))
        return false;
    methods->forecast = false;
    return methods->wanted[METHOD_CERTIFIED] || methods->wanted[METHOD_VALIDATED] ||
           !(option_flag(call, "precondition") || option_flag(call, "global") ||
             option_flag(call, "confidence")) ||
           fail(error, "--precondition, --global and --confidence need --method certified or "
                       "--method validated");
}

static bool read_plan(sweep_plan *plan, const invocation *call, drlqr_error *error) {
    const char *over = option_text(call, "over"), *directory = option_text(call, "out");
    const bool wants_thresholds = option_flag(call, "thresholds");
    if (!over && !wants_thresholds)
        return fail(
            error,
            "sweep needs --over NAME=VALUES, such as --over epsilon=0.01:1:5:log, or --thresholds");
    if (over && !sweep_axis_read(&plan->axis, over, error))
        return false;
    if (call->instances[0]->width && (wants_thresholds || plan->axis.kind == SWEEP_WIDTH))
        return fail(error, "this sweep chooses the widths itself, so leave out --width");
    return read_methods(&plan->request.methods, call, error) &&
           target_read(&plan->request.goal, option_text(call, "epsilon"),
                       option_text(call, "delta"), error) &&
           (!over || read_instances(plan, call, error)) &&
           (!directory || output_directory(directory, error));
}

static void plan_clear(sweep_plan *plan) {
    for (int i = 0; i < plan->instance_count; i++)
        drlqr_instance_free(plan->instances[i]);
    free(plan->instances);
    target_clear(&plan->request.goal);
    sweep_axis_clear(&plan->axis);
}

static drlqr_result *present(const sweep_report *report, const invocation *call,
                             drlqr_error *error) {
    const char *directory = option_text(call, "out");
    json_t *document = sweep_json(report);
    terminal words = result_terminal(call->settings);
    sweep_append_terminal(&words, report);
    if (!directory || sweep_write(&words, document, report, directory, error))
        return result_new(document, &words, true);
    json_decref(document);
    text_clear(&words.text);
    return NULL;
}

static drlqr_result *carry_out(const sweep_plan *plan, const invocation *call, drlqr_error *error) {
    const bool wants_thresholds = option_flag(call, "thresholds");
    const double for_rows =
        sweep_costly_rows(&plan->axis, &plan->request) *
        (audit_request_is_slow(&plan->request) ? SLOW_ROW_SECONDS : ROW_SECONDS);
    const double in_all = for_rows + (wants_thresholds ? THRESHOLD_SECONDS : 0);
    const budget limits = budget_start(call->settings, in_all);
    const budget share = budget_share(&limits, for_rows / in_all);
    thresholds found;
    sweep_report report = {.instance = call->instances[0],
                           .axis = &plan->axis,
                           .thresholds = wants_thresholds ? &found : NULL};
    sweep_run(&plan->axis, plan->instances, &plan->request, sweep_report_add, &report, &share);
    if (wants_thresholds)
        thresholds_find(&found, call->instances[0], &limits, plan->request.precision);
    drlqr_result *result = present(&report, call, error);
    sweep_report_clear(&report);
    return result;
}

static drlqr_result *run_sweep(const invocation *call, drlqr_error *error) {
    sweep_plan plan = {.request.precision = option_count(call, "precision", DEFAULT_PRECISION)};
    target_init(&plan.request.goal);
    drlqr_result *result = read_plan(&plan, call, error) ? carry_out(&plan, call, error) : NULL;
    plan_clear(&plan);
    return result;
}

static const drlqr_option_info sweep_options[] = {
    {"over", "NAME=VALUES",
     "vary epsilon, delta, width or a constant over a,b,c or a:b:count[:log]", .kind = DRLQR_TEXT},
    {"thresholds", NULL, "find the width of Theta at which each hypothesis starts to fail",
     .kind = DRLQR_FLAG},
    {"out", "DIR", "also write CSV, LaTeX tables, and plots as SVG and pgfplots",
     .kind = DRLQR_TEXT},
    {"epsilon", "E", "the gap to the optimal cost to reach (default 1% of J0)", .kind = DRLQR_TEXT},
    {"delta", "D", "the probability of failure allowed (default 0.05)", .kind = DRLQR_TEXT},
    {"method", "printed|repaired|certified|validated", "also prescribe by this method",
     .kind = DRLQR_TEXT},
    {"precondition", NULL, "with --method, as in prescribe", .kind = DRLQR_FLAG},
    {"global", NULL, "with --method, as in prescribe", .kind = DRLQR_FLAG},
    {"confidence", "C", "of the validated method (default 0.99)", .kind = DRLQR_POSITIVE},
    {"precision", "BITS", "bits of ball arithmetic (default 64)", .kind = DRLQR_COUNT,
     .least = DRLQR_LEAST_PRECISION, .most = DRLQR_MOST_PRECISION},
    {0},
};

const command command_sweep = {
    .info = {"sweep", "FILE",
             "Show how the audit moves with one setting, or how narrow Theta must be.",
             DRLQR_ONE_INSTANCE},
    .options = sweep_options,
    .run = run_sweep,
};
