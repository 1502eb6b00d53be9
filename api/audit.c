#include "drlqr/audit.h"

#include "api/result.h"
#include "reports/audit.h"
#include "reports/pdf.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/output.h"

enum { DEFAULT_SECONDS = 60, DEFAULT_FULL_SECONDS = 600 };

/* Makes the directory, unless it is NULL, so that a bad one fails before the work and not after.
 * The caller clears the request's goal, whatever the outcome. */
static bool prepare(audit_request *request, const drlqr_audit_options *options,
                    const char *directory, drlqr_error *error) {
    const drlqr_audit_options chosen = options ? *options : (drlqr_audit_options){0};
    *request = (audit_request){.precision = chosen.precision ? chosen.precision : DEFAULT_PRECISION,
                               .full = chosen.full,
                               .with_grid = directory != NULL};
    target_init(&request->goal);
    if (request->precision < DRLQR_LEAST_PRECISION || request->precision > DRLQR_MOST_PRECISION)
        return fail(error, "the precision must be from %d to %d bits, not %d",
                    DRLQR_LEAST_PRECISION, DRLQR_MOST_PRECISION, chosen.precision);
    return target_read(&request->goal, chosen.epsilon, chosen.delta, error) &&
           (!directory || output_directory(directory, error));
}

static budget start_clock(const audit_request *request, const drlqr_settings *settings) {
    return budget_start(settings, request->full ? DEFAULT_FULL_SECONDS : DEFAULT_SECONDS);
}

static drlqr_result *present_audit(const audit *found, const char *directory,
                                   const drlqr_settings *settings, const budget *limits) {
    json_t *document = json_document("audit");
    terminal words = result_terminal(settings);
    audit_add_json(document, found);
    audit_append_terminal(&words, found);
    if (directory)
        audit_announce_report(&words, document, directory,
                              pdf_compile(directory, "report", limits));
    return result_new(document, &words, audit_passed(found));
}

drlqr_result *drlqr_audit_report(drlqr_instance *instance, const char *directory,
                                 const drlqr_audit_options *options, const drlqr_settings *settings,
                                 drlqr_error *error) {
    audit_request request;
    drlqr_result *result = NULL;
    if (prepare(&request, options, directory, error)) {
        const budget limits = start_clock(&request, settings);
        audit *found = allocate(1, sizeof *found);
        request.with_profiles = directory != NULL;
        audit_run(found, instance, &request, &limits);
        if (!directory || audit_write_report(found, directory, error))
            result = present_audit(found, directory, settings, &limits);
        audit_clear(found);
        free(found);
    }
    target_clear(&request.goal);
    return result;
}

drlqr_result *drlqr_audit(drlqr_instance *instance, const drlqr_audit_options *options,
                          const drlqr_settings *settings, drlqr_error *error) {
    return drlqr_audit_report(instance, NULL, options, settings, error);
}

static drlqr_result *present_tables(const audit *found, int count, const char *directory,
                                    const drlqr_settings *settings, drlqr_error *error) {
    json_t *files = json_array();
    if (!audit_write_tables(files, found, count, directory, error)) {
        json_decref(files);
        return NULL;
    }
    json_t *document = json_document("tables"), *audits = json_array();
    bool passed = true;
    for (int i = 0; i < count; i++) {
        json_t *each = json_object();
        audit_add_json(each, &found[i]);
        json_array_append_new(audits, each);
        passed &= audit_passed(&found[i]);
    }
    json_object_set_new(document, "directory", json_user_text(directory));
    json_object_set_new(document, "files", files);
    json_object_set_new(document, "audits", audits);
    terminal words = result_terminal(settings);
    audit_announce_tables(&words, found, count, directory);
    return result_new(document, &words, passed);
}

drlqr_result *drlqr_tables(drlqr_instance *const *instances, int count, const char *directory,
                           const drlqr_audit_options *options, const drlqr_settings *settings,
                           drlqr_error *error) {
    if (count < 1 || !directory) {
        error_set(error, NULL, 0, "tables need at least one instance, and a directory");
        return NULL;
    }
    audit_request request;
    drlqr_result *result = NULL;
    if (prepare(&request, options, directory, error)) {
        const budget limits = start_clock(&request, settings);
        audit *found = allocate(count, sizeof *found);
        for (int i = 0; i < count; i++) {
            /* Most audits end early, so each may take up to twice its even share. */
            const budget share = budget_share(&limits, 2.0 / (count - i + 1));
            audit_run(&found[i], instances[i], &request, &share);
        }
        result = present_tables(found, count, directory, settings, error);
        for (int i = 0; i < count; i++)
            audit_clear(&found[i]);
        free(found);
    }
    target_clear(&request.goal);
    return result;
}
