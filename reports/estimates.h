/* Sampled estimates, always labelled statistical. */
#ifndef DRLQR_REPORTS_ESTIMATES_H
#define DRLQR_REPORTS_ESTIMATES_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/empirical/estimates.h"

/* The value of `estimates`, or NULL when there are none. */
json_t *estimates_json(const estimates *sampled);

/* One sentence of plain text, for the terminal or LaTeX; nothing when there are none. */
void estimates_append_sentence(text *out, const estimates *sampled);

#endif
