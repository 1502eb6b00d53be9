/* One plot, written as SVG, as pgfplots source and as CSV. Labels are prose (reports/prose.h), so
 * that L_K or theta is typeset; nothing in them can act as markup. */
#ifndef DRLQR_REPORTS_FIGURE_H
#define DRLQR_REPORTS_FIGURE_H

#include "drlqr/core.h"
#include "src/base/text.h"

typedef enum {
    SERIES_LINE,
    SERIES_DASHED,
    SERIES_POINTS,
    SERIES_BARS, /* a histogram: x holds the evenly spaced centres of its bins */
    SERIES_JOINED_POINTS,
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
    const char *title; /* shown in the SVG alone: in a paper, the caption says it */
    const char *x_label, *y_label;
    bool log_x, log_y;
    const figure_series *series;
    int series_count;
    const char *const *x_names; /* NULL, or names for the ticks at x = 1 to x_name_count */
    int x_name_count;
    bool x_label_is_name; /* it is the user's name for a parameter or a constant, and not prose */
} figure;

/* Appends a box as wide as the \linewidth that it is put in. The document needs pgfplots. */
void figure_append_pgfplots(text *out, const figure *plot);

/* The same for several plots, side by side with their axes aligned. Where \linewidth leaves each
 * too little room, they go one below the other. */
void figure_append_panels(text *out, const figure *plots, int count);

/* Writes STEM.svg and STEM.tex in the directory, which must exist. */
bool figure_write_drawings(const figure *plot, const char *directory, const char *stem,
                           drlqr_error *error);

/* The same, and the points as STEM.csv. */
bool figure_write(const figure *plot, const char *directory, const char *stem, drlqr_error *error);

#endif
