#include "api/array_text.h"

#include <math.h>

#include "src/base/boundary.h"
#include "src/base/error.h"
#include "src/base/text.h"
#include "src/problem/limits.h"

static bool check_array(const char *name, int rank, const size_t *shape, const double *values,
                        drlqr_error *error) {
    if (rank < 0 || rank > DRLQR_MAX_RANK)
        return fail(error, "%s has %d dimensions; the limit is %d", name, rank, DRLQR_MAX_RANK);
    size_t count = 1;
    for (int axis = 0; axis < rank; axis++) {
        if (shape[axis] > LIMIT_ENTRIES || count * shape[axis] > LIMIT_ENTRIES)
            return fail(error, "%s has more entries than the limit of %d", name, LIMIT_ENTRIES);
        count *= shape[axis];
    }
    for (size_t k = 0; k < count; k++)
        if (!isfinite(values[k]))
            return fail(error, "entry %zu of the %zu in %s is NaN or infinite", k + 1, count, name);
    return true;
}

/* Returns the first value that it has not written. */
static const double *append_lists(text *out, int rank, const size_t *shape, const double *values) {
    if (rank == 0) {
        text_shortest(out, *values);
        return values + 1;
    }
    text_puts(out, "[");
    for (size_t i = 0; i < shape[0]; i++) {
        text_puts(out, i ? ", " : "");
        values = append_lists(out, rank - 1, shape + 1, values);
    }
    text_puts(out, "]");
    return values;
}

char *array_text(const char *name, int rank, const size_t *shape, const double *values,
                 drlqr_error *error) {
    WITHIN_BOUNDARY;
    if (!check_array(name, rank, shape, values, error))
        return NULL;
    text out = {0};
    append_lists(&out, rank, shape, values);
    return text_take(&out);
}
