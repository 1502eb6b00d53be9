/* Real arrays, from the formats that state their shapes. */
#ifndef DRLQR_READ_FORMATS_ARRAY_H
#define DRLQR_READ_FORMATS_ARRAY_H

#include "drlqr/core.h"
#include "src/base/flint.h"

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

/* Makes an array whose rank, extents and order are set into one of doubles, all 0, and returns
 * them. NULL where array_count fails. */
double *array_of_doubles(array *result, const char *path, drlqr_error *error);

typedef struct {
    const char *path;
    const char *bytes; /* the whole file, and then a NUL; text is as source_decode leaves it */
    size_t length;
    const char *key;      /* what the instance calls the matrix */
    const char *variable; /* what the user says that the file calls it, or NULL */
} array_request;

/* `result` starts as {0}. */
typedef bool array_reader(array *result, const array_request *request, drlqr_error *error);

array_reader npy_read, npz_read, mat_read, octave_read, json_read, c_header_read;

#endif
