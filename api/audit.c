#include "drlqr/audit.h"

#include "api/command.h"
#include "api/result.h"
#include "api/start.h"
#include "reports/audit.h"
#include "reports/pdf.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/output.h"

enum { DEFAULT_SECONDS = 60, DEFAULT_FULL_SECONDS = 600 };

/* Makes the directory, unless it is NULL, so that a bad one fails before the work and not after.
 * The caller clears the request's goal, whatever the outcome. */
static bool prepare(audit_request *request, const invocation *call, const char *directory,
                    drlqr_error *error) {
    const bool full = option_flag(call, "full");
    *request =
        (audit_request){.precision = (int)option_count(call, "precision", DEFAULT_PRECISION),
                        .methods.wanted = {[METHOD_CERTIFIED] = full, [METHOD_VALIDATED] = full},
                        .with_grid = directory != NULL,
                        .with_preconditioned = full};
    target_init(&request->goal);
    return target_read(&request->goal, option_text(call, "epsilon"), option_text(call, "delta"),
                       error) &&
           (!directory || output_directory(directory, error));
}

static budget start_clock(const audit_request *request, const drlqr_settings *settings) {
    return budget_start(settings,
                        audit_request_is_slow(request) ? DEFAULT_FULL_SECONDS : DEFAULT_SECONDS);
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

static drlqr_result *run_audit(const invocation *call, drlqr_error *error) {
    const char *directory = option_text(call, "report");
    audit_request request;
    drlqr_result *result = NULL;
    if (prepare(&request, call, directory, error)) {
        const budget limits = start_clock(&request, call->settings);
        audit *found = allocate(1, sizeof *found);
        request.with_profiles = directory != NULL;
        audit_run(found, call->instances[0], &request, &limits);
        instance_adopt(call->instances[0], found->instance);
        if (!directory || audit_write_report(found, directory, error))
            result = present_audit(found, directory, call->settings, &limits);
        audit_clear(found);
        free(found);
    }
    target_clear(&request.goal);
    return result;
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

static drlqr_result *run_tables(const invocation *call, drlqr_error *error) {
    const char *directory = option_text(call, "out");
    const int count = call->instance_count;
    audit_request request;
    drlqr_result *result = NULL;
    if (prepare(&request, call, directory, error)) {
        const budget limits = start_clock(&request, call->settings);
        audit *found = allocate(count, sizeof *found);
        for (int i = 0; i < count; i++) {
            /* Most audits end early, so each may take up to twice its even share. */
            const budget share = budget_share(&limits, 2.0 / (count - i + 1));
            audit_run(&found[i], call->instances[i], &request, &share);
            instance_adopt(call->instances[i], found[i].instance);
        }
        result = present_tables(found, count, directory, call->settings, error);
        for (int i = 0; i < count; i++)
            audit_clear(&found[i]);
        free(found);
    }
    target_clear(&request.goal);
    return result;
}

// clang-format off
#define AUDIT_OPTIONS                                                                              \
    {"epsilon", "E", "the gap to the optimal cost to reach (default 1% of J0)",                    \
     .kind = DRLQR_TEXT},                                                                          \
    {"delta", "D", "the probability of failure allowed (default 0.05)", .kind = DRLQR_TEXT},       \
    {"precision", "BITS", "bits of ball arithmetic (default 64)", .kind = DRLQR_COUNT,             \
     .least = DRLQR_LEAST_PRECISION, .most = DRLQR_MOST_PRECISION},                                \
    {"full", NULL, "add certified and validated results, plain and preconditioned", .kind = DRLQR_FLAG},          \
    {"strict", NULL, "exit with 1 on a hypothesis not proved or a violated check",                 \
     .kind = DRLQR_FLAG}
// clang-format on

static const drlqr_option_info audit_options[] = {
    AUDIT_OPTIONS,
    {"report", "DIR", "also write a LaTeX report with figures, and its PDF", .kind = DRLQR_TEXT},
    {0},
};

const command command_audit = {
    .info = {"audit", "FILE",
             "Does Theorem 2 apply, are its bounds right, and what does it prescribe?",
             DRLQR_ONE_INSTANCE},
    .options = audit_options,
    .run = run_audit,
};

static const drlqr_option_info tables_options[] = {
    {"out", "DIR", "where to write the fragments and main.tex", .kind = DRLQR_TEXT,
     .required = true},
    AUDIT_OPTIONS,
    {0},
};

const command command_tables = {
    .info = {"tables", "FILE...", "Audit instances, and write LaTeX tables with a column for each.",
             DRLQR_INSTANCES},
    .options = tables_options,
    .run = run_tables,
};
