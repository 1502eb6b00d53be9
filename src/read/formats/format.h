/* Telling the format of a file of matrices: by its contents, and failing that by its name. */
#ifndef DRLQR_READ_FORMATS_FORMAT_H
#define DRLQR_READ_FORMATS_FORMAT_H

#include "src/read/formats/array.h"

typedef struct {
    const char *name; /* as in "this is NAME" */
    array_reader *read;
    const char *way_out; /* for a format that is not read, and so has no reader */
    bool has_variables;
    bool pages_first; /* a stack is N by n by m */
} file_format;

/* NULL when the file should be text. A NUL follows the bytes. */
const file_format *format_of_bytes(const char *bytes, size_t length, const char *path);

/* NULL for text that states no shape: a table, a literal or a paste. */
const file_format *format_of_text(const char *decoded, const char *path);

/* Whether the name ends like that of a file in some format, read or not. */
bool is_file_name(const char *name);

#endif
