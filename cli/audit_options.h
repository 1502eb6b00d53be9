/* The options that `audit` and `tables` share. */
#ifndef DRLQR_CLI_AUDIT_OPTIONS_H
#define DRLQR_CLI_AUDIT_OPTIONS_H

#include "cli/command.h"
#include "drlqr/audit.h"

// clang-format off
#define AUDIT_OPTIONS                                                                              \
    {"epsilon", "E", "the gap to the optimal cost to reach (default 1% of J0)", false},            \
    {"delta", "D", "the probability of failure allowed (default 0.05)", false},                    \
    {"precision", "BITS", "bits of ball arithmetic (default 64)", false},                          \
    {"full", NULL, "add the slower certified and validated results", false},                       \
    {"strict", NULL, "exit with 1 on a hypothesis not proved or a violated check", false}
// clang-format on

static inline bool read_audit_options(drlqr_audit_options *options, invocation *call) {
    int64_t precision = 0;
    if (!option_count(&precision, call, "precision", DRLQR_LEAST_PRECISION, DRLQR_MOST_PRECISION))
        return false;
    *options = (drlqr_audit_options){.epsilon = option_text(call, "epsilon"),
                                     .delta = option_text(call, "delta"),
                                     .precision = (int)precision,
                                     .full = option_flag(call, "full")};
    return true;
}

#endif
