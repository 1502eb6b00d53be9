/* `certify` and `design`, which prove the same of a given gain and of the best one. */
#include <string.h>

#include "api/command.h"
#include "api/ranks.h"
#include "api/result.h"
#include "api/start.h"
#include "reports/certify.h"
#include "reports/gain_file.h"
#include "src/base/cluster.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/jobs/certificate.h"
#include "verify/jobs/target.h"

/* Branch and bound can use any time, and so can a margin whose ends will not meet. */
static const double CERTIFY_SECONDS = 600, DESIGN_SECONDS = 110, MARGIN_SECONDS = 170;

static budget start_budget(const invocation *call, const certify_request *request, double usual) {
    return budget_start(call->settings, request->global   ? CERTIFY_SECONDS
                                        : request->margin ? MARGIN_SECONDS
                                                          : usual);
}

static bool read_request(certify_request *request, const invocation *call, drlqr_error *error) {
    const char *epsilon = option_text(call, "epsilon");
    const bool global = option_flag(call, "global");
    if (epsilon && !global)
        return fail(error, "epsilon is the width of the global bracket: ask for 'global' too");
    target goal;
    target_init(&goal);
    const bool read = target_read(&goal, epsilon, NULL, error);
    *request = (certify_request){global, target_double(goal.epsilon), option_flag(call, "margin")};
    target_clear(&goal);
    return read;
}

static bool save(const char *path, const certification *proved, const drlqr_instance *instance,
                 drlqr_error *error) {
    json_t *certificate = certificate_of(proved, instance);
    const bool saved = cluster_rank() > 0 || certificate_save(certificate, path, error);
    json_decref(certificate);
    return saved;
}

static drlqr_result *run_certify(const invocation *call, drlqr_error *error) {
    drlqr_instance *instance = call->instances[0];
    const char *gain = option_text(call, "gain"), *out = option_text(call, "out");
    certify_request request;
    if (!read_request(&request, call, error) ||
        (gain && !instance_read_gain(instance, gain, error)) ||
        !all_ranks_succeed(!out || cluster_rank() > 0 || certificate_can_save(out, error), error))
        return NULL;
    const budget limits = start_budget(call, &request, CERTIFY_SECONDS);
    const budget part = budget_share(&limits, SHARE_START);
    ensure_starting_gain(instance, &part);
    certification proved;
    certify_gain(&proved, instance, &request, &limits);
    drlqr_result *result = NULL;
    if (all_ranks_succeed(!out || save(out, &proved, instance, error), error)) {
        terminal report = result_terminal(call->settings);
        certify_append_terminal(&report, &proved, instance, out);
        result = result_new(certify_json("certify", &proved, instance), &report,
                            !option_flag(call, "strict") || proved.status.stable == VERDICT_PROVED);
    }
    certification_clear(&proved);
    return result;
}

static bool can_write_design(const char *out, const char *certificate, drlqr_error *error) {
    if (out && certificate && strcmp(out, certificate) == 0)
        return fail_at(error, out, 0, "the gain and the certificate need a file each");
    return (!out || gain_file_check(out, error)) &&
           (!certificate || certificate_can_save(certificate, error));
}

static bool save_gain(const char *path, const drlqr_instance *designed, drlqr_error *error) {
    double *gain = doubles_new(instance_gain_size(designed));
    instance_doubles(gain, designed, designed->gain, instance_gain_size(designed));
    const bool saved =
        cluster_rank() > 0 || gain_file_write(path, gain, designed->nu, designed->nx, error);
    free(gain);
    return saved;
}

static drlqr_result *run_design(const invocation *call, drlqr_error *error) {
    const char *out = option_text(call, "out"), *certificate = option_text(call, "certificate");
    certify_request request;
    if (!read_request(&request, call, error) ||
        !all_ranks_succeed(cluster_rank() > 0 || can_write_design(out, certificate, error), error))
        return NULL;
    const budget limits = start_budget(call, &request, DESIGN_SECONDS);
    certification proved;
    drlqr_instance *designed = design_gain(&proved, call->instances[0], &request, &limits);
    const bool stable = proved.status.stable == VERDICT_PROVED;
    drlqr_result *result = NULL;
    if (all_ranks_succeed((!out || !stable || save_gain(out, designed, error)) &&
                              (!certificate || save(certificate, &proved, designed, error)),
                          error)) {
        terminal report = result_terminal(call->settings);
        design_append_terminal(&report, &proved, designed, out, certificate);
        result = result_new(certify_json("design", &proved, designed), &report, stable);
    }
    certification_clear(&proved);
    drlqr_instance_free(designed);
    return result;
}

// clang-format off
#define PROOF_OPTIONS                                                                              \
    {"margin", NULL, "bracket how far the uncertainty can widen before the gain fails",            \
     .kind = DRLQR_FLAG},                                                                          \
    {"global", NULL, "bracket the global optimum by branch and bound", .kind = DRLQR_FLAG},        \
    {"epsilon", "E", "with --global: stop at this width (default: 1e-4 of the cost)",              \
     .kind = DRLQR_TEXT}
// clang-format on

static const drlqr_option_info certify_options[] = {
    {"gain", "MATRIX", "the gain, as K0 may be written, or a matrix file (default: K0)",
     .kind = DRLQR_TEXT},
    PROOF_OPTIONS,
    {"out", "CERT", "save a certificate for recheck", .kind = DRLQR_TEXT},
    {"strict", NULL, "exit with 1 unless stability is proved", .kind = DRLQR_FLAG},
    {0},
};

static const drlqr_option_info design_options[] = {
    {"out", "GAIN", "save the gain, if proved stable, as .npy, .mat, .csv, .json or .h",
     .kind = DRLQR_TEXT},
    {"certificate", "CERT", "save a certificate for recheck", .kind = DRLQR_TEXT},
    PROOF_OPTIONS,
    {0},
};

const command command_certify = {
    .info = {"certify", "FILE", "Prove stability, cost, curvature and optimality of one gain",
             DRLQR_ONE_INSTANCE},
    .options = certify_options,
    .run = run_certify,
    .collective = true,
};

const command command_design = {
    .info = {"design", "FILE", "Find the best gain, prove it stable, and save it",
             DRLQR_ONE_INSTANCE},
    .options = design_options,
    .run = run_design,
    .always_strict = true,
    .collective = true,
};
