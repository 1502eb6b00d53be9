#include "cli/command.h"
#include "drlqr/instance.h"

static int run_init(invocation *call) {
    return finish(call, drlqr_init(call->operands[0], &call->settings, &call->error), false);
}

const command command_init = {"init", "NAME", "Write a commented starter instance, NAME.yaml.",
                              (const option[]){{0}}, run_init};
