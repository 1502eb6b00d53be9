/* The operands of a command: instances, with their constants and width set, or one word. */
#include "api/options.h"
#include "src/base/boundary.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/variant.h"
#include "src/read/width.h"

static bool has_room_for_instance(const drlqr_options *options) {
    const drlqr_operand_kind takes = options->command->info.takes;
    return takes == DRLQR_INSTANCES || (takes == DRLQR_ONE_INSTANCE && !options->instance_count);
}

/* Takes over `instance`, which may be NULL. So may `width`. */
static drlqr_instance *at_width(drlqr_instance *instance, const char *width, drlqr_error *error) {
    if (!instance || !width)
        return instance;
    drlqr_instance *scaled = instance_read_width(instance, width, error);
    drlqr_instance_free(instance);
    return scaled;
}

static drlqr_instance *read_again(const drlqr_instance *instance, const char *const *overrides,
                                  int count, drlqr_error *error) {
    return at_width(instance_read_again(instance, overrides, count, error), instance->width, error);
}

drlqr_instance *invocation_instance_with(const invocation *call, int index, const char *override,
                                         drlqr_error *error) {
    return read_again(call->instances[index], &override, 1, error);
}

/* Takes over `instance`, which is NULL if it could not be read. */
static drlqr_status keep(drlqr_options *options, drlqr_instance *instance, drlqr_error *error) {
    instance = at_width(instance, options_value(options, "width")->typed, error);
    if (!instance)
        return DRLQR_BAD_INSTANCE;
    options->instances =
        reallocate(options->instances, options->instance_count + 1, sizeof *options->instances);
    options->instances[options->instance_count++] = instance;
    return DRLQR_OK;
}

drlqr_status drlqr_options_add_operand(drlqr_options *options, const char *word,
                                       drlqr_error *error) {
    WITHIN_BOUNDARY;
    if (has_room_for_instance(options))
        return keep(options,
                    drlqr_instance_read(word, (const char *const *)options->overrides,
                                        (size_t)options->override_count, error),
                    error);
    if (options->command->info.takes != DRLQR_ONE_WORD || options->word) {
        error_set(error, NULL, 0, "unexpected argument '%s'", word);
        return DRLQR_BAD_USAGE;
    }
    options->word = string_copy(word);
    return DRLQR_OK;
}

drlqr_status drlqr_options_add_instance(drlqr_options *options, const drlqr_instance *instance,
                                        drlqr_error *error) {
    WITHIN_BOUNDARY;
    if (!has_room_for_instance(options)) {
        error_set(error, NULL, 0, "%s takes %s instance", options->command->info.name,
                  options->instance_count ? "only one" : "no");
        return DRLQR_BAD_USAGE;
    }
    if (!options->override_count)
        return keep(options, instance_copy(instance), error);
    return keep(options,
                read_again(instance, (const char *const *)options->overrides,
                           options->override_count, error),
                error);
}
