/* One plot, written as SVG, as pgfplots source and as CSV. All labels are plain UTF-8 text. */
#ifndef DRLQR_REPORTS_FIGURE_H
#define DRLQR_REPORTS_FIGURE_H

#include "drlqr/core.h"
#include "src/base/text.h"

typedef enum {
    SERIES_LINE,
    SERIES_DASHED,
    SERIES_POINTS,
    SERIES_BARS, /* a histogram: x holds the evenly spaced centres of its bins */
} series_style;

/* A point that is not finite, or not positive on a logarithmic axis, is left out of the plot. */
typedef struct {
    const char *label;
    series_style style;
    int count;
    const double *x, *y;
    const double *low, *high; /* a band about y, such as quartiles; both NULL for none */
} figure_series;

typedef struct {
    const char *title, *x_label, *y_label;
    bool log_x, log_y;
    const figure_series *series;
    int series_count;
    const char *const *x_names; /* NULL, or names for the ticks at x = 1 to x_name_count */
    int x_name_count;
} figure;

/* Appends a tikzpicture; the document needs pgfplots. */
void figure_append_pgfplots(text *out, const figure *plot);

/* Writes STEM.svg, STEM.tex and STEM.csv in the directory, which must exist. */
bool figure_write(const figure *plot, const char *directory, const char *stem, drlqr_error *error);

#endif
