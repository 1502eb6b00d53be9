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

/* Puts the instances' warnings, if there are any, at the top of the text and of the JSON. They also
 * join the document's "notes", where it has those. */
void result_lead_with_warnings(drlqr_result *result, drlqr_instance *const *instances, int count,
                               const drlqr_settings *settings);

/* The borrowed value at a dotted path, or NULL. */
const json_t *result_at(const drlqr_result *result, const char *path);

/* Gives the result the exit status 1 unless it passed. */
void result_make_strict(drlqr_result *result);

#endif
