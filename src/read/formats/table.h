/* Tables of numbers: CSV, and columns split by semicolons, tabs or spaces. */
#ifndef DRLQR_READ_FORMATS_TABLE_H
#define DRLQR_READ_FORMATS_TABLE_H

#include "src/read/formats/document.h"

/* Other ways to read a table, as clauses for a message. NULL where there is none. */
typedef struct {
    const char *rows, *columns;
} table_doubts;

/* A list of equally long rows of decimals, or NULL. Rows of words above the numbers are skipped,
 * as are blank rows, comments and labels of rows. */
const item *table_parse(table_doubts *doubts, document *owner, const char *source, const char *path,
                        drlqr_error *error);

#endif
