/* Building the drlqr_result that a command returns. */
#ifndef DRLQR_API_RESULT_H
#define DRLQR_API_RESULT_H

#include "drlqr/run.h"
#include "reports/json.h"
#include "reports/terminal.h"

/* An empty report, coloured as the settings say. `settings` may be NULL. */
terminal result_terminal(const drlqr_settings *settings);

/* Takes over the document and the report's text. */
drlqr_result *result_new(json_t *document, terminal *report, bool passed);

/* The borrowed value at a dotted path, or NULL. */
const json_t *result_at(const drlqr_result *result, const char *path);

/* Gives the result the exit status 1 unless it passed. */
void result_make_strict(drlqr_result *result);

#endif
