/* Building the drlqr_result that a command returns. */
#ifndef DRLQR_API_RESULT_H
#define DRLQR_API_RESULT_H

#include "drlqr/core.h"
#include "reports/json.h"
#include "reports/terminal.h"

/* An empty report, coloured as the settings say. `settings` may be NULL. */
terminal result_terminal(const drlqr_settings *settings);

/* Takes over the document and the report's text. */
drlqr_result *result_new(json_t *document, terminal *report, bool passed);

#endif
