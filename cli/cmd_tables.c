#include <stdlib.h>

#include "cli/audit_options.h"

static const option options[] = {
    {"out", "DIR", "where to write the fragments and main.tex", true},
    AUDIT_OPTIONS,
    {0},
};

static int run(invocation *call) {
    drlqr_audit_options chosen;
    if (!read_audit_options(&chosen, call))
        return EXIT_BAD_INPUT;
    drlqr_instance **instances = calloc((size_t)call->operand_count, sizeof *instances);
    if (!instances)
        abort();
    int count = 0;
    while (count < call->operand_count && (instances[count] = read_operand(call, count)))
        count++;
    drlqr_result *result = NULL;
    if (count == call->operand_count)
        result = drlqr_tables(instances, count, option_text(call, "out"), &chosen, &call->settings,
                              &call->error);
    for (int i = 0; i < count; i++)
        drlqr_instance_free(instances[i]);
    free(instances);
    return finish(call, result, option_flag(call, "strict"));
}

const command command_tables = {"tables", "FILE...",
                                "Audit instances, and write LaTeX tables with a column for each.",
                                options, run};
