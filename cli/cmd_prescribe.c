#include "cli/command.h"
#include "drlqr/prescribe.h"

static int run(invocation *call) {
    drlqr_prescribe_options options = {.epsilon = option_text(call, "epsilon"),
                                       .delta = option_text(call, "delta"),
                                       .method = option_text(call, "method"),
                                       .global = option_flag(call, "global")};
    if (!option_positive(&options.confidence, call, "confidence"))
        return EXIT_BAD_INPUT;
    drlqr_instance *instance = read_operand(call, 0);
    if (!instance)
        return EXIT_BAD_INPUT;
    drlqr_result *result = drlqr_prescribe(instance, &options, &call->settings, &call->error);
    drlqr_instance_free(instance);
    return finish(call, result, false);
}

static const option options[] = {
    {"epsilon", "E", "the gap to the optimum to reach (default: 1% of J0)", false},
    {"delta", "D", "the probability of failing to (default 0.05)", false},
    {"method", "printed|repaired|certified|validated", "default: all, and which to use", false},
    {"confidence", "C", "of the validated method (default 0.99)", false},
    {"global", NULL, "take the time to measure the gap from the proved global optimum", false},
    {0},
};

const command command_prescribe = {
    "prescribe", "FILE", "Give the step size, step count and batch size to run.", options, run};
