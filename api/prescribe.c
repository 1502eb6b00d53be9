#include "api/advice.h"
#include "api/command.h"
#include "api/result.h"
#include "api/start.h"
#include "reports/advice.h"

static const double DEFAULT_TIME_LIMIT = 600;
static const double START_SHARE = 0.3, THEOREM_SHARE = 0.2; /* of the time that is left */

static drlqr_result *prescribe(drlqr_instance *instance, const target *goal,
                               const advice_request *request, const drlqr_settings *settings,
                               const budget *limits) {
    const bool *wanted = request->wanted;
    const bool by_theorem =
        !request->precondition && (wanted[METHOD_PRINTED] || wanted[METHOD_REPAIRED]);
    budget part = budget_share(limits, START_SHARE);
    ensure_starting_gain(instance, &part);
    theorem applied;
    theorem_init(&applied);
    part = budget_share(limits, wanted[METHOD_VALIDATED] ? THEOREM_SHARE : 1);
    if (by_theorem)
        theorem_apply(&applied, instance, goal, &part, DEFAULT_PRECISION);
    advice given;
    advise(&given, instance, goal, by_theorem ? &applied : NULL, request, limits);
    terminal report = result_terminal(settings);
    advice_append_terminal(&report, &given, instance);
    drlqr_result *result = result_new(advice_json(&given, instance), &report, true);
    advice_clear(&given);
    theorem_clear(&applied);
    return result;
}

static drlqr_result *run_prescribe(const invocation *call, drlqr_error *error) {
    advice_request request;
    target goal;
    target_init(&goal);
    drlqr_result *result = NULL;
    if (read_advice_request(&request, call, error) &&
        target_read(&goal, option_text(call, "epsilon"), option_text(call, "delta"), error)) {
        const budget limits = budget_start(call->settings, DEFAULT_TIME_LIMIT);
        result = prescribe(call->instances[0], &goal, &request, call->settings, &limits);
    }
    target_clear(&goal);
    return result;
}

static const drlqr_option_info prescribe_options[] = {
    {"epsilon", "E", "the gap to the optimum to reach (default: 1% of J0)", .kind = DRLQR_TEXT},
    {"delta", "D", "the probability of failing to (default 0.05)", .kind = DRLQR_TEXT},
    {"method", "printed|repaired|certified|validated", "default: all, and which to use",
     .kind = DRLQR_TEXT},
    {"precondition", NULL, "for the update K - eta left g right, which needs far fewer gradients",
     .kind = DRLQR_FLAG},
    {"confidence", "C", "of the validated method (default 0.99)", .kind = DRLQR_POSITIVE},
    {"global", NULL, "take the time to measure the gap from the proved global optimum",
     .kind = DRLQR_FLAG},
    {0},
};

const command command_prescribe = {
    .info = {"prescribe", "FILE", "Give the step size, step count and batch size to run.",
             DRLQR_ONE_INSTANCE},
    .options = prescribe_options,
    .run = run_prescribe,
};
