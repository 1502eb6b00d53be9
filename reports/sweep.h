/* A sweep in words, in JSON and in files. */
#ifndef DRLQR_REPORTS_SWEEP_H
#define DRLQR_REPORTS_SWEEP_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/jobs/sweep.h"
#include "verify/jobs/thresholds.h"

typedef struct sweep_row sweep_row;

/* The caller sets the first three, which are borrowed, and leaves the rest zero. */
typedef struct {
    const drlqr_instance *instance;
    const sweep_axis *axis;       /* has no values if only thresholds were asked for */
    const thresholds *thresholds; /* or NULL */
    sweep_row *rows;
    int count;
} sweep_report;

/* A sweep_visitor, whose context is a sweep_report. */
void sweep_report_add(void *context, const decimal *value, const audit *found);
void sweep_report_clear(sweep_report *report);

void sweep_append_terminal(terminal *out, const sweep_report *report);
json_t *sweep_json(const sweep_report *report);

/* Writes the tables, plots and CSV files in a directory that exists, and main.tex, a document of
 * them. It tells of them in the terminal and in the JSON document. */
bool sweep_write(terminal *out, json_t *document, const sweep_report *report, const char *directory,
                 drlqr_error *error);

#endif
