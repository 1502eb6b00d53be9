#include "drlqr/claims.h"

#include "api/command.h"
#include "api/result.h"
#include "reports/claims/claims.h"
#include "src/base/error.h"

enum { DEFAULT_SECONDS = 60 };

static bool check_options(const drlqr_claims_options *options, drlqr_error *error) {
    if (options->formula && !options->bound)
        return fail(error, "--formula needs --bound, to say which bound it stands for");
    if (options->bound && !options->formula)
        return fail(error, "--bound needs --formula; for the paper's own formula, use --claim");
    if (options->bound && options->claim)
        return fail(error, "give either --claim or --bound, not both");
    return true;
}

static drlqr_result *render(const ledger *book, const drlqr_claims_options *options,
                            const drlqr_settings *settings) {
    terminal report = result_terminal(settings);
    if (options->formula)
        claims_show_formula(&report, book);
    else if (options->claim)
        claims_show_entry(&report, book);
    else
        claims_show_ledger(&report, book);
    if (options->directory)
        claims_show_files(&report, options->directory);
    return result_new(options->formula ? claims_formula_json(book) : claims_ledger_json(book),
                      &report, true);
}

static drlqr_result *run_claims(const invocation *call, drlqr_error *error) {
    const drlqr_claims_options chosen = {.claim = option_text(call, "claim"),
                                         .bound = option_text(call, "bound"),
                                         .formula = option_text(call, "formula"),
                                         .directory = option_text(call, "out")};
    if (!check_options(&chosen, error))
        return NULL;
    const budget limits = budget_start(call->settings, DEFAULT_SECONDS);
    ledger book;
    const bool built =
        chosen.formula ? ledger_build_formula(&book, chosen.bound, chosen.formula, &limits, error)
                       : ledger_build(&book, chosen.claim, &limits, error);
    const bool done = built && (!chosen.directory || claims_write(&book, chosen.directory, error));
    drlqr_result *result = done ? render(&book, &chosen, call->settings) : NULL;
    ledger_clear(&book);
    return result;
}

static const drlqr_option_info claims_options[] = {
    {"claim", "ID", "show all the evidence on one claim", .kind = DRLQR_TEXT},
    {"bound", "ID", "smoothness, radius, cost_lipschitz or gradient_lipschitz", .kind = DRLQR_TEXT},
    {"formula", "EXPR", "your own formula for that bound", .kind = DRLQR_TEXT},
    {"out", "DIR", "write the ledger as LaTeX, and the counterexamples as instance files",
     .kind = DRLQR_TEXT},
    {0},
};

const command command_claims = {
    .info = {"claims", "", "Prove or refute the paper's claims, or your own formula for a bound",
             DRLQR_NO_OPERAND},
    .options = claims_options,
    .run = run_claims,
};
