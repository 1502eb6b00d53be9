/* A table of plain phrases, shown in a terminal or typeset. Its first row is the heading. */
#ifndef DRLQR_REPORTS_TABLE_H
#define DRLQR_REPORTS_TABLE_H

#include "reports/terminal.h"
#include "src/base/decimal.h"

typedef enum {
    CELL_PROSE, /* the program's own words, as in prose.h */
    CELL_TITLE, /* the user's name for an instance, over its column */
    CELL_NAME,  /* the user's name for a parameter or a constant */
} cell_kind;

typedef struct {
    char *words;
    tone shade;
    cell_kind kind;
    bool opens_group; /* LaTeX sets a space above the row that it starts */
} table_cell;

/* `table t = {.columns = n}` is empty. Cells fill it row by row; "-" is one without a value. */
typedef struct {
    int columns, count;
    table_cell *cells;
    bool group_pending;
} table;

void table_add(table *rows, tone shade, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void table_put(table *rows, const char *words);
void table_put_title(table *rows, const char *title);
void table_put_name(table *rows, const char *name);

/* Puts the text and leaves it empty. */
void table_take(table *rows, text *words);

enum { TABLE_DIGITS = 3 };

/* The same number as every table writes it. It is plain from 0.001 on, for as long as no zero has
 * to stand for a dropped digit; otherwise it is like "4.10e18". Nothing is rounded. */
decimal table_notation(decimal number);
void table_put_decimal(table *rows, decimal number);

/* The same, after rounding to TABLE_DIGITS. */
decimal table_round(const arf_t value, rounding direction);
decimal table_round_double(double value, rounding direction);
void table_put_number(table *rows, const arf_t value, rounding direction);

/* The same for an exact decimal, which is rounded only if it has more than `digits` digits. */
decimal table_shorten(decimal number, int digits, rounding direction);

void table_open_group(table *rows);
void table_clear(table *rows);

/* Aligned columns under a heading; the last column wraps. */
void table_append_terminal(terminal *out, const table *source);

#endif
