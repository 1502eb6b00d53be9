#include "verify/jobs/recheck.h"
#include "api/command.h"
#include "api/result.h"
#include "reports/certify.h"
#include "src/base/error.h"
#include "verify/jobs/certificate.h"

static const double RECHECK_SECONDS = 1200;

static drlqr_result *result_of(const certificate_findings *checked, const invocation *call) {
    const bool passed =
        checked->accepted && (!option_flag(call, "strict") || checked->stable == VERDICT_PROVED);
    terminal report = result_terminal(call->settings);
    recheck_append_terminal(&report, checked);
    return result_new(recheck_json(checked), &report, passed);
}

static drlqr_result *run_recheck(const invocation *call, drlqr_error *error) {
    if (option_flag(call, "set")) {
        error_set(error, NULL, 0,
                  "a certificate holds its own instance, which --set cannot change");
        return NULL;
    }
    const budget limits = budget_start(call->settings, RECHECK_SECONDS);
    certificate_findings checked;
    if (!recheck_file(&checked, call->word, &limits, error))
        return NULL;
    const char *out = option_text(call, "out");
    const bool saved = !out || !checked.accepted || certificate_save(checked.document, out, error);
    drlqr_result *result = saved ? result_of(&checked, call) : NULL;
    certificate_findings_clear(&checked);
    return result;
}

static const drlqr_option_info recheck_options[] = {
    {"strict", NULL, "exit with 1 unless the gain is proved to stabilize", .kind = DRLQR_FLAG},
    {"out", "NEW", "if it is accepted, save it in the present version, for drlqr-check",
     .kind = DRLQR_TEXT},
    {0},
};

const command command_recheck = {
    .info = {"recheck", "CERT", "Check a saved certificate, without searching", DRLQR_ONE_WORD},
    .options = recheck_options,
    .run = run_recheck,
    .always_strict = true,
};
