/* Titles, headers, labels and comments, which may be skipped only if they cannot change the numbers
 * beside them. */
#ifndef DRLQR_READ_FORMATS_REMARKS_H
#define DRLQR_READ_FORMATS_REMARKS_H

#include <stdbool.h>
#include <stddef.h>

/* The first line of each kind that was skipped, or 0. */
typedef struct {
    int factor_line;  /* it has a factor or a power of ten, as in "B (x 1e-3)" */
    int suspect_line; /* it might have, as in "k = 1000" */
} remarks;

/* Judges text that spelling_plain made. */
void remarks_judge(remarks *seen, const char *skipped, size_t length, int line);

/* Judges each comment, from # or % to the end of its line, and puts spaces in its place. */
void remarks_cut_comments(remarks *seen, char *source);

/* Whether a cell starts like #DIV/0!, which a spreadsheet writes in place of a value. */
bool is_spreadsheet_error(const char *cell);

#endif
