/* Setting options by name, and reading them in a handler. */
#include "api/options.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "api/array_text.h"
#include "src/base/boundary.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/expr/spelling.h"

static void refuse_command(const char *name, drlqr_error *error) {
    suggestion search = {.typed = name};
    for (int i = 0; drlqr_command_at(i); i++)
        suggestion_consider(&search, drlqr_command_at(i)->name);
    if (search.best)
        error_set(error, NULL, 0, "no command '%s'; did you mean '%s'?", name, search.best);
    else
        error_set(error, NULL, 0, "no command '%s'", name);
}

drlqr_status drlqr_options_new(drlqr_options **options, const char *command_name,
                               drlqr_error *error) {
    *options = NULL;
    const command *chosen = command_named(command_name);
    if (!chosen) {
        refuse_command(command_name ? command_name : "", error);
        return DRLQR_UNKNOWN_COMMAND;
    }
    int count = 0;
    while (drlqr_option_at(command_name, count))
        count++;
    *options = allocate(1, sizeof **options);
    **options = (drlqr_options){
        .command = chosen, .values = allocate(count, sizeof(option_value)), .value_count = count};
    return DRLQR_OK;
}

void drlqr_options_free(drlqr_options *options) {
    if (!options)
        return;
    for (int i = 0; i < options->value_count; i++)
        free(options->values[i].typed);
    for (int i = 0; i < options->override_count; i++)
        free(options->overrides[i]);
    for (int i = 0; i < options->instance_count; i++)
        drlqr_instance_free(options->instances[i]);
    free(options->values);
    free(options->overrides);
    free(options->instances);
    free(options->word);
    free(options);
}

static const drlqr_option_info *option_at(const drlqr_options *options, int index) {
    return drlqr_option_at(options->command->info.name, index);
}

static int option_index(const drlqr_options *options, const char *name) {
    for (int i = 0; i < options->value_count; i++)
        if (strcmp(option_at(options, i)->name, name) == 0)
            return i;
    return -1;
}

static void refuse_option(const drlqr_options *options, const char *name, drlqr_error *error) {
    suggestion search = {.typed = name};
    for (int i = 0; i < options->value_count; i++)
        suggestion_consider(&search, option_at(options, i)->name);
    const char *command_name = options->command->info.name;
    if (search.best)
        error_set(error, NULL, 0, "%s has no option --%s; did you mean --%s?", command_name, name,
                  search.best);
    else
        error_set(error, NULL, 0, "%s has no option --%s", command_name, name);
}

/* Plain digits are read as an integer, since a long double need not hold 64 bits. */
static bool parse_count(uint64_t *count, const char *typed) {
    char *end;
    if (*typed && !typed[strspn(typed, "0123456789")]) {
        errno = 0;
        *count = strtoull(typed, &end, 10);
        return errno == 0;
    }
    const long double number = strtold(typed, &end);
    if (end == typed || *end || !(number >= 0 && number < 0x1p64L) || number != floorl(number))
        return false;
    *count = (uint64_t)number;
    return true;
}

static bool parse_value(option_value *value, const drlqr_option_info *option, const char *typed,
                        drlqr_error *error) {
    if (option->kind == DRLQR_FLAG)
        return !typed || fail(error, "--%s takes no value", option->name);
    if (!typed)
        return fail(error, "--%s needs a value", option->name);
    if (option->kind == DRLQR_COUNT &&
        !(parse_count(&value->count, typed) && value->count >= option->least &&
          value->count <= option->most))
        return fail(error, "--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
                    option->name, option->least, option->most, typed);
    if (option->kind == DRLQR_POSITIVE) {
        char *end;
        value->number = strtod(typed, &end);
        if (*end || !(value->number > 0 && isfinite(value->number)))
            return fail(error, "--%s takes a positive number, not '%s'", option->name, typed);
    }
    return true;
}

drlqr_status drlqr_options_set(drlqr_options *options, const char *name, const char *value,
                               drlqr_error *error) {
    WITHIN_BOUNDARY;
    const int index = option_index(options, name);
    if (index < 0) {
        refuse_option(options, name, error);
        return DRLQR_UNKNOWN_OPTION;
    }
    const bool overrides = strcmp(name, "set") == 0;
    if (options->instance_count > 0 && (overrides || strcmp(name, "width") == 0)) {
        error_set(error, NULL, 0, "--%s must be given before any instance", name);
        return DRLQR_BAD_USAGE;
    }
    option_value parsed = {0};
    if (!parse_value(&parsed, option_at(options, index), value, error))
        return DRLQR_BAD_VALUE;
    parsed.typed = string_copy(value ? value : "");
    free(options->values[index].typed);
    options->values[index] = parsed;
    if (overrides) {
        options->overrides =
            reallocate(options->overrides, options->override_count + 1, sizeof(char *));
        options->overrides[options->override_count++] = string_copy(parsed.typed);
    }
    return DRLQR_OK;
}

drlqr_status drlqr_options_set_number(drlqr_options *options, const char *name, double value,
                                      drlqr_error *error) {
    WITHIN_BOUNDARY;
    text typed = {0};
    text_shortest(&typed, value);
    const drlqr_status status = drlqr_options_set(options, name, text_string(&typed), error);
    text_clear(&typed);
    return status;
}

drlqr_status drlqr_options_set_array(drlqr_options *options, const char *name, int rank,
                                     const size_t *shape, const double *values,
                                     drlqr_error *error) {
    char *typed = array_text(name, rank, shape, values, error);
    const drlqr_status status =
        typed ? drlqr_options_set(options, name, typed, error) : DRLQR_BAD_VALUE;
    free(typed);
    return status;
}

const option_value *options_value(const drlqr_options *options, const char *name) {
    static const option_value absent = {0};
    const int index = option_index(options, name);
    return index < 0 ? &absent : &options->values[index];
}

const char *option_text(const invocation *call, const char *name) {
    return options_value(call->options, name)->typed;
}

bool option_flag(const invocation *call, const char *name) {
    return option_text(call, name) != NULL;
}

int64_t option_count(const invocation *call, const char *name, int64_t otherwise) {
    const option_value *value = options_value(call->options, name);
    return value->typed ? (int64_t)value->count : otherwise;
}

double option_number(const invocation *call, const char *name, double otherwise) {
    const option_value *value = options_value(call->options, name);
    return value->typed ? value->number : otherwise;
}

const char *const *option_overrides(const invocation *call, size_t *count) {
    *count = (size_t)call->options->override_count;
    return (const char *const *)call->options->overrides;
}
