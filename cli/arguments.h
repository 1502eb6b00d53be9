/* The command line: parsing it and explaining it. */
#ifndef DRLQR_CLI_ARGUMENTS_H
#define DRLQR_CLI_ARGUMENTS_H

#include "cli/command.h"

/* Fills in `call`, whose command is set, from the words that follow the program's name. Stops
 * early, with success, at --help. The caller frees call->overrides. */
bool arguments_parse(invocation *call, int count, char **words);

void print_command_help(const command *chosen);
void print_program_help(const command *const *commands);

#endif
