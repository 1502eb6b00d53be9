/* The JSON forms that all commands share. Each returns a new reference. */
#ifndef DRLQR_REPORTS_JSON_H
#define DRLQR_REPORTS_JSON_H

#include <jansson.h>

#include "bounds/prescription.h"
#include "src/base/enclosure.h"

/* {"schema": 1, "command": command} */
json_t *json_document(const char *command);

/* {"lower": ..., "upper": ...}, rounded outward, with digits enough to show the width. */
json_t *json_enclosure(const enclosure *value);

/* {"verdict": ...} */
json_t *json_verdict(verdict value);

/* null unless finite. */
json_t *json_measurement(double value);

/* null for NULL; a byte that is not UTF-8 becomes "?". */
json_t *json_user_text(const char *string);

/* A list of rows. */
json_t *json_matrix(const double *values, int rows, int columns);

/* {eta, N, M, guarantee, reason}, without the keys that have no value. */
json_t *json_prescription(const prescription *value);

/* The document as indented text. A number that has a form of at most 15 digits gets it, so 0.1 is
 * not 0.10000000000000001. The caller frees the text. */
char *json_text(const json_t *document);

/* The borrowed value at a dotted path such as "trials.0.cost", or NULL. */
json_t *json_at(const json_t *root, const char *path);

#endif
