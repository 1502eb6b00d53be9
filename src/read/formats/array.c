#include "src/read/formats/array.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/expr/expr.h"
#include "src/problem/limits.h"

bool array_count(size_t *count, const array *source, const char *path, drlqr_error *error) {
    *count = 1;
    for (int axis = 0; axis < source->rank; axis++) {
        if (source->extent[axis] == 0)
            return fail_at(error, path, 0, "the array is empty");
        if (source->extent[axis] > LIMIT_ENTRIES / *count)
            return fail_at(error, path, 0, "more entries than the limit of %d", LIMIT_ENTRIES);
        *count *= source->extent[axis];
    }
    return true;
}

double *array_of_doubles(array *result, const char *path, drlqr_error *error) {
    size_t count;
    if (!array_count(&count, result, path, error))
        return NULL;
    double *entries = doubles_new((ptrdiff_t)count);
    result->kind = 'f';
    result->width = sizeof *entries;
    result->big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    result->data = (unsigned char *)entries;
    return entries;
}

static bool shortest_decimal(fmpq_t value, double number) {
    char digits[40];
    for (int places = 14; places <= 16; places++) {
        snprintf(digits, sizeof digits, "%.*e", places, number);
        if (strtod(digits, NULL) == number)
            break;
    }
    char *comma = strchr(digits, ','); /* from the caller's locale */
    if (comma)
        *comma = '.';
    return expr_parse_decimal(value, digits, NULL);
}

static double half_float(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31), fraction = (int)(bits & 1023);
    const double size = exponent == 31 ? INFINITY
                        : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                       : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

bool array_element(fmpq_t value, const array *source, const size_t *index) {
    size_t offset = 0;
    for (int i = 0; i < source->rank; i++) {
        const int axis = source->column_major ? source->rank - 1 - i : i;
        offset = offset * source->extent[axis] + index[axis];
    }
    const int width = source->width;
    const unsigned char *bytes = source->data + offset * (size_t)width;
    const bool negative = source->kind == 'i' && bytes[source->big_endian ? 0 : width - 1] >> 7;
    union {
        uint64_t bits;
        int64_t integer;
        double real;
    } wide = {negative ? UINT64_MAX : 0};
    for (int i = 0; i < width; i++)
        wide.bits = wide.bits << 8 | bytes[source->big_endian ? i : width - 1 - i];
    const union {
        uint32_t bits;
        float real;
    } narrow = {(uint32_t)wide.bits};
    if (source->kind == 'f')
        return shortest_decimal(value, width == 8   ? wide.real
                                       : width == 4 ? narrow.real
                                                    : half_float(wide.bits));
    if (negative)
        fmpq_set_si(value, wide.integer, 1);
    else
        fmpq_set_ui(value, wide.bits, 1);
    return true;
}
