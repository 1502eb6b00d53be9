/* Fields of a CSV file. */
#ifndef DRLQR_REPORTS_CSV_H
#define DRLQR_REPORTS_CSV_H

#include "src/base/text.h"

/* Appends the string in quotes, in a way that no spreadsheet runs as a formula. */
void csv_append_text(text *out, const char *string);

#endif
