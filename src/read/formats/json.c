/* JSON: nested lists of numbers, alone or under a key, as in a saved gain or a command's result. */
#include <jansson.h>
#include <math.h>
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/limits.h"
#include "src/read/formats/variables.h"

/* The value at a path such as "trials.3.K", or NULL. */
static const json_t *follow(const json_t *value, const char *path) {
    while (value && *path) {
        const size_t length = strcspn(path, ".");
        value = json_is_array(value) && strspn(path, "0123456789") == length
                    ? json_array_get(value, strtoul(path, NULL, 10))
                    : json_object_getn(value, path, length);
        path += length + (path[length] == '.');
    }
    return value;
}

/* The gain of the trial whose cost is nearest to the median, or NULL. */
static const json_t *median_gain(const json_t *result) {
    const json_t *median = follow(result, "summary.median_cost"), *gain = NULL;
    const json_t *trials = json_object_get(result, "trials");
    double nearest = INFINITY;
    for (size_t i = 0; json_is_number(median) && i < json_array_size(trials); i++) {
        const json_t *trial = json_array_get(trials, i), *cost = json_object_get(trial, "cost");
        const double distance = fabs(json_number_value(cost) - json_number_value(median));
        if (json_is_number(cost) && distance < nearest) {
            nearest = distance;
            gain = json_object_get(trial, "K");
        }
    }
    return gain;
}

/* The gain that a result of this program is about. */
static const json_t *gain_of(const json_t *result) {
    static const char *const places[] = {"K", "K0", "instance.K0"};
    for (int i = 0; i < COUNT_OF(places); i++)
        if (json_is_array(follow(result, places[i])))
            return follow(result, places[i]);
    return median_gain(result);
}

static void list_values(variable_list *list, const json_t *object, const char *parent, int depth) {
    const char *key;
    json_t *value;
    json_object_foreach((json_t *)object, key, value) {
        char *name = variable_path(parent, key, strlen(key));
        if (!json_is_object(value))
            variables_add(list, name, value);
        else if (depth < LIMIT_NESTING)
            list_values(list, value, name, depth + 1);
        free(name);
    }
}

/* NULL after an error. */
static const json_t *choose(const json_t *root, const array_request *request, drlqr_error *error) {
    const char *command = json_string_value(json_object_get(root, "command"));
    if (command && !request->variable && request->key[0] == 'K') {
        if (!gain_of(root))
            error_set(error, request->path, 0, "this result of '%.20s' holds no gain to use",
                      command);
        return gain_of(root);
    }
    const json_t *value = request->variable ? follow(root, request->variable) : root;
    if (value && !json_is_object(value))
        return value;
    variable_list list = {0};
    list_values(&list, root, "", 0);
    const file_variable *chosen = variables_choose(&list, request, error);
    value = chosen ? chosen->place : NULL;
    variables_clear(&list);
    return value;
}

static bool copy_entries(double **next, const json_t *value, const array *shape, int axis) {
    if (axis == shape->rank) {
        *(*next)++ = json_number_value(value);
        return json_is_number(value);
    }
    bool regular = json_array_size(value) == shape->extent[axis];
    for (size_t i = 0; regular && i < shape->extent[axis]; i++)
        regular = copy_entries(next, json_array_get(value, i), shape, axis + 1);
    return regular;
}

static bool read_value(array *result, const json_t *value, const char *path, drlqr_error *error) {
    for (const json_t *first = value; json_is_array(first); first = json_array_get(first, 0)) {
        if (result->rank == ARRAY_MAX_RANK)
            return fail_at(error, path, 0, "the array has more than 3 dimensions");
        result->extent[result->rank++] = json_array_size(first);
    }
    double *next = array_of_doubles(result, path, error);
    return next && (copy_entries(&next, value, result, 0) ||
                    fail_at(error, path, 0, "the matrix must be equally long lists of numbers"));
}

bool json_read(array *result, const array_request *request, drlqr_error *error) {
    json_error_t cause;
    json_t *root =
        json_loadb(request->bytes, request->length,
                   JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, &cause);
    if (!root)
        return fail_at(error, request->path, cause.line, "bad JSON: %s", cause.text);
    const json_t *chosen = choose(root, request, error);
    const bool read = chosen && read_value(result, chosen, request->path, error);
    json_decref(root);
    return read;
}
