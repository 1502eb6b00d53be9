#include "drlqr/prescribe.h"

#include <string.h>

#include "api/result.h"
#include "reports/advice.h"
#include "src/base/error.h"
#include "verify/search/gain/start.h"

static const double DEFAULT_TIME_LIMIT = 600;
static const double START_SHARE = 0.3, THEOREM_SHARE = 0.2; /* of the time that is left */

static bool read_request(advice_request *request, const drlqr_prescribe_options *options,
                         drlqr_error *error) {
    *request = (advice_request){.confidence = options->confidence, .global = options->global};
    bool known = false;
    for (method which = 0; which < METHOD_COUNT; which++) {
        request->wanted[which] =
            !options->method || strcmp(options->method, method_name(which)) == 0;
        known |= request->wanted[which];
    }
    if (!known)
        return fail(error, "the method is printed, repaired, certified or validated, not '%s'",
                    options->method);
    if (!(options->confidence >= 0 && options->confidence < 1))
        return fail(error, "the confidence must lie in (0, 1), not %g", options->confidence);
    return true;
}

static drlqr_result *prescribe(drlqr_instance *instance, const target *goal,
                               const advice_request *request, const drlqr_settings *settings,
                               const budget *limits) {
    const bool *wanted = request->wanted;
    const bool by_theorem = wanted[METHOD_PRINTED] || wanted[METHOD_REPAIRED];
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

drlqr_result *drlqr_prescribe(drlqr_instance *instance, const drlqr_prescribe_options *options,
                              const drlqr_settings *settings, drlqr_error *error) {
    const drlqr_prescribe_options chosen = options ? *options : (drlqr_prescribe_options){0};
    advice_request request;
    target goal;
    target_init(&goal);
    drlqr_result *result = NULL;
    if (read_request(&request, &chosen, error) &&
        target_read(&goal, chosen.epsilon, chosen.delta, error)) {
        const budget limits = budget_start(settings, DEFAULT_TIME_LIMIT);
        result = prescribe(instance, &goal, &request, settings, &limits);
    }
    target_clear(&goal);
    return result;
}
