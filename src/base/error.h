/* Filling in a drlqr_error. The macros are false, for `return fail(...)`. */
#ifndef DRLQR_BASE_ERROR_H
#define DRLQR_BASE_ERROR_H

#include "drlqr/core.h"

/* Writes "FILE:LINE: cause", leaving out a NULL file or a line of 0. `error` may be NULL. */
void error_set(drlqr_error *error, const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* A call, so that the compiler lets `fail(...)` stand alone as a statement too. */
static inline bool error_returned(void) {
    return false;
}

#define fail_at(error, file, line, ...)                                                            \
    (error_set(error, file, line, __VA_ARGS__), error_returned())
#define fail(error, ...) fail_at(error, NULL, 0, __VA_ARGS__)

#endif
