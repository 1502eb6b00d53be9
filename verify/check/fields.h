/* The numbers of a witness, to and from JSON. A double is written with 17 digits and reads back as
 * itself. Every reader takes NULL or any other value, and is then false. */
#ifndef DRLQR_VERIFY_CHECK_FIELDS_H
#define DRLQR_VERIFY_CHECK_FIELDS_H

#include <jansson.h>
#include <stdbool.h>

#include "src/base/flint.h"

/* A new list. A value that is not finite becomes null, which no reader accepts. */
json_t *doubles_to_json(const double *values, int count);

/* True for a list of exactly `count` numbers, which are then finite. */
bool doubles_from_json(double *values, const json_t *list, int count);

/* The same for the lower triangle of an n by n matrix, which is read as a symmetric one. */
json_t *symmetric_to_json(const double *matrix, int n);
bool symmetric_from_json(double *matrix, const json_t *list, int n);

/* True when the key holds an integer from `least` to `most`. */
bool integer_field(int *value, const json_t *object, const char *key, int least, int most);

/* True when the key holds a number of bits that a witness may ask for. */
bool precision_field(slong *prec, const json_t *object, const char *key);

#endif
