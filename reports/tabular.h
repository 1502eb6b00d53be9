/* Tables in LaTeX. They need the packages booktabs and amssymb, and no others. */
#ifndef DRLQR_REPORTS_TABULAR_H
#define DRLQR_REPORTS_TABULAR_H

#include "reports/table.h"

enum { LONGEST_COLUMN_TITLE = 60 }; /* characters; the rest is left out */

/* A bare tabular. `columns` specifies them all, as "llr". */
void tabular_append(text *out, const table *source, const char *columns);

typedef struct {
    int label_columns; /* flush left, and repeated in each block; the others hold values */
    int narrow_values; /* how many columns of values fit in a column of an IEEE paper */
    int labels_width; /* in ems, of the label columns together; a lone one wraps at it, unless it is
                         0 */
    const char *title, *note; /* prose, set above and below the table; either may be NULL */
} fragment_layout;

/* A fragment for someone else's document, in \footnotesize and no wider than its \linewidth. With
 * more columns of values than fit, it is cut into blocks, one below the other. LaTeX chooses the
 * cut, since a page that is wide enough has room for twice as many. */
void tabular_append_fragment(text *out, const table *source, const fragment_layout *layout);

#endif
