#include "api/result.h"

#include <math.h>

#include "src/base/boundary.h"
#include "src/base/memory.h"
#include "src/problem/instance.h"

struct drlqr_result {
    json_t *document;
    char *json, *words;
    bool passed, strict;
};

const char *drlqr_version(void) {
    return DRLQR_VERSION;
}

terminal result_terminal(const drlqr_settings *settings) {
    return (terminal){.colour = settings && settings->colour};
}

drlqr_result *result_new(json_t *document, terminal *report, bool passed) {
    drlqr_result *result = allocate(1, sizeof *result);
    *result =
        (drlqr_result){document, json_text(document), text_take(&report->text), passed, false};
    return result;
}

/* Among several instances, each warning names its own. */
static json_t *list_warnings(drlqr_instance *const *instances, int count) {
    json_t *warnings = json_array();
    for (int i = 0; i < count; i++)
        for (int k = 0; k < instances[i]->warning_count; k++) {
            char *warning = string_printf("%s%s%s", count > 1 ? instances[i]->path : "",
                                          count > 1 ? ": " : "", instances[i]->warnings[k]);
            json_array_append_new(warnings, json_user_text(warning));
            free(warning);
        }
    return warnings;
}

void result_lead_with_warnings(drlqr_result *result, drlqr_instance *const *instances, int count,
                               const drlqr_settings *settings) {
    json_t *warnings = list_warnings(instances, count), *rest = result->document;
    if (json_array_size(warnings) > 0) {
        terminal report = result_terminal(settings);
        for (size_t i = 0; i < json_array_size(warnings); i++)
            terminal_paragraph(&report, TONE_BAD, 0, "Warning: %s",
                               json_string_value(json_array_get(warnings, i)));
        text_printf(&report.text, "\n%s", result->words);
        json_array_extend(json_object_get(rest, "notes"), warnings);
        result->document = json_pack("{s:O}", "warnings", warnings);
        json_object_update_new(result->document, rest);
        free(result->json);
        free(result->words);
        result->json = json_text(result->document);
        result->words = text_take(&report.text);
    }
    json_decref(warnings);
}

const char *drlqr_result_json(const drlqr_result *result) {
    return result->json;
}

const char *drlqr_result_text(const drlqr_result *result) {
    return result->words;
}

const json_t *result_at(const drlqr_result *result, const char *path) {
    return json_at(result->document, path);
}

const char *drlqr_result_string(const drlqr_result *result, const char *path) {
    return json_string_value(result_at(result, path));
}

double drlqr_result_number(const drlqr_result *result, const char *path) {
    WITHIN_BOUNDARY;
    const json_t *value = result_at(result, path);
    if (json_is_boolean(value))
        return json_is_true(value);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

bool drlqr_result_passed(const drlqr_result *result) {
    return result->passed;
}

void result_make_strict(drlqr_result *result) {
    result->strict = true;
}

int drlqr_result_exit_status(const drlqr_result *result) {
    return result->strict && !result->passed;
}

void drlqr_result_free(drlqr_result *result) {
    if (!result)
        return;
    json_decref(result->document);
    free(result->json);
    free(result->words);
    free(result);
}
