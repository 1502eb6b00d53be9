/* The functions that take their options in a struct. Those structs cannot grow, so each field is
 * passed on by name. A field of zero leaves its option at the default. */
#include <inttypes.h>
#include <stdio.h>

#include "api/options.h"
#include "drlqr/drlqr.h"
#include "src/base/boundary.h"

/* Options being set. After one failure the rest are skipped. */
typedef struct {
    drlqr_options *options;
    drlqr_error *error;
    drlqr_status status;
} draft;

static draft begin(const char *command_name, drlqr_error *error) {
    draft call = {.error = error};
    call.status = drlqr_options_new(&call.options, command_name, error);
    return call;
}

static void put_text(draft *call, const char *name, const char *value) {
    if (call->status == DRLQR_OK && value)
        call->status = drlqr_options_set(call->options, name, value, call->error);
}

static void put_flag(draft *call, const char *name, bool on) {
    if (call->status == DRLQR_OK && on)
        call->status = drlqr_options_set(call->options, name, NULL, call->error);
}

static void put_number(draft *call, const char *name, double value) {
    WITHIN_BOUNDARY; /* even a comparison depends on the host's treatment of subnormals */
    if (call->status == DRLQR_OK && value != 0)
        call->status = drlqr_options_set_number(call->options, name, value, call->error);
}

static void put_count(draft *call, const char *name, int64_t value) {
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRId64, value);
    put_text(call, name, value ? digits : NULL);
}

static void put_word(draft *call, const char *word) {
    if (call->status == DRLQR_OK && word)
        call->status = drlqr_options_add_operand(call->options, word, call->error);
}

static drlqr_result *finish(draft *call, drlqr_instance *const *instances, int count,
                            const drlqr_settings *settings) {
    drlqr_result *result = NULL;
    if (call->status == DRLQR_OK)
        options_run_on(&result, call->options, instances, count, settings, call->error);
    drlqr_options_free(call->options);
    return result;
}

static void put_audit_options(draft *call, const drlqr_audit_options *options) {
    if (!options)
        return;
    put_text(call, "epsilon", options->epsilon);
    put_text(call, "delta", options->delta);
    put_count(call, "precision", options->precision);
    put_flag(call, "full", options->full);
}

drlqr_result *drlqr_audit_report(drlqr_instance *instance, const char *directory,
                                 const drlqr_audit_options *options, const drlqr_settings *settings,
                                 drlqr_error *error) {
    draft call = begin("audit", error);
    put_audit_options(&call, options);
    put_text(&call, "report", directory);
    return finish(&call, &instance, 1, settings);
}

drlqr_result *drlqr_audit(drlqr_instance *instance, const drlqr_audit_options *options,
                          const drlqr_settings *settings, drlqr_error *error) {
    return drlqr_audit_report(instance, NULL, options, settings, error);
}

drlqr_result *drlqr_tables(drlqr_instance *const *instances, int count, const char *directory,
                           const drlqr_audit_options *options, const drlqr_settings *settings,
                           drlqr_error *error) {
    draft call = begin("tables", error);
    put_audit_options(&call, options);
    put_text(&call, "out", directory);
    return finish(&call, instances, count, settings);
}

drlqr_result *drlqr_certify(drlqr_instance *instance, const drlqr_certify_options *options,
                            const drlqr_settings *settings, drlqr_error *error) {
    draft call = begin("certify", error);
    if (options) {
        put_text(&call, "gain", options->gain);
        put_flag(&call, "global", options->global);
        put_text(&call, "epsilon", options->epsilon);
        put_text(&call, "out", options->out);
    }
    return finish(&call, &instance, 1, settings);
}

drlqr_result *drlqr_recheck(const char *path, const drlqr_settings *settings, drlqr_error *error) {
    draft call = begin("recheck", error);
    put_word(&call, path);
    return finish(&call, NULL, 0, settings);
}

drlqr_result *drlqr_claims(const drlqr_claims_options *options, const drlqr_settings *settings,
                           drlqr_error *error) {
    draft call = begin("claims", error);
    if (options) {
        put_text(&call, "claim", options->claim);
        put_text(&call, "bound", options->bound);
        put_text(&call, "formula", options->formula);
        put_text(&call, "out", options->directory);
    }
    return finish(&call, NULL, 0, settings);
}

drlqr_result *drlqr_show(const drlqr_instance *instance, const drlqr_settings *settings,
                         drlqr_error *error) {
    draft call = begin("show", error);
    drlqr_instance *only_read = (drlqr_instance *)instance;
    return finish(&call, &only_read, 1, settings);
}

drlqr_result *drlqr_init(const char *name, const drlqr_settings *settings, drlqr_error *error) {
    draft call = begin("init", error);
    put_word(&call, name);
    return finish(&call, NULL, 0, settings);
}

drlqr_result *drlqr_prescribe(drlqr_instance *instance, const drlqr_prescribe_options *options,
                              const drlqr_settings *settings, drlqr_error *error) {
    draft call = begin("prescribe", error);
    if (options) {
        put_text(&call, "epsilon", options->epsilon);
        put_text(&call, "delta", options->delta);
        put_text(&call, "method", options->method);
        put_number(&call, "confidence", options->confidence);
        put_flag(&call, "global", options->global);
    }
    return finish(&call, &instance, 1, settings);
}

drlqr_result *drlqr_reproduce(const drlqr_reproduce_options *options,
                              const drlqr_settings *settings, drlqr_error *error) {
    draft call = begin("reproduce", error);
    if (options) {
        put_text(&call, "out", options->directory);
        put_count(&call, "trials", options->trials);
        put_count(&call, "steps", options->steps);
        put_number(&call, "eta", options->eta);
        for (size_t i = 0; i < options->override_count; i++)
            put_text(&call, "set", options->overrides[i]);
    }
    return finish(&call, NULL, 0, settings);
}

static const char *train_method_name(drlqr_train_method method) {
    static const char *const names[] = {[DRLQR_SGD] = "sgd", [DRLQR_SA] = "sa", [DRLQR_GD] = "gd"};
    return (unsigned)method <= DRLQR_GD ? names[method] : "another";
}

drlqr_result *drlqr_train(drlqr_instance *instance, const drlqr_train_options *options,
                          const drlqr_settings *settings, drlqr_error *error) {
    draft call = begin("train", error);
    if (options) {
        put_text(&call, "method", train_method_name(options->method));
        put_number(&call, "eta", options->eta);
        put_text(&call, "steps", "0"); /* it has no default */
        put_count(&call, "steps", options->steps);
        put_count(&call, "batch", options->method == DRLQR_GD ? 0 : options->batch);
        put_count(&call, "trials", options->trials);
        put_flag(&call, "anneal", options->anneal);
        put_text(&call, "gain", options->gain);
        put_text(&call, "csv", options->trajectory);
        put_count(&call, "every", options->every);
    }
    return finish(&call, &instance, 1, settings);
}
