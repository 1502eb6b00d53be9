/* The bytes and the text of input files. */
#ifndef DRLQR_READ_FORMATS_SOURCE_H
#define DRLQR_READ_FORMATS_SOURCE_H

#include "drlqr/core.h"
#include "src/base/text.h"

/* Appends a whole file. Fails past the limit on size. */
bool source_read(text *bytes, const char *path, drlqr_error *error);

/* UTF-8 with LF line ends and no byte-order mark, for the caller to free, from UTF-8, UTF-16,
 * UTF-32 or Windows-1252 with any line ends. NULL when the bytes are not text. */
char *source_decode(const char *bytes, size_t length, const char *path, drlqr_error *error);

/* False when source_decode has to guess Windows-1252. */
bool source_is_unicode(const char *bytes, size_t length);

/* The start of the line after the one that `at` is in, or the end of the text. */
const char *source_next_line(const char *at);

/* The line that `at` is in, counting from 1. */
int source_line_at(const char *source, const char *at);

#endif
