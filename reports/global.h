/* The outcome of the global search. `cost` is the enclosed cost of the gain under study: (-inf,
 * inf) when there is none, and with an infinite lower end when it is unstable. */
#ifndef DRLQR_REPORTS_GLOBAL_H
#define DRLQR_REPORTS_GLOBAL_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/search/global/global.h"

/* Sets the keys `J_star`, `gap` and `global` of a document. */
void global_add_json(json_t *document, const global_result *result, const enclosure *cost,
                     const drlqr_instance *instance);

/* A few lines that open with the answer. */
void global_append_terminal(terminal *out, const global_result *result, const enclosure *cost,
                            const drlqr_instance *instance);

#endif
