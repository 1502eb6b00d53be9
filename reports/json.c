#include "reports/json.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "src/base/memory.h"

enum { SCHEMA = 1, FEWEST_DIGITS = 12, MOST_DIGITS = 2000, EXACT_DIGITS = 20 };

json_t *json_document(const char *command) {
    return json_pack("{s:i, s:s}", "schema", SCHEMA, "command", command);
}

static int digits_to_show(const enclosure *value) {
    if (!enclosure_is_finite(value) || arf_is_zero(value->upper))
        return FEWEST_DIGITS;
    arf_t width;
    arf_init(width);
    arf_sub(width, value->upper, value->lower, 30, ARF_RND_UP);
    arf_div(width, width, value->upper, 30, ARF_RND_UP);
    const slong digits = arf_is_zero(width)
                             ? FLINT_MAX(EXACT_DIGITS, arf_bits(value->upper) / 3)
                             : 4 - FLINT_MAX(arf_abs_bound_lt_2exp_si(width), -100000) * 31 / 100;
    arf_clear(width);
    return (int)FLINT_MIN(FLINT_MAX(digits, FEWEST_DIGITS), MOST_DIGITS);
}

json_t *json_enclosure(const enclosure *value) {
    const int digits = digits_to_show(value);
    text lower = {0}, upper = {0};
    decimal_append(&lower, value->lower, digits, ROUND_DOWN);
    decimal_append(&upper, value->upper, digits, ROUND_UP);
    json_t *object = json_pack("{s:s, s:s}", "lower", lower.data, "upper", upper.data);
    text_clear(&lower);
    text_clear(&upper);
    return object;
}

json_t *json_verdict(verdict value) {
    return json_pack("{s:s}", "verdict", verdict_name(value));
}

json_t *json_measurement(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_user_text(const char *string) {
    if (!string)
        return json_null();
    json_t *value = json_string(string);
    if (value)
        return value;
    char *ascii = string_copy(string);
    for (char *c = ascii; *c; c++)
        if ((unsigned char)*c >= 0x80)
            *c = '?';
    value = json_string(ascii);
    free(ascii);
    return value;
}

json_t *json_matrix(const double *values, int rows, int columns) {
    json_t *matrix = json_array();
    for (int i = 0; i < rows; i++) {
        json_t *row = json_array();
        for (int j = 0; j < columns; j++)
            json_array_append_new(row, json_measurement(values[i * columns + j]));
        json_array_append_new(matrix, row);
    }
    return matrix;
}

json_t *json_prescription(const prescription *value) {
    json_t *object = value->has_values ? json_pack("{s:s, s:s, s:s}", "eta", value->eta.digits, "N",
                                                   value->steps.digits, "M", value->batch.digits)
                                       : json_object();
    json_object_set_new(object, "guarantee", json_string(guarantee_name(value->guarantee)));
    if (value->reason)
        json_object_set_new(object, "reason", json_user_text(value->reason));
    return object;
}

static size_t token_length(const char *token) {
    if (*token != '"')
        return FLINT_MAX(1, strspn(token, "0123456789.e+-"));
    size_t length = 1;
    while (token[length] != '"')
        length += token[length] == '\\' ? 2 : 1;
    return length + 1;
}

static void append_token(text *out, const char *token, size_t length) {
    if (length > DBL_DIG && *token != '"' && memchr(token, '.', length)) {
        const double value = strtod(token, NULL);
        char shorter[32];
        snprintf(shorter, sizeof shorter, "%.*g", DBL_DIG, value);
        if (strtod(shorter, NULL) == value && strpbrk(shorter, ".e")) {
            text_puts(out, shorter);
            return;
        }
    }
    text_append(out, token, length);
}

static int append_bytes(const char *bytes, size_t length, void *out) {
    text_append(out, bytes, length);
    return 0;
}

/* Jansson before 2.14.1 writes every real number in 17 digits. */
char *json_text(const json_t *document) {
    text dumped = {0}, shortened = {0};
    json_dump_callback(document, append_bytes, &dumped, JSON_INDENT(2));
    for (const char *token = text_string(&dumped); *token;) {
        const size_t length = token_length(token);
        append_token(&shortened, token, length);
        token += length;
    }
    text_puts(&shortened, "\n");
    text_clear(&dumped);
    return text_take(&shortened);
}

json_t *json_at(const json_t *root, const char *path) {
    const size_t length = strcspn(path, ".");
    const bool is_index = length > 0 && strspn(path, "0123456789") == length;
    json_t *child = json_is_array(root) && is_index ? json_array_get(root, strtoul(path, NULL, 10))
                                                    : json_object_getn(root, path, length);
    return child && path[length] ? json_at(child, path + length + 1) : child;
}
