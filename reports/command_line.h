/* Command lines that a user can paste into a shell. */
#ifndef DRLQR_REPORTS_COMMAND_LINE_H
#define DRLQR_REPORTS_COMMAND_LINE_H

#include "bounds/prescription.h"
#include "src/problem/instance.h"

/* Appends a space and `word`, quoted if a shell would not take it as it stands. Every path or name
 * in a printed command goes through here. */
void command_line_word(text *out, const char *word);

/* Appends "drlqr-verify COMMAND FILE". */
void command_line_on_file(text *out, const char *command, const char *path);

/* Appends "drlqr-verify COMMAND FILE", and the instance's --set overrides and --width. */
void command_line_start(text *out, const char *command, const drlqr_instance *instance);

/* Appends the `train` line for a prescription that has values. */
void command_line_train(text *out, const prescription *chosen, const drlqr_instance *instance);

#endif
