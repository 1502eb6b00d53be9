/* An array from the host, written as a file would have it. */
#ifndef DRLQR_API_ARRAY_TEXT_H
#define DRLQR_API_ARRAY_TEXT_H

#include "drlqr/arrays.h"

/* Nested lists of shortest decimals, for the caller to free. NULL for an array that is too large or
 * has an entry that is not finite; the error then calls it `name`. */
char *array_text(const char *name, int rank, const size_t *shape, const double *values,
                 drlqr_error *error);

#endif
