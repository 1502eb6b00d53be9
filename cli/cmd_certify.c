#include "cli/command.h"
#include "drlqr/certify.h"

static int run(invocation *call) {
    drlqr_instance *instance = read_operand(call, 0);
    if (!instance)
        return EXIT_BAD_INPUT;
    const drlqr_certify_options options = {.gain = option_text(call, "gain"),
                                           .global = option_flag(call, "global"),
                                           .epsilon = option_text(call, "epsilon"),
                                           .out = option_text(call, "out")};
    drlqr_result *result = drlqr_certify(instance, &options, &call->settings, &call->error);
    drlqr_instance_free(instance);
    return finish(call, result, false);
}

static const option options[] = {
    {"gain", "MATRIX", "the gain, as K0 may be written, or a matrix file (default: K0)", false},
    {"global", NULL, "bracket the global optimum by branch and bound", false},
    {"epsilon", "E", "with --global: stop at this width (default: 1e-4 of the cost)", false},
    {"out", "CERT", "save a certificate for recheck", false},
    {0},
};

const command command_certify = {
    "certify", "FILE", "Prove stability, cost, curvature and optimality of one gain", options, run};
