/* Arrays in and out: an instance from arrays, a gain as an array, and the arrays of a result.
 *
 * An array has `rank` extents in `shape`, and its values in row-major order. Rank 0 is a number, 1
 * a vector, 2 a matrix, and 3 a stack of matrices, whose first index counts them. A double that is
 * passed in means the shortest decimal that reads back as it, so 0.1 is 1/10, as in a file.
 *
 *     drlqr_draft *draft = drlqr_draft_new();
 *     drlqr_draft_set_array(draft, "A", 2, (size_t[]){2, 2}, a, &error);
 *     drlqr_draft_set_array(draft, "B", 2, (size_t[]){2, 1}, b, &error);
 *     drlqr_draft_set(draft, "time", "discrete", &error);
 *     drlqr_draft_set(draft, "box.relative", "0.05", &error);
 *     ...
 *     drlqr_instance_build(&instance, draft, &error);
 *     drlqr_draft_free(draft);
 */
#ifndef DRLQR_ARRAYS_H
#define DRLQR_ARRAYS_H

#include "drlqr/run.h"

enum { DRLQR_MAX_RANK = 3 };

/* The keys of an instance file, being filled in. */
typedef struct drlqr_draft drlqr_draft;

DRLQR_API drlqr_draft *drlqr_draft_new(void);
DRLQR_API void drlqr_draft_free(drlqr_draft *draft);

/* `key` is a dotted path, such as "parameters.m.uniform" or "systems.0.A"; a list is filled in
 * order, from 0. `value` is UTF-8, and is what a file could have there as one piece of text, such
 * as "zoh", "1/m" or "[0 1; -k/m 0]". Values are copied, and each key may be set once. After a
 * failure the draft cannot be built. */
DRLQR_API drlqr_status drlqr_draft_set(drlqr_draft *draft, const char *key, const char *value,
                                       drlqr_error *error);
DRLQR_API drlqr_status drlqr_draft_set_array(drlqr_draft *draft, const char *key, int rank,
                                             const size_t *shape, const double *values,
                                             drlqr_error *error);

/* Reads the draft as it would a file in the working directory. On failure *instance is NULL. */
DRLQR_API drlqr_status drlqr_instance_build(drlqr_instance **instance, const drlqr_draft *draft,
                                            drlqr_error *error);

/* For an option that takes a matrix, such as "gain". */
DRLQR_API drlqr_status drlqr_options_set_array(drlqr_options *options, const char *name, int rank,
                                               const size_t *shape, const double *values,
                                               drlqr_error *error);

/* The rank of the array at a path such as "K" or "trials.0.K", or -1 if there is none. */
DRLQR_API int drlqr_result_shape(size_t shape[DRLQR_MAX_RANK], const drlqr_result *result,
                                 const char *path);

/* Copies that array, which must have exactly `count` entries. A null becomes NaN. A decimal string
 * becomes the nearest double, which for the end of an enclosure may lie inside it. */
DRLQR_API drlqr_status drlqr_result_array(double *values, size_t count, const drlqr_result *result,
                                          const char *path, drlqr_error *error);

#endif
