/* Holding Theorem 2 against an instance: hypotheses, constants, checks and prescriptions. */
#ifndef DRLQR_AUDIT_H
#define DRLQR_AUDIT_H

#include "drlqr/core.h"

typedef struct {
    const char *epsilon; /* an exact decimal; NULL: 1% of the cost of K0 */
    const char *delta;   /* likewise; NULL: 0.05 */
    int precision;       /* bits of ball arithmetic; 0: 64 */
    bool full;           /* adds the slower certified and validated results */
} drlqr_audit_options;

enum { DRLQR_LEAST_PRECISION = 32, DRLQR_MOST_PRECISION = 4096 };

/* In these, `options` and `settings` may be NULL, and an instance without a K0 is given the one
 * that is found. Only bad options or a file that cannot be written make them fail. */

DRLQR_API drlqr_result *drlqr_audit(drlqr_instance *instance, const drlqr_audit_options *options,
                                    const drlqr_settings *settings, drlqr_error *error);

/* The same, also writing report.tex, its figures and, where pdflatex exists, report.pdf. */
DRLQR_API drlqr_result *drlqr_audit_report(drlqr_instance *instance, const char *directory,
                                           const drlqr_audit_options *options,
                                           const drlqr_settings *settings, drlqr_error *error);

/* Audits each instance, and writes LaTeX tables with a column for each, and main.tex. */
DRLQR_API drlqr_result *drlqr_tables(drlqr_instance *const *instances, int count,
                                     const char *directory, const drlqr_audit_options *options,
                                     const drlqr_settings *settings, drlqr_error *error);

#endif
