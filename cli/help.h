/* The help, on standard output. The manual page and the completions are made from it. */
#ifndef DRLQR_CLI_HELP_H
#define DRLQR_CLI_HELP_H

void print_program_help(void);

/* The library must have a command of this name. */
void print_command_help(const char *name);

#endif
