#include "verify/check/fields.h"

#include <math.h>

#include "src/base/precision.h"

static void append_doubles(json_t *list, const double *values, int count) {
    for (int i = 0; i < count; i++)
        json_array_append_new(list, isfinite(values[i]) ? json_real(values[i]) : json_null());
}

json_t *doubles_to_json(const double *values, int count) {
    json_t *list = json_array();
    append_doubles(list, values, count);
    return list;
}

static bool is_number_list(const json_t *list, int count) {
    bool valid = json_is_array(list) && json_array_size(list) == (size_t)count;
    for (size_t i = 0; valid && i < (size_t)count; i++)
        valid = json_is_number(json_array_get(list, i));
    return valid;
}

bool doubles_from_json(double *values, const json_t *list, int count) {
    if (!is_number_list(list, count))
        return false;
    for (int i = 0; i < count; i++)
        values[i] = json_number_value(json_array_get(list, (size_t)i));
    return true;
}

json_t *symmetric_to_json(const double *matrix, int n) {
    json_t *list = json_array();
    for (int i = 0; i < n; i++)
        append_doubles(list, matrix + i * n, i + 1);
    return list;
}

bool symmetric_from_json(double *matrix, const json_t *list, int n) {
    if (!is_number_list(list, n * (n + 1) / 2))
        return false;
    size_t next = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            matrix[i * n + j] = matrix[j * n + i] = json_number_value(json_array_get(list, next++));
    return true;
}

bool integer_field(int *value, const json_t *object, const char *key, int least, int most) {
    const json_t *field = json_object_get(object, key);
    const json_int_t number = json_integer_value(field);
    if (!json_is_integer(field) || number < least || number > most)
        return false;
    *value = (int)number;
    return true;
}

bool precision_field(slong *prec, const json_t *object, const char *key) {
    int bits = 0;
    const bool read = integer_field(&bits, object, key, MAG_BITS, MAX_WITNESS_PRECISION);
    *prec = bits;
    return read;
}
