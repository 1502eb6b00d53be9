#include "cli/command.h"

#include <stdio.h>

#include "cli/interrupt.h"

int finish(invocation *call, drlqr_result *result, bool strict) {
    if (!result)
        return EXIT_BAD_INPUT;
    if (call->settings.progress)
        call->settings.progress(call->settings.progress_context, NULL, 1);
    fputs(option_flag(call, "json") ? drlqr_result_json(result) : drlqr_result_text(result),
          stdout);
    const bool passed = drlqr_result_passed(result);
    drlqr_result_free(result);
    return strict && !passed ? EXIT_NOT_PASSED : EXIT_RAN;
}

drlqr_instance *read_operand(invocation *call, int index) {
    interrupt_at_once(true);
    drlqr_instance *instance = drlqr_instance_read(call->operands[index], call->overrides,
                                                   call->override_count, &call->error);
    interrupt_at_once(false);
    return instance;
}
