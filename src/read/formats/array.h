/* Real arrays from NumPy and MATLAB files. */
#ifndef DRLQR_READ_FORMATS_ARRAY_H
#define DRLQR_READ_FORMATS_ARRAY_H

#include "drlqr/core.h"
#include "src/base/flint.h"
#include "src/base/text.h"

enum { ARRAY_MAX_RANK = 3 };

/* Free `data`, even after a failure. */
typedef struct {
    int rank;
    size_t extent[ARRAY_MAX_RANK];
    bool column_major;
    char kind; /* 'f', 'i' or 'u' */
    int width; /* bytes of an element */
    bool big_endian;
    unsigned char *data;
} array;

/* The number of elements. Fails past the limit, or when there is none. */
bool array_count(size_t *count, const array *source, const char *path, drlqr_error *error);

/* An integer is itself. A float is widened to a double, and means the shortest decimal that reads
 * back as that double. False for NaN and infinity. */
bool array_element(fmpq_t value, const array *source, const size_t *index);

bool npy_parse(array *result, const char *bytes, size_t length, const char *path,
               drlqr_error *error);

/* Reads `variable` from the file at `path`, whose bytes are `contents`. If it is only `preferred`,
 * the file's sole variable will do in its place. */
bool mat_read(array *result, const text *contents, const char *path, const char *variable,
              bool preferred, drlqr_error *error);

#endif
