#include "verify/jobs/recheck.h"
#include "api/command.h"
#include "api/result.h"
#include "reports/certify.h"
#include "src/base/error.h"

static const double RECHECK_SECONDS = 1200;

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
    terminal report = result_terminal(call->settings);
    recheck_append_terminal(&report, &checked);
    drlqr_result *result = result_new(recheck_json(&checked), &report, checked.accepted);
    certificate_findings_clear(&checked);
    return result;
}

const command command_recheck = {
    .info = {"recheck", "CERT", "Check a saved certificate, without searching", DRLQR_ONE_WORD},
    .run = run_recheck,
    .always_strict = true,
};
