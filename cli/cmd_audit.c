#include "cli/audit_options.h"

static const option options[] = {
    AUDIT_OPTIONS,
    {"report", "DIR", "also write a LaTeX report with figures, and its PDF", false},
    {0},
};

static int run(invocation *call) {
    drlqr_audit_options chosen;
    drlqr_instance *instance = read_audit_options(&chosen, call) ? read_operand(call, 0) : NULL;
    if (!instance)
        return EXIT_BAD_INPUT;
    const char *directory = option_text(call, "report");
    drlqr_result *result =
        directory ? drlqr_audit_report(instance, directory, &chosen, &call->settings, &call->error)
                  : drlqr_audit(instance, &chosen, &call->settings, &call->error);
    drlqr_instance_free(instance);
    return finish(call, result, option_flag(call, "strict"));
}

const command command_audit = {
    "audit", "FILE", "Does Theorem 2 apply, are its bounds right, and what does it prescribe?",
    options, run};
