/* An audit in words, in JSON and in LaTeX. */
#ifndef DRLQR_REPORTS_AUDIT_H
#define DRLQR_REPORTS_AUDIT_H

#include "reports/json.h"
#include "reports/pdf.h"
#include "reports/terminal.h"
#include "verify/jobs/audit.h"

void audit_append_terminal(terminal *out, const audit *result);

/* Adds the audit's keys to an object. */
void audit_add_json(json_t *document, const audit *result);

/* The rest need audits made with the grid, and a directory that exists. */

/* Writes one fragment for each table, with a column for each audit, and main.tex. Appends the name
 * of each file to the array `files`. */
bool audit_write_tables(json_t *files, const audit *results, int count, const char *directory,
                        drlqr_error *error);

/* Writes report.tex, which needs no other file, and each of its figures as SVG, pgfplots and CSV.
 */
bool audit_write_report(const audit *result, const char *directory, drlqr_error *error);

/* What the user is told once those files are written. */
void audit_announce_tables(terminal *out, const audit *results, int count, const char *directory);
void audit_announce_report(terminal *out, json_t *document, const char *directory,
                           pdf_outcome outcome);

#endif
