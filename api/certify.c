#include "drlqr/certify.h"

#include "api/result.h"
#include "reports/certify.h"
#include "src/base/cluster.h"
#include "src/base/error.h"
#include "src/base/output.h"
#include "verify/jobs/certificate.h"
#include "verify/jobs/recheck.h"
#include "verify/jobs/target.h"
#include "verify/search/gain/start.h"

static const double CERTIFY_SECONDS = 600, RECHECK_SECONDS = 1200;

static bool read_request(certify_request *request, const drlqr_certify_options *options,
                         drlqr_error *error) {
    if (options->epsilon && !options->global)
        return fail(error, "epsilon is the width of the global bracket: ask for 'global' too");
    target goal;
    target_init(&goal);
    const bool read = target_read(&goal, options->epsilon, NULL, error);
    *request = (certify_request){options->global, target_double(goal.epsilon)};
    target_clear(&goal);
    return read;
}

/* Only the first rank writes, and all must give up together. */
static bool on_all_ranks(bool succeeded, drlqr_error *error) {
    return !cluster_any(!succeeded) ||
           (succeeded && fail(error, "the first rank could not write the certificate"));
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

drlqr_result *drlqr_certify(drlqr_instance *instance, const drlqr_certify_options *options,
                            const drlqr_settings *settings, drlqr_error *error) {
    const drlqr_certify_options asked = options ? *options : (drlqr_certify_options){0};
    certify_request request;
    if (!read_request(&request, &asked, error) ||
        (asked.gain && !instance_read_gain(instance, asked.gain, error)) ||
        !on_all_ranks(!asked.out || cluster_rank() > 0 || can_write(asked.out, error), error))
        return NULL;
    const budget limits = budget_start(settings, CERTIFY_SECONDS);
    const budget part = budget_share(&limits, 0.3);
    ensure_starting_gain(instance, &part);
    certification proved;
    certify_gain(&proved, instance, &request, &limits);
    drlqr_result *result = NULL;
    if (on_all_ranks(!asked.out || save(asked.out, &proved, instance, error), error)) {
        terminal report = result_terminal(settings);
        certify_append_terminal(&report, &proved, instance, asked.out);
        result = result_new(certify_json(&proved, instance), &report, true);
    }
    certification_clear(&proved);
    return result;
}

drlqr_result *drlqr_recheck(const char *path, const drlqr_settings *settings, drlqr_error *error) {
    const budget limits = budget_start(settings, RECHECK_SECONDS);
    certificate_findings checked;
    if (!recheck_file(&checked, path, &limits, error))
        return NULL;
    terminal report = result_terminal(settings);
    recheck_append_terminal(&report, &checked);
    drlqr_result *result = result_new(recheck_json(&checked), &report, checked.accepted);
    certificate_findings_clear(&checked);
    return result;
}
