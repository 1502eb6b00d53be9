/* The inside of a drlqr_options. */
#ifndef DRLQR_API_OPTIONS_H
#define DRLQR_API_OPTIONS_H

#include "api/command.h"

typedef struct {
    char *typed; /* NULL when the option was not given; empty for a flag */
    uint64_t count;
    double number;
} option_value;

struct drlqr_options {
    const command *command;
    option_value *values; /* in the order of drlqr_option_at */
    int value_count;
    char **overrides;
    int override_count;
    char *word;
    drlqr_instance **instances;
    int instance_count;
};

/* An option that the command does not have counts as not given. */
const option_value *options_value(const drlqr_options *options, const char *name);

/* As drlqr_run, on these instances themselves in place of copies of the options' own. */
drlqr_status options_run_on(drlqr_result **result, const drlqr_options *options,
                            drlqr_instance *const *instances, int count,
                            const drlqr_settings *settings, drlqr_error *error);

#endif
