/* Any command, with its options set by name. The names are those of the program, without the
 * dashes. Every option is available here, including those that the structs of the other headers
 * have no field for.
 *
 *     drlqr_options *options;
 *     drlqr_options_new(&options, "audit", &error);
 *     drlqr_options_set(options, "epsilon", "0.1", &error);
 *     drlqr_options_add_operand(options, "plant.yaml", &error);
 *     drlqr_run(&result, options, NULL, &error);
 *     drlqr_options_free(options);
 */
#ifndef DRLQR_RUN_H
#define DRLQR_RUN_H

#include "drlqr/core.h"

/* Later releases may add codes. With any but DRLQR_OK, the drlqr_error says why. */
typedef enum {
    DRLQR_OK,
    DRLQR_UNKNOWN_COMMAND,
    DRLQR_UNKNOWN_OPTION,
    DRLQR_BAD_VALUE,    /* not of the option's kind, or out of its range */
    DRLQR_BAD_USAGE,    /* an option or operand is missing, or there is one too many */
    DRLQR_BAD_INSTANCE, /* it cannot be read, or its constants or width cannot be set */
    DRLQR_FAILED,       /* the command refused its input, or could not write its output */
    DRLQR_NOT_FOUND,    /* a result has nothing of that kind at that path */
} drlqr_status;

/* A command with its options and operands. */
typedef struct drlqr_options drlqr_options;

/* Every option starts at its default. On failure *options is NULL. */
DRLQR_API drlqr_status drlqr_options_new(drlqr_options **options, const char *command,
                                         drlqr_error *error);
DRLQR_API void drlqr_options_free(drlqr_options *options);

/* `value` is copied, and written as on the command line; a flag takes NULL. The last value holds,
 * except that those of "set" add up. "set" and "width" must come before any instance. */
DRLQR_API drlqr_status drlqr_options_set(drlqr_options *options, const char *name,
                                         const char *value, drlqr_error *error);

/* The same, with the shortest decimal that reads back as `value`. */
DRLQR_API drlqr_status drlqr_options_set_number(drlqr_options *options, const char *name,
                                                double value, drlqr_error *error);

/* Where the command takes instances, reads the file `word` at once. */
DRLQR_API drlqr_status drlqr_options_add_operand(drlqr_options *options, const char *word,
                                                 drlqr_error *error);

/* Adds a copy of the instance, so no command changes the original. */
DRLQR_API drlqr_status drlqr_options_add_instance(drlqr_options *options,
                                                  const drlqr_instance *instance,
                                                  drlqr_error *error);

/* `settings` may be NULL; the options "seed", "threads" and "time-limit" take precedence over it.
 * On failure *result is NULL. */
DRLQR_API drlqr_status drlqr_run(drlqr_result **result, const drlqr_options *options,
                                 const drlqr_settings *settings, drlqr_error *error);

/* The program's exit status for this result: 1 if it did not pass and either "strict" was set or
 * the command is always strict, as recheck is; otherwise 0. */
DRLQR_API int drlqr_result_exit_status(const drlqr_result *result);

/* What there is to run, for front ends. The library owns these descriptions, and later releases
 * may add fields at their ends. */

typedef enum {
    DRLQR_FLAG,
    DRLQR_TEXT,     /* the command judges it */
    DRLQR_COUNT,    /* a whole number from `least` to `most`, which may be written as 1e6 */
    DRLQR_POSITIVE, /* a positive, finite number */
} drlqr_option_kind;

typedef enum {
    DRLQR_OWN,     /* of this command, or of all that read an instance */
    DRLQR_COMMON,  /* of every command */
    DRLQR_DISPLAY, /* of every command, and left to the front end: json, quiet and help */
} drlqr_option_scope;

typedef struct {
    const char *name;
    const char *value; /* how the help names its value; NULL for a flag */
    const char *help;
    drlqr_option_kind kind;
    drlqr_option_scope scope;
    bool required;
    uint64_t least, most;
} drlqr_option_info;

typedef enum {
    DRLQR_NO_OPERAND,
    DRLQR_ONE_WORD,
    DRLQR_ONE_INSTANCE,
    DRLQR_INSTANCES, /* one or more */
} drlqr_operand_kind;

typedef struct {
    const char *name;
    const char *operands; /* how the help names them */
    const char *summary;
    drlqr_operand_kind takes;
} drlqr_command_info;

/* Both count from 0, and give NULL past the end. A NULL command has the options that all share. */
DRLQR_API const drlqr_command_info *drlqr_command_at(int index);
DRLQR_API const drlqr_option_info *drlqr_option_at(const char *command, int index);

#endif
