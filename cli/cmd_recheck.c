#include "cli/command.h"

#include <stdio.h>

#include "drlqr/certify.h"

static int run(invocation *call) {
    if (call->override_count > 0) {
        snprintf(call->error.message, sizeof call->error.message,
                 "a certificate holds its own instance, which --set cannot change");
        return EXIT_BAD_INPUT;
    }
    return finish(call, drlqr_recheck(call->operands[0], &call->settings, &call->error), true);
}

static const option options[] = {{0}};

const command command_recheck = {"recheck", "CERT", "Check a saved certificate, without searching",
                                 options, run};
