/* The names over the columns of a table of several instances. */
#ifndef DRLQR_REPORTS_AUDIT_TITLES_H
#define DRLQR_REPORTS_AUDIT_TITLES_H

#include "verify/jobs/audit.h"

/* A new string: the name of instance `index`. If another's would look the same, it is followed by
 * the name of its file or, where that does not tell them apart, by its place among them all. */
char *audit_title(const audit *results, int count, int index);

#endif
