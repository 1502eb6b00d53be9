#include "cli/command.h"
#include "drlqr/claims.h"

static const option options[] = {
    {"claim", "ID", "show all the evidence on one claim", false},
    {"bound", "ID", "smoothness, radius, cost_lipschitz or gradient_lipschitz", false},
    {"formula", "EXPR", "your own formula for that bound", false},
    {"out", "DIR", "write the ledger as LaTeX, and the counterexamples as instance files", false},
    {0},
};

static int run(invocation *call) {
    const drlqr_claims_options chosen = {.claim = option_text(call, "claim"),
                                         .bound = option_text(call, "bound"),
                                         .formula = option_text(call, "formula"),
                                         .directory = option_text(call, "out")};
    return finish(call, drlqr_claims(&chosen, &call->settings, &call->error), false);
}

const command command_claims = {
    "claims", "", "Prove or refute the paper's claims, or your own formula for a bound", options,
    run};
