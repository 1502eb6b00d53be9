#include "verify/jobs/sweep.h"

#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/precision.h"

enum { RANGE_DIGITS = 12, RANGE_FIELDS = 3 };

static const char FORMS[] = "a,b,c or a:b:count or a:b:count:log";

/* Cuts the string at each separator. The caller frees the list, which points into the string. */
static char **split(int *count, char *string, char separator) {
    char **fields = allocate((ptrdiff_t)strlen(string) + 1, sizeof *fields);
    *count = 0;
    for (char *field = string; field;) {
        fields[(*count)++] = field + strspn(field, " ");
        field = strchr(field, separator);
        if (field)
            *field++ = '\0';
    }
    return fields;
}

static bool read_value(decimal *value, const char *typed, drlqr_error *error) {
    fmpq_t exact;
    fmpq_init(exact);
    const bool read =
        expr_parse_decimal(exact, typed, NULL) ||
        fail(error, "--over takes decimal numbers, as %s, and '%.40s' is not one", FORMS, typed);
    *value = target_decimal(exact);
    fmpq_clear(exact);
    return read;
}

static bool make_room(sweep_axis *axis, long count, drlqr_error *error) {
    if (count > MOST_SWEEP_VALUES)
        return fail(error, "--over takes at most %d values", MOST_SWEEP_VALUES);
    axis->count = (int)count;
    axis->values = allocate(count, sizeof *axis->values);
    return true;
}

static bool read_list(sweep_axis *axis, char *const *fields, int count, drlqr_error *error) {
    bool read = make_room(axis, count, error);
    for (int i = 0; read && i < count; i++)
        read = read_value(&axis->values[i], fields[i], error);
    return read;
}

/* Step `index` of `steps`, from `first` to `last`. */
static decimal value_between(const decimal *first, const decimal *last, int index, int steps,
                             bool logarithmic) {
    arb_t sum, end;
    arb_init(sum);
    arb_init(end);
    for (int side = 0; side < 2; side++) {
        arb_set_str(end, (side ? last : first)->digits, HIGH_PRECISION);
        if (logarithmic)
            arb_log(end, end, HIGH_PRECISION);
        arb_addmul_si(sum, end, side ? index : steps - index, HIGH_PRECISION);
    }
    if (arb_contains_zero(sum))
        arb_zero(sum);
    arb_div_si(sum, sum, steps, HIGH_PRECISION);
    if (logarithmic)
        arb_exp(sum, sum, HIGH_PRECISION);
    const decimal value = decimal_of(arb_midref(sum), RANGE_DIGITS, ROUND_NEAREST);
    arb_clear(sum);
    arb_clear(end);
    return value;
}

static bool is_positive(const decimal *value) {
    return value->digits[0] != '-' && strcmp(value->digits, "0") != 0;
}

static bool read_range(sweep_axis *axis, char *const *fields, int count, drlqr_error *error) {
    const bool logarithmic = count == RANGE_FIELDS + 1 && strcmp(fields[RANGE_FIELDS], "log") == 0;
    if (count != RANGE_FIELDS + logarithmic)
        return fail(error, "--over takes its values as %s", FORMS);
    decimal first, last;
    if (!read_value(&first, fields[0], error) || !read_value(&last, fields[1], error))
        return false;
    char *end;
    const long wanted = strtol(fields[2], &end, 10);
    if (*end || wanted < 2)
        return fail(error, "the count of a range is a whole number from 2 on, not '%.40s'",
                    fields[2]);
    if (logarithmic && !(is_positive(&first) && is_positive(&last)))
        return fail(error, "both ends of a logarithmic range must be positive");
    if (!make_room(axis, wanted, error))
        return false;
    axis->values[0] = first;
    axis->values[wanted - 1] = last;
    for (int i = 1; i + 1 < wanted; i++)
        axis->values[i] = value_between(&first, &last, i, axis->count - 1, logarithmic);
    return true;
}

/* Leaves the rest of the goal as it is. */
static bool aim_at(target *goal, const sweep_axis *axis, int row, drlqr_error *error) {
    const char *value = axis->values[row].digits;
    const bool default_epsilon = goal->default_epsilon && axis->kind != SWEEP_EPSILON;
    const bool read = target_read(goal, axis->kind == SWEEP_EPSILON ? value : NULL,
                                  axis->kind == SWEEP_DELTA ? value : NULL, error);
    goal->default_epsilon = default_epsilon;
    return read;
}

static bool check_targets(const sweep_axis *axis, drlqr_error *error) {
    target goal;
    target_init(&goal);
    bool valid = true;
    for (int row = 0; valid && row < axis->count; row++)
        valid = aim_at(&goal, axis, row, error);
    target_clear(&goal);
    return valid;
}

bool sweep_axis_read(sweep_axis *axis, const char *typed, drlqr_error *error) {
    static const char *const names[SWEEP_CONSTANT] = {"epsilon", "delta", "width"};
    const char *equals = strchr(typed, '=');
    *axis = (sweep_axis){0};
    if (!equals || equals == typed)
        return fail(error, "--over takes NAME=VALUES, such as epsilon=0.01:1:5:log, not '%.60s'",
                    typed);
    axis->name = string_printf("%.*s", (int)(equals - typed), typed);
    while (axis->kind < SWEEP_CONSTANT && strcmp(axis->name, names[axis->kind]) != 0)
        axis->kind++;
    const bool is_range = strchr(equals, ':') != NULL;
    int count;
    char *values = string_copy(equals + 1);
    char **fields = split(&count, values, is_range ? ':' : ',');
    const bool read = (is_range ? read_range : read_list)(axis, fields, count, error);
    free(fields);
    free(values);
    return read && check_targets(axis, error);
}

void sweep_axis_clear(sweep_axis *axis) {
    free(axis->name);
    free(axis->values);
    *axis = (sweep_axis){0};
}

bool sweep_is_over_target(const sweep_axis *axis) {
    return axis->kind == SWEEP_EPSILON || axis->kind == SWEEP_DELTA;
}

int sweep_costly_rows(const sweep_axis *axis, const audit_request *request) {
    const bool shared = sweep_is_over_target(axis) && !audit_request_is_slow(request);
    return shared ? FLINT_MIN(axis->count, 1) : axis->count;
}

void sweep_run(const sweep_axis *axis, drlqr_instance *const *instances,
               const audit_request *request, sweep_visitor *visit, void *context,
               const budget *limits) {
    const bool shares_enclosures = sweep_is_over_target(axis);
    const int costly = sweep_costly_rows(axis, request);
    audit_request each = *request;
    target_init(&each.goal);
    target_set(&each.goal, &request->goal);
    audit *found = allocate(1, sizeof *found);
    for (int row = 0; row < axis->count; row++) {
        if (row > 0 && row < costly && limits->cancel && *limits->cancel)
            break;
        /* Most audits end early, so each may take up to twice its even share. */
        const budget share = budget_share(limits, 2.0 / (FLINT_MAX(costly - row, 1) + 1));
        aim_at(&each.goal, axis, row, NULL);
        if (row > 0 && !shares_enclosures)
            audit_clear(found);
        if (row > 0 && shares_enclosures)
            audit_retarget(found, &each, &share);
        else
            audit_run(found, instances[row], &each, &share);
        visit(context, &axis->values[row], found);
    }
    if (axis->count > 0)
        audit_clear(found);
    free(found);
    target_clear(&each.goal);
}
