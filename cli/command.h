/* What a command declares, and what it is given when it runs. */
#ifndef DRLQR_CLI_COMMAND_H
#define DRLQR_CLI_COMMAND_H

#include "drlqr/core.h"

enum { EXIT_RAN = 0, EXIT_NOT_PASSED = 1, EXIT_BAD_INPUT = 2, MAX_OPTIONS = 24 };

typedef struct {
    const char *name;  /* without the dashes */
    const char *value; /* how the help names its value; NULL for a flag */
    const char *help;
    bool required;
} option;

typedef struct invocation invocation;

typedef struct {
    const char *name;
    const char *operands; /* "FILE", "FILE..." for one or more, or "" */
    const char *summary;
    const option *options; /* ends with {0} */
    /* Returns the exit status; with EXIT_BAD_INPUT, call->error says why. */
    int (*run)(invocation *call);
} command;

struct invocation {
    const command *command;
    char **operands;
    int operand_count;
    const char *values[MAX_OPTIONS]; /* the command's options, then the common ones */
    const char **overrides;
    size_t override_count;
    drlqr_settings settings;
    drlqr_error error;
};

/* The option's value as typed, or NULL when absent. */
const char *option_text(const invocation *call, const char *name);
bool option_flag(const invocation *call, const char *name);

/* These leave *value alone when the option is absent, and fail on a bad one. A count may be
 * written as 1e6. */
bool option_count(int64_t *value, invocation *call, const char *name, int64_t least, int64_t most);
bool option_positive(double *value, invocation *call, const char *name);

/* Reads the instance that an operand names, with --set applied. */
drlqr_instance *read_operand(invocation *call, int index);

/* Prints and frees the result, and returns the exit status. NULL means that call->error is set.
 * With `strict`, a result that did not pass gives EXIT_NOT_PASSED. */
int finish(invocation *call, drlqr_result *result, bool strict);

#endif
