#include "api/result.h"

#include <math.h>

#include "src/base/boundary.h"
#include "src/base/memory.h"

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
