#include "src/base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(drlqr_error *error, const char *file, int line, const char *format, ...) {
    if (!error)
        return;
    /* A local copy lets a caller quote the message it is replacing. */
    drlqr_error fresh;
    int used = 0;
    if (file && line > 0)
        used = snprintf(fresh.message, sizeof fresh.message, "%.400s:%d: ", file, line);
    else if (file)
        used = snprintf(fresh.message, sizeof fresh.message, "%.400s: ", file);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message + used, sizeof fresh.message - (size_t)used, format, arguments);
    va_end(arguments);
    *error = fresh;
}
