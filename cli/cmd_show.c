#include "cli/command.h"
#include "drlqr/instance.h"

static int run_show(invocation *call) {
    drlqr_instance *instance = read_operand(call, 0);
    drlqr_result *result = instance ? drlqr_show(instance, &call->settings, &call->error) : NULL;
    drlqr_instance_free(instance);
    return finish(call, result, false);
}

const command command_show = {"show", "FILE", "Print an instance as it was understood.",
                              (const option[]){{0}}, run_show};
