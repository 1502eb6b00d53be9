/* Text that holds one matrix: a table, a literal, or what a console printed. The consoles are those
 * of MATLAB, Octave, NumPy and Julia, with their prompts, scale lines and blocks of columns. */
#ifndef DRLQR_READ_FORMATS_SHEET_H
#define DRLQR_READ_FORMATS_SHEET_H

#include "src/read/formats/table.h"

typedef struct {
    const item *rows;    /* as from table_parse; NULL if there is a literal */
    const item *literal; /* a scalar that spells the matrix in brackets, or NULL */
    const item *scale;   /* the factor on a line such as "1.0e+03 *", or NULL */
    bool pasted;         /* a console printed it, and so may have rounded it */
    table_doubts doubts;
} sheet;

/* `source` is from source_decode, and starts on line 1. Every line that is skipped is judged, even
 * if the parse then fails. */
bool sheet_parse(sheet *result, const table_request *request, const char *source);

#endif
