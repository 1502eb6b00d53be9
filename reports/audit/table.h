/* A table of plain phrases, shown in a terminal or typeset. Its first row is the heading. */
#ifndef DRLQR_REPORTS_AUDIT_TABLE_H
#define DRLQR_REPORTS_AUDIT_TABLE_H

#include "reports/terminal.h"

typedef struct {
    char *words;
    tone shade;
    bool is_name;     /* the user's text, over a column */
    bool opens_group; /* LaTeX sets a rule above the row that it starts */
} table_cell;

/* `table t = {.columns = n}` is empty. Cells fill it row by row. */
typedef struct {
    int columns, count;
    table_cell *cells;
    bool group_pending;
} table;

void table_add(table *rows, tone shade, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void table_put(table *rows, const char *words);
void table_put_name(table *rows, const char *name);

/* Puts the text and leaves it empty. */
void table_take(table *rows, text *words);

void table_open_group(table *rows);
void table_clear(table *rows);

/* Aligned columns under a heading; the last column wraps. */
void table_append_terminal(terminal *out, const table *source);

/* A booktabs tabular. `leading` specifies its first `leading_count` columns; the rest are flush
 * right. */
void table_append_latex(text *out, const table *source, const char *leading, int leading_count);

/* As latex_append_text, but numbers and the reports' own symbols, such as L_K, become math. */
void latex_append_prose(text *out, const char *words);

#endif
