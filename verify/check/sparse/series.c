#include "verify/check/sparse/series.h"

#include "src/base/memory.h"
#include "src/base/text.h"
#include "verify/check/fields.h"

/* Within these, an integer times its unit is a double, exactly. */
enum { INTEGER_BITS = 50, MOST_UNIT = 900, MOST_DOUBLES = 1 << 23 };

/* The least unit in which the largest coefficient is an integer that can be read. */
static int finest_unit(const sparse_matrix *series) {
    double largest = DBL_MIN;
    for (int k = 0; k < series->count * series->size; k++)
        largest = fmax(largest, fabs(series->coefficients[k]));
    return FLINT_MAX(ilogb(fmin(largest, DBL_MAX)) + 1 - INTEGER_BITS, -MOST_UNIT);
}

void series_round(sparse_matrix *series, double step, bool symmetric) {
    if (symmetric)
        sparse_symmetrize(series);
    const int wanted = ilogb(fmin(fmax(step, DBL_MIN), DBL_MAX));
    const int unit = FLINT_MIN(FLINT_MAX(wanted, finest_unit(series) + 1), MOST_UNIT);
    for (int k = 0; k < series->count * series->size; k++) {
        const double integer = round(ldexp(series->coefficients[k], -unit));
        series->coefficients[k] = fabs(integer) < 0x1p50 ? ldexp(integer, unit) : 0;
    }
    doubles_zero(series->remainder, series->size);
    doubles_zero(series->credit, series->size);
}

/* The greatest unit in which every coefficient of a rounded series is an integer. */
static int common_unit(const sparse_matrix *series) {
    int unit = finest_unit(series);
    uint64_t bits = 0;
    for (int k = 0; k < series->count * series->size; k++)
        bits |= (uint64_t)fabs(ldexp(series->coefficients[k], -unit));
    for (; bits % 2 == 0 && bits > 0 && unit < MOST_UNIT; bits /= 2)
        unit++;
    return unit;
}

json_t *series_to_json(const sparse_matrix *series, series_shape shape) {
    const int unit = common_unit(series);
    json_t *terms = json_array();
    for (int term = 0; term < series->count; term++) {
        const double *entries = sparse_coefficient(series, term);
        text line = {0};
        for (int v = 0; v < shape.dimension; v++)
            text_printf(&line, v ? " %d" : "%d", series->indices[term].degrees[v]);
        text_puts(&line, ":");
        for (int i = 0; i < shape.rows; i++)
            for (int j = 0; j < (shape.symmetric ? i + 1 : shape.columns); j++)
                text_printf(&line, " %lld",
                            (long long)ldexp(entries[i * shape.columns + j], -unit));
        char *written = text_take(&line);
        json_array_append_new(terms, json_string(written));
        free(written);
    }
    return json_pack("{si so}", "unit", unit, "terms", terms);
}

static bool read_integer(long long *value, const char **at, long long least, long long most) {
    char *end = NULL;
    *value = strtoll(*at, &end, 10);
    const bool found = end != *at && *value >= least && *value <= most;
    *at = end;
    return found;
}

static bool read_term(sparse_matrix *series, const char *at, int unit, series_shape shape) {
    const long long most = 1LL << INTEGER_BITS;
    sparse_index index = {{0}};
    long long value = 0;
    for (int v = 0; v < shape.dimension; v++) {
        if (!read_integer(&value, &at, 0, SPARSE_DEGREE))
            return false;
        index.degrees[v] = (uint8_t)value;
    }
    if (*at++ != ':' || sparse_find(series, index) > 0)
        return false;
    double *entries = sparse_term(series, index);
    for (int i = 0; i < shape.rows; i++)
        for (int j = 0; j < (shape.symmetric ? i + 1 : shape.columns); j++) {
            if (!read_integer(&value, &at, -most, most))
                return false;
            entries[i * shape.columns + j] = ldexp((double)value, unit);
            if (shape.symmetric)
                entries[j * shape.columns + i] = entries[i * shape.columns + j];
        }
    return *at == '\0';
}

sparse_matrix *series_from_json(const json_t *object, series_shape shape) {
    const json_t *terms = json_object_get(object, "terms");
    int unit = 0;
    if (json_object_size(object) != 2 || !json_is_array(terms) ||
        !integer_field(&unit, object, "unit", -MOST_UNIT, MOST_UNIT) ||
        json_array_size(terms) > (size_t)(MOST_DOUBLES / (shape.rows * shape.columns + 8)))
        return NULL;
    sparse_matrix *series = sparse_new(shape.rows, shape.columns);
    for (size_t k = 0; series && k < json_array_size(terms); k++) {
        const char *line = json_string_value(json_array_get(terms, k));
        if (!line || !read_term(series, line, unit, shape))
            sparse_replace(&series, NULL);
    }
    return series;
}
