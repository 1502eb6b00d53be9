#include "api/advice.h"
#include "api/command.h"
#include "api/result.h"
#include "api/start.h"
#include "reports/advice.h"
#include "src/base/error.h"
#include "src/base/shares.h"
#include "verify/jobs/certificate.h"

static const double DEFAULT_TIME_LIMIT = 600;

/* Without a certified prescription there is nothing to save, and the report says so. */
static bool save_proof(terminal *report, json_t *document, const advice *given, const char *path,
                       drlqr_error *error) {
    const json_t *certificate = given->certified.certificate;
    if (certificate && !certificate_save(certificate, path, error))
        return false;
    json_object_set_new(document, "certificate", certificate ? json_user_text(path) : json_null());
    terminal_newline(report);
    if (certificate)
        terminal_paragraph(
            report, TONE_PLAIN, 0,
            "The proof of the certified prescription is in %s; 'recheck' verifies it.", path);
    else
        terminal_paragraph(report, TONE_UNSURE, 0,
                           "There is no certified prescription, so %s was not written.", path);
    return true;
}

static drlqr_result *present(const advice *given, const drlqr_instance *instance,
                             const invocation *call, drlqr_error *error) {
    const char *out = option_text(call, "out");
    terminal report = result_terminal(call->settings);
    json_t *document = advice_json(given, instance);
    advice_append_terminal(&report, given, instance);
    if (!out || save_proof(&report, document, given, out, error))
        return result_new(document, &report, !out || given->certified.certificate);
    json_decref(document);
    text_clear(&report.text);
    return NULL;
}

static bool read_certificate_request(advice_request *request, const invocation *call,
                                     drlqr_error *error) {
    const char *out = option_text(call, "out");
    request->certificate = out != NULL;
    if (out && !request->wanted[METHOD_CERTIFIED])
        return fail(error, "only the certified method has a proof to save: leave out 'out', or ask "
                           "for that method");
    return !out || certificate_can_save(out, error);
}

static drlqr_result *prescribe(const invocation *call, const target *goal,
                               const advice_request *request, const budget *limits,
                               drlqr_error *error) {
    drlqr_instance *instance = call->instances[0];
    const bool *wanted = request->wanted;
    const bool by_theorem =
        !request->precondition && (wanted[METHOD_PRINTED] || wanted[METHOD_REPAIRED]);
    budget part = budget_share(limits, SHARE_START);
    ensure_starting_gain(instance, &part);
    theorem applied;
    theorem_init(&applied);
    part = budget_share(limits, wanted[METHOD_VALIDATED] ? SHARE_PRESCRIBE_THEOREM : 1);
    if (by_theorem)
        theorem_apply(&applied, instance, goal, &part, DEFAULT_PRECISION);
    advice given;
    advise(&given, instance, goal, by_theorem ? &applied : NULL, request, limits);
    drlqr_result *result = present(&given, instance, call, error);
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
        read_certificate_request(&request, call, error) &&
        target_read(&goal, option_text(call, "epsilon"), option_text(call, "delta"), error)) {
        const budget limits = budget_start(call->settings, DEFAULT_TIME_LIMIT);
        result = prescribe(call, &goal, &request, &limits, error);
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
    {"out", "CERT", "save the proof of the certified prescription, for recheck",
     .kind = DRLQR_TEXT},
    {0},
};

const command command_prescribe = {
    .info = {"prescribe", "FILE", "Give the step size, step count and batch size to run.",
             DRLQR_ONE_INSTANCE},
    .options = prescribe_options,
    .run = run_prescribe,
    .always_strict = true,
};
