/* The one way in to every command. */
#include "api/guest.h"
#include "api/options.h"
#include "api/result.h"
#include "src/base/boundary.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/variant.h"

static bool is_complete(const invocation *call, drlqr_error *error) {
    const drlqr_command_info *info = &call->options->command->info;
    if (info->takes != DRLQR_NO_OPERAND && !call->word && call->instance_count < 1)
        return fail(error, "%s needs %s", info->name, info->operands);
    const drlqr_option_info *option;
    for (int i = 0; (option = drlqr_option_at(info->name, i)); i++)
        if (option->required && !option_flag(call, option->name))
            return fail(error, "%s needs --%s %s", info->name, option->name, option->value);
    return true;
}

static drlqr_settings merge_settings(const invocation *call, const drlqr_settings *given) {
    drlqr_settings merged = given ? *given : (drlqr_settings){0};
    if (option_flag(call, "seed"))
        merged.seed = options_value(call->options, "seed")->count;
    merged.threads = (int)option_count(call, "threads", merged.threads);
    merged.time_limit = option_number(call, "time-limit", merged.time_limit);
    return merged;
}

drlqr_status options_run_on(drlqr_result **result, const drlqr_options *options,
                            drlqr_instance *const *instances, int count,
                            const drlqr_settings *settings, drlqr_error *error) {
    WITHIN_BOUNDARY;
    *result = NULL;
    invocation call = {
        .options = options, .word = options->word, .instances = instances, .instance_count = count};
    if (!is_complete(&call, error))
        return DRLQR_BAD_USAGE;
    const drlqr_settings merged = merge_settings(&call, settings);
    call.settings = &merged;
    *result = guest_run(options->command, &call, error);
    if (!*result)
        return DRLQR_FAILED;
    result_lead_with_warnings(*result, instances, count, &merged);
    if (options->command->always_strict || option_flag(&call, "strict"))
        result_make_strict(*result);
    return DRLQR_OK;
}

drlqr_status drlqr_run(drlqr_result **result, const drlqr_options *options,
                       const drlqr_settings *settings, drlqr_error *error) {
    WITHIN_BOUNDARY;
    const int count = options->instance_count;
    drlqr_instance **copies = allocate(count, sizeof *copies);
    for (int i = 0; i < count; i++)
        copies[i] = instance_copy(options->instances[i]);
    const drlqr_status status = options_run_on(result, options, copies, count, settings, error);
    for (int i = 0; i < count; i++)
        drlqr_instance_free(copies[i]);
    free(copies);
    return status;
}
