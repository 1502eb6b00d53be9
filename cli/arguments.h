/* The command line, as the library's options. */
#ifndef DRLQR_CLI_ARGUMENTS_H
#define DRLQR_CLI_ARGUMENTS_H

#include "drlqr/run.h"

/* The options that concern the program and not the library. */
typedef struct {
    bool json, quiet, help;
} display_options;

/* `words` starts with the command's name. Reads the instances that it names. Stops early, with
 * success, at --help. */
drlqr_status arguments_parse(drlqr_options *options, display_options *display, int count,
                             char **words, drlqr_error *error);

#endif
