#include "reports/tabular.h"

#include <string.h>

#include "reports/latex.h"
#include "reports/prose.h"

enum { MOST_BLOCK_ROWS = 40, SHORT_NAME = 8 };

/* In ems of the fragment's font. An IEEE column has about 31, and its page about 64. */
enum { VALUE_WIDTH = 8, LEAST_WIDTH = 28, TIGHT_COLUMN = 29, WIDE_PAGE = 51 };

/* The part of a table that one tabular shows: the labels, and some of the columns of values. */
typedef struct {
    int label_columns, labels_width;
    int first_column, end_column;
    int first_row, end_row; /* below the heading */
} block;

static void append_cell(text *out, const table_cell *cell, block shown) {
    if (cell->kind == CELL_TITLE) {
        text_printf(out,
                    "\\parbox[b]{\\dimexpr(\\linewidth-%dem)/%d-2\\tabcolsep\\relax}"
                    "{\\raggedleft\\hspace{0pt}",
                    shown.labels_width, shown.end_column - shown.first_column);
        latex_append_breakable(out, cell->words, LONGEST_COLUMN_TITLE);
        text_puts(out, "\\strut}");
    } else if (cell->kind == CELL_NAME && strlen(cell->words) > SHORT_NAME) {
        text_puts(out, "\\parbox[b]{6em}{\\raggedright\\hspace{0pt}");
        latex_append_breakable(out, cell->words, LONGEST_COLUMN_TITLE);
        text_puts(out, "\\strut}");
    } else if (cell->kind == CELL_NAME) {
        latex_append_name(out, cell->words);
    } else if (strcmp(cell->words, "-") == 0) {
        text_puts(out, "--");
    } else {
        text_puts(out, cell->shade == TONE_BAD ? "\\textbf{" : "");
        latex_append_prose(out, cell->words);
        text_puts(out, cell->shade == TONE_BAD ? "}" : "");
    }
}

static void append_row(text *out, const table *source, int row, block shown) {
    const table_cell *cells = source->cells + row * source->columns;
    for (int column = 0; column < shown.end_column; column++) {
        if (column >= shown.label_columns && column < shown.first_column)
            continue;
        const bool wraps = column == 0 && shown.label_columns == 1 && shown.labels_width > 0;
        if (wraps)
            text_printf(out, "\\parbox[t]{%dem}{\\raggedright ", shown.labels_width);
        append_cell(out, &cells[column], shown);
        text_puts(out, wraps ? "\\strut}" : "");
        text_puts(out, column + 1 == shown.end_column ? " \\\\\n" : " & ");
    }
}

static void append_rows(text *out, const table *source, block shown) {
    text_puts(out, "\\toprule\n");
    append_row(out, source, 0, shown);
    text_puts(out, "\\midrule\n");
    for (int row = shown.first_row; row < shown.end_row; row++) {
        if (row > shown.first_row && source->cells[row * source->columns].opens_group)
            text_puts(out, "\\addlinespace[0.4em]\n");
        append_row(out, source, row, shown);
    }
    text_puts(out, "\\bottomrule\n");
}

void tabular_append(text *out, const table *source, const char *columns) {
    text_printf(out, "\\begin{tabular}{@{}%s@{}}\n", columns);
    append_rows(out, source, (block){0, 0, 0, source->columns, 1, source->count / source->columns});
    text_puts(out, "\\end{tabular}%\n");
}

static void append_paragraph(text *out, const char *words, const char *before, const char *after) {
    if (!words)
        return;
    text_printf(out, "%s\\parbox{\\linewidth}{\\raggedright\\strut ", before);
    latex_append_prose(out, words);
    text_printf(out, "\\strut}%s", after);
}

static void append_block(text *out, const table *source, block shown, const char *title,
                         const char *note) {
    const int values = shown.end_column - shown.first_column;
    const int widest = FLINT_MAX(shown.labels_width + VALUE_WIDTH * values, LEAST_WIDTH);
    text_printf(out,
                "\\noindent\\begin{minipage}{\\linewidth}\\centering\n"
                "\\ifdim\\linewidth>%dem \\linewidth=%dem \\fi\n",
                widest, widest);
    append_paragraph(out, title, "", "\\par\\smallskip\n");
    text_puts(out, "\\begin{tabular*}{\\linewidth}{@{}");
    for (int column = 0; column < shown.label_columns + values; column++) {
        text_puts(out, column == shown.label_columns ? "@{\\extracolsep{\\fill}}" : "");
        text_puts(out, column < shown.label_columns ? "l" : "r");
    }
    text_puts(out, "@{}}\n");
    append_rows(out, source, shown);
    text_puts(out, "\\end{tabular*}");
    append_paragraph(out, note, "\\par\\smallskip\n", "");
    text_puts(out, "\n\\end{minipage}%\n");
}

/* Where part `index` starts, when `count` things are cut into `parts` of nearly equal size. */
static int part_start(int index, int parts, int count) {
    return (index * count + parts - 1) / parts;
}

static void append_blocks(text *out, const table *source, const fragment_layout *layout,
                          int most_values) {
    const int labels = layout->label_columns, values = source->columns - labels;
    const int rows = source->count / source->columns - 1;
    const int across = (values + most_values - 1) / most_values;
    const int down = (rows + MOST_BLOCK_ROWS - 1) / MOST_BLOCK_ROWS;
    for (int i = 0; i < across * down; i++) {
        const block shown = {labels,
                             layout->labels_width,
                             labels + part_start(i / down, across, values),
                             labels + part_start(i / down + 1, across, values),
                             1 + part_start(i % down, down, rows),
                             1 + part_start(i % down + 1, down, rows)};
        text_puts(out, i > 0 ? "\\par\\medskip\n" : "");
        append_block(out, source, shown, layout->title,
                     i + 1 == across * down ? layout->note : NULL);
    }
}

void tabular_append_fragment(text *out, const table *source, const fragment_layout *layout) {
    text_printf(out,
                "%% Needs the packages booktabs and amssymb.\n"
                "\\begingroup\\footnotesize\\ifdim\\linewidth<%dem \\scriptsize\\fi\n"
                "\\setlength{\\tabcolsep}{0.3em}%%\n",
                TIGHT_COLUMN);
    const bool fits_column = source->columns - layout->label_columns <= layout->narrow_values;
    if (!fits_column) {
        text_printf(out, "\\ifdim\\linewidth>%dem\n", WIDE_PAGE);
        append_blocks(out, source, layout, 2 * layout->narrow_values);
        text_puts(out, "\\else\n");
    }
    append_blocks(out, source, layout, layout->narrow_values);
    text_puts(out, fits_column ? "\\endgroup\n" : "\\fi\\endgroup\n");
}
