/* What a command declares, and what its handler is given. The program, its help, its manual page
 * and the Python package all follow from these declarations. */
#ifndef DRLQR_API_COMMAND_H
#define DRLQR_API_COMMAND_H

#include "drlqr/run.h"

typedef struct {
    const drlqr_options *options;
    const drlqr_settings *settings; /* never NULL; seed, threads and time-limit are in it */
    const char *word;               /* the operand of a command that takes DRLQR_ONE_WORD */
    /* With "set" and "width" applied. The handler may give them a K0, and does not free them. */
    drlqr_instance *const *instances;
    int instance_count;
} invocation;

typedef struct {
    drlqr_command_info info;
    const drlqr_option_info *options; /* ends with {0}; NULL for none */
    /* Runs inside the boundary (src/base/boundary.h), with the required options and operands
     * present and each value of its kind. NULL means that `error` is set. */
    drlqr_result *(*run)(const invocation *call, drlqr_error *error);
    bool always_strict; /* a result that did not pass has exit status 1, even without "strict" */
    bool collective;    /* every MPI rank must call it: see drlqr/ranks.h */
} command;

/* NULL when there is none of that name. */
const command *command_named(const char *name);

/* The value as it was typed, or NULL when the option was not given. */
const char *option_text(const invocation *call, const char *name);
bool option_flag(const invocation *call, const char *name);
int64_t option_count(const invocation *call, const char *name, int64_t otherwise);
double option_number(const invocation *call, const char *name, double otherwise);

/* Each "NAME=VALUE" that "set" was given. */
const char *const *option_overrides(const invocation *call, size_t *count);

/* A new instance: operand `index` read again with one more "NAME=VALUE", at the same width. */
drlqr_instance *invocation_instance_with(const invocation *call, int index, const char *override,
                                         drlqr_error *error);

#endif
