#include "src/base/text.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

#include "src/base/memory.h"

static void reserve(text *out, size_t extra) {
    if (out->data && out->length + extra < out->capacity)
        return;
    out->capacity = 2 * (out->length + extra) + 64;
    out->data = reallocate(out->data, (ptrdiff_t)out->capacity, 1);
}

void text_append(text *out, const char *bytes, size_t length) {
    reserve(out, length);
    memcpy(out->data + out->length, bytes, length);
    out->length += length;
    out->data[out->length] = '\0';
}

void text_puts(text *out, const char *string) {
    text_append(out, string, strlen(string));
}

void text_vprintf(text *out, const char *format, va_list arguments) {
    va_list measuring;
    va_copy(measuring, arguments);
    const int length = vsnprintf(NULL, 0, format, measuring);
    va_end(measuring);
    if (length < 0)
        return;
    reserve(out, (size_t)length);
    vsnprintf(out->data + out->length, (size_t)length + 1, format, arguments);
    out->length += (size_t)length;
}

void text_printf(text *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(out, format, arguments);
    va_end(arguments);
}

void text_shortest(text *out, double value) {
    char digits[32];
    for (int count = DBL_DIG; count <= DBL_DECIMAL_DIG; count++) {
        snprintf(digits, sizeof digits, "%.*g", count, value);
        if (strtod(digits, NULL) == value)
            break;
    }
    text_puts(out, digits);
}

const char *text_string(const text *source) {
    return source->data ? source->data : "";
}

char *text_take(text *source) {
    char *string = source->data ? source->data : string_copy("");
    *source = (text){0};
    return string;
}

void text_clear(text *target) {
    free(target->data);
    *target = (text){0};
}

char *string_printf(const char *format, ...) {
    text out = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&out, format, arguments);
    va_end(arguments);
    return text_take(&out);
}
