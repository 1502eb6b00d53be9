/* The arrays in a result. */
#include <math.h>

#include "api/result.h"
#include "drlqr/arrays.h"
#include "src/base/boundary.h"
#include "src/base/error.h"
#include "src/base/memory.h"

static bool read_entry(double *value, const json_t *entry) {
    if (!json_is_string(entry)) {
        *value = json_is_number(entry) ? json_number_value(entry) : NAN;
        return json_is_number(entry) || json_is_null(entry);
    }
    char *end;
    *value = strtod(json_string_value(entry), &end);
    return !*end && end != json_string_value(entry);
}

/* Whether `node` has this shape. Unless *values is NULL, the entries go there, and it advances. */
static bool walk(double **values, const json_t *node, int rank, const size_t *shape) {
    double unused;
    if (rank == 0)
        return read_entry(*values ? (*values)++ : &unused, node);
    bool regular = json_is_array(node) && json_array_size(node) == shape[0];
    for (size_t i = 0; regular && i < shape[0]; i++)
        regular = walk(values, json_array_get(node, i), rank - 1, shape + 1);
    return regular;
}

int drlqr_result_shape(size_t shape[DRLQR_MAX_RANK], const drlqr_result *result, const char *path) {
    WITHIN_BOUNDARY;
    const json_t *node = result_at(result, path);
    int rank = 0;
    for (const json_t *first = node; json_is_array(first) && rank < DRLQR_MAX_RANK;
         first = json_array_get(first, 0))
        shape[rank++] = json_array_size(first);
    return walk(&(double *){NULL}, node, rank, shape) ? rank : -1;
}

drlqr_status drlqr_result_array(double *values, size_t count, const drlqr_result *result,
                                const char *path, drlqr_error *error) {
    WITHIN_BOUNDARY;
    size_t shape[DRLQR_MAX_RANK] = {1, 1, 1};
    const int rank = drlqr_result_shape(shape, result, path);
    const size_t present = shape[0] * shape[1] * shape[2];
    if (rank < 0) {
        error_set(error, NULL, 0, "the result has no array of numbers at '%s'", path);
        return DRLQR_NOT_FOUND;
    }
    if (present != count) {
        error_set(error, NULL, 0, "'%s' has %zu entries, not %zu", path, present, count);
        return DRLQR_BAD_VALUE;
    }
    walk(&values, result_at(result, path), rank, shape);
    return DRLQR_OK;
}
