/* What the SVG and the pgfplots form of a figure share: axes, colours and the points to draw. */
#ifndef DRLQR_REPORTS_FIGURE_FRAME_H
#define DRLQR_REPORTS_FIGURE_FRAME_H

#include "reports/figure.h"
#include "reports/figure/ticks.h"

/* On a logarithmic axis, every coordinate here is the decimal logarithm. */
typedef struct {
    double left, right, bottom, top;
    axis_ticks x_ticks, y_ticks; /* few enough for a third of a page's width */
} figure_frame;

figure_frame figure_frame_of(const figure *plot);

/* A series as drawn. Bars become their outline, with a band that reaches down to the axis. */
typedef struct {
    int count;
    double *x, *y;
    int band_count; /* corners of a polygon; 0 for none */
    double *band_x, *band_y;
} figure_path;

void figure_path_init(figure_path *path, const figure *plot, int series, const figure_frame *frame);
void figure_path_clear(figure_path *path);

typedef struct {
    int red, green, blue;
} figure_colour;

figure_colour figure_colour_of(int series);

/* Series take a circle, a square, a triangle and a diamond in turn, for readers without colour. */
enum { MARK_SHAPES = 4 };

bool series_has_marks(series_style style);

void figure_append_svg(text *out, const figure *plot);

#endif
