/* The figures of the audit's document. */
#ifndef DRLQR_REPORTS_AUDIT_FIGURES_H
#define DRLQR_REPORTS_AUDIT_FIGURES_H

#include "verify/jobs/audit.h"

/* Appends each figure that the audit has data for, with its caption, and writes its own files. */
bool append_audit_figures(text *out, const audit *result, const char *directory,
                          drlqr_error *error);

#endif
