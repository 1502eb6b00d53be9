/* A growing string. `text t = {0}` is empty. */
#ifndef DRLQR_BASE_TEXT_H
#define DRLQR_BASE_TEXT_H

#include <stdarg.h>
#include <stddef.h>

typedef struct {
    char *data;
    size_t length, capacity;
} text;

void text_append(text *out, const char *bytes, size_t length);
void text_puts(text *out, const char *string);
void text_printf(text *out, const char *format, ...) __attribute__((format(printf, 2, 3)));
void text_vprintf(text *out, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* The fewest significant digits, as %g rounds them, that read back as `value`. */
void text_shortest(text *out, double value);

/* Never NULL; valid until the next change. */
const char *text_string(const text *source);

/* Hands the string to the caller to free, and leaves the text empty. */
char *text_take(text *source);
void text_clear(text *target);

/* A new string, for the caller to free. */
char *string_printf(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
