#include "reports/certify.h"
#include "api/command.h"
#include "api/ranks.h"
#include "api/result.h"
#include "api/start.h"
#include "src/base/cluster.h"
#include "src/base/error.h"
#include "src/base/output.h"
#include "verify/jobs/certificate.h"
#include "verify/jobs/target.h"

static const double CERTIFY_SECONDS = 600;

static bool read_request(certify_request *request, const invocation *call, drlqr_error *error) {
    const char *epsilon = option_text(call, "epsilon");
    const bool global = option_flag(call, "global");
    if (epsilon && !global)
        return fail(error, "epsilon is the width of the global bracket: ask for 'global' too");
    target goal;
    target_init(&goal);
    const bool read = target_read(&goal, epsilon, NULL, error);
    *request = (certify_request){global, target_double(goal.epsilon)};
    target_clear(&goal);
    return read;
}

/* Finds out before the long work whether the file can be made. */
static bool can_write(const char *path, drlqr_error *error) {
    output_file file;
    const bool opened = output_open(&file, path, error);
    if (opened)
        output_discard(&file);
    return opened;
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
        !all_ranks_succeed(!out || cluster_rank() > 0 || can_write(out, error), error))
        return NULL;
    const budget limits = budget_start(call->settings, CERTIFY_SECONDS);
    const budget part = budget_share(&limits, 0.3);
    ensure_starting_gain(instance, &part);
    certification proved;
    certify_gain(&proved, instance, &request, &limits);
    drlqr_result *result = NULL;
    if (all_ranks_succeed(!out || save(out, &proved, instance, error), error)) {
        terminal report = result_terminal(call->settings);
        certify_append_terminal(&report, &proved, instance, out);
        result = result_new(certify_json(&proved, instance), &report, true);
    }
    certification_clear(&proved);
    return result;
}

static const drlqr_option_info certify_options[] = {
    {"gain", "MATRIX", "the gain, as K0 may be written, or a matrix file (default: K0)",
     .kind = DRLQR_TEXT},
    {"global", NULL, "bracket the global optimum by branch and bound", .kind = DRLQR_FLAG},
    {"epsilon", "E", "with --global: stop at this width (default: 1e-4 of the cost)",
     .kind = DRLQR_TEXT},
    {"out", "CERT", "save a certificate for recheck", .kind = DRLQR_TEXT},
    {0},
};

const command command_certify = {
    .info = {"certify", "FILE", "Prove stability, cost, curvature and optimality of one gain",
             DRLQR_ONE_INSTANCE},
    .options = certify_options,
    .run = run_certify,
    .collective = true,
};
