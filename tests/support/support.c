#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>
#include <sys/wait.h>

budget test_budget(void) {
    return budget_start(&(drlqr_settings){.threads = 2}, INFINITY);
}

void write_file(const char *path, const char *content) {
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file != NULL, "cannot write %s", path);
    fputs(content, file);
    ck_assert_int_eq(fclose(file), 0);
}

char *read_file(const char *path) {
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file != NULL, "cannot read %s", path);
    text content = {0};
    char block[4096];
    for (size_t length; (length = fread(block, 1, sizeof block, file)) > 0;)
        text_append(&content, block, length);
    fclose(file);
    return text_take(&content);
}

static run_result run_line(const char *prefix, const char *format, va_list arguments) {
    text line = {0};
    text_printf(&line, "(%s", prefix);
    text_vprintf(&line, format, arguments);
    text_puts(&line, ") >run.out 2>run.err </dev/null");
    const int status = system(text_string(&line));
    text_clear(&line);
    run_result result = {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file("run.out"),
                         read_file("run.err"), NULL};
    result.json = json_loads(result.out, 0, NULL);
    return result;
}

run_result run_shell(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const run_result result = run_line("", format, arguments);
    va_end(arguments);
    return result;
}

run_result run_program(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const run_result result = run_line("'" PROGRAM "' ", format, arguments);
    va_end(arguments);
    return result;
}

void run_result_clear(run_result *result) {
    free(result->out);
    free(result->err);
    json_decref(result->json);
}

const char *string_at(const json_t *root, const char *path) {
    const char *value = json_string_value(json_at(root, path));
    ck_assert_msg(value != NULL, "no string at %s", path);
    return value;
}

double number_at(const json_t *root, const char *path) {
    const json_t *value = json_at(root, path);
    return json_is_number(value) ? json_number_value(value) : strtod(string_at(root, path), NULL);
}

static void assert_between(const char *what, double lower, double upper, double value,
                           double slack) {
    const double margin = slack * fabs(value);
    ck_assert_msg(lower <= value + margin && value - margin <= upper,
                  "%s [%.17g, %.17g] misses %.17g", what, lower, upper, value);
}

void assert_encloses(const enclosure *bounds, double value, double slack) {
    assert_between("the enclosure", enclosure_lower(bounds), enclosure_upper(bounds), value, slack);
}

void assert_encloses_at(const json_t *root, const char *path, double value, double slack) {
    const json_t *bounds = json_at(root, path);
    ck_assert_msg(bounds != NULL, "nothing at %s", path);
    assert_between(path, number_at(bounds, "lower"), number_at(bounds, "upper"), value, slack);
}

int test_multiplier(void) {
    const char *setting = getenv("DRLQR_TEST_MULTIPLIER");
    const long multiplier = setting ? strtol(setting, NULL, 10) : 1;
    return multiplier >= 1 && multiplier <= 100000 ? (int)multiplier : 1;
}
