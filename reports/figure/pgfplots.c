#include <math.h>

#include "reports/figure/frame.h"
#include "reports/latex.h"
#include "reports/prose.h"

static const double BAND_OPACITY = 0.2;

/* In ems of \footnotesize: what the y label takes beside its ticks, and the least widths. */
static const double Y_LABEL_WIDTH = 2.9, LEAST_PANEL_WIDTH = 18, LEAST_AXIS_WIDTH = 10;

/* As text, since a power of ten at the edge of a plot may be past the range of doubles. */
static void append_coordinate(text *out, double coordinate, bool logarithmic) {
    if (logarithmic)
        text_printf(out, "%.8ge%.0f", pow(10, coordinate - floor(coordinate)), floor(coordinate));
    else
        text_printf(out, "%.9g", coordinate);
}

static void append_points(text *out, const figure *plot, const double *x, const double *y,
                          int count) {
    text_puts(out, " coordinates {");
    for (int i = 0; i < count; i++) {
        text_puts(out, i % 4 == 0 ? "\n  (" : " (");
        append_coordinate(out, x[i], plot->log_x);
        text_puts(out, ",");
        append_coordinate(out, y[i], plot->log_y);
        text_puts(out, ")");
    }
    text_puts(out, "};\n");
}

static void append_style(text *out, const figure *plot, int index) {
    static const char *const marks[MARK_SHAPES] = {"*", "square*", "triangle*", "diamond*"};
    const series_style style = plot->series[index].style;
    text_printf(out, "series%d, line width=0.7pt%s", index,
                style == SERIES_DASHED   ? ", dashed"
                : style == SERIES_POINTS ? ", only marks"
                                         : "");
    if (series_has_marks(style))
        text_printf(out, ", mark=%s, mark size=%spt", marks[index % MARK_SHAPES],
                    index % MARK_SHAPES < 2 ? "1.2" : "1.7");
}

/* Also adds the series to the legend, if any of it is drawn. */
static void append_series(text *out, text *legend, const figure *plot, int index,
                          const figure_frame *frame) {
    figure_path path;
    figure_path_init(&path, plot, index, frame);
    if (path.band_count > 2) {
        text_printf(out, "\\addplot[draw=none, fill=series%d, fill opacity=%g]", index,
                    BAND_OPACITY);
        append_points(out, plot, path.band_x, path.band_y, path.band_count);
    }
    if (path.count > 0) {
        text_puts(out, "\\addplot[");
        append_style(out, plot, index);
        text_puts(out, "]");
        append_points(out, plot, path.x, path.y, path.count);
    }
    if (path.count > 0 && plot->series[index].label) {
        text_puts(legend, legend->length > 0 ? "\\hskip 1em\n" : "");
        text_puts(legend, "\\mbox{\\tikz[baseline=-0.55ex]\\draw[");
        append_style(legend, plot, index);
        text_puts(legend, ", mark indices={2}] plot coordinates {(0,0) (0.2,0) (0.4,0)};~");
        latex_append_prose(legend, plot->series[index].label);
        text_puts(legend, "}");
    }
    figure_path_clear(&path);
}

static void append_ticks(text *out, char axis, const axis_ticks *ticks, bool logarithmic) {
    text_printf(out, "  %ctick={%s", axis, ticks->count ? "" : "\\empty");
    for (int i = 0; i < ticks->count; i++) {
        text_puts(out, i > 0 ? "," : "");
        append_coordinate(out, ticks->at[i], logarithmic);
    }
    text_printf(out, "},\n  %cticklabels={", axis);
    for (int i = 0; i < ticks->count; i++) {
        text_puts(out, i > 0 ? ",{" : "{");
        latex_append_decimal(out, ticks->labels[i]);
        text_puts(out, "}");
    }
    text_puts(out, "},\n");
}

static void append_x_names(text *out, const figure *plot) {
    text_printf(out, "  xtick={1,...,%d}, xticklabels={", plot->x_name_count);
    for (int i = 0; i < plot->x_name_count; i++) {
        text_puts(out, i == 0 ? "{\\strut " : ", {\\strut ");
        latex_append_prose(out, plot->x_names[i]);
        text_puts(out, "}");
    }
    text_puts(out, "},\n");
}

static void append_range(text *out, char axis, double low, double high, bool logarithmic) {
    text_printf(out, "  %cmode=%s, %cmin=", axis, logarithmic ? "log" : "normal", axis);
    append_coordinate(out, low, logarithmic);
    text_printf(out, ", %cmax=", axis);
    append_coordinate(out, high, logarithmic);
    text_puts(out, ",\n");
}

static void append_labels(text *out, const figure *plot) {
    text_puts(out, "  xlabel={\\strut ");
    (plot->x_label_is_name ? latex_append_name
                           : latex_append_prose)(out, plot->x_label ? plot->x_label : "");
    text_puts(out, "},\n  ylabel={\\strut ");
    latex_append_prose(out, plot->y_label ? plot->y_label : "");
    text_puts(out, "},\n");
}

/* The width, in ems, that the labels take on the two sides of the axes. The last one across may
 * stick out on the right. */
static double margins_of(const figure *plot) {
    const figure_frame frame = figure_frame_of(plot);
    const axis_ticks *across = &frame.x_ticks;
    const double last = across->count ? across->at[across->count - 1] : frame.left;
    const double room = LEAST_AXIS_WIDTH * (frame.right - last) / (frame.right - frame.left);
    return Y_LABEL_WIDTH + ticks_width(&frame.y_ticks) + fmax(ticks_width(across) / 2 - room, 0);
}

static void append_axis_options(text *out, const figure *plot, const figure_frame *frame,
                                double margins) {
    text_printf(out,
                "  scale only axis, width=\\linewidth-%.1fem, height=0.2\\linewidth+7em,\n"
                "  grid=major, grid style={black!10}, scaled ticks=false, minor tick num=0,\n"
                "  major tick length=2pt, minor tick length=1pt,\n"
                "  xlabel shift=-0.4em, ylabel shift=-0.4em,\n",
                margins);
    append_labels(out, plot);
    append_range(out, 'x', frame->left, frame->right, plot->log_x);
    append_range(out, 'y', frame->bottom, frame->top, plot->log_y);
    if (plot->x_names)
        append_x_names(out, plot);
    else
        append_ticks(out, 'x', &frame->x_ticks, plot->log_x);
    append_ticks(out, 'y', &frame->y_ticks, plot->log_y);
}

/* The box's baseline is the top of its axes, so that neighbours line up. Its legend is a
 * paragraph, which wraps to any width. */
static void append_box(text *out, const figure *plot, const char *width, double margins) {
    const figure_frame frame = figure_frame_of(plot);
    text legend = {0};
    text_printf(out,
                "\\begin{minipage}[t]{%s}\\footnotesize\\raggedleft\\pgfplotsset{compat=1.16}%%\n",
                width);
    for (int i = 0; i < plot->series_count; i++) {
        const figure_colour colour = figure_colour_of(i);
        text_printf(out, "\\definecolor{series%d}{RGB}{%d,%d,%d}%%\n", i, colour.red, colour.green,
                    colour.blue);
    }
    text_puts(out, "\\begin{tikzpicture}[baseline=(current axis.north)]\n\\begin{axis}[\n");
    append_axis_options(out, plot, &frame, margins);
    text_puts(out, "]\n");
    for (int i = 0; i < plot->series_count; i++)
        append_series(out, &legend, plot, i, &frame);
    text_printf(out,
                "\\end{axis}\n\\end{tikzpicture}\\par\n\\centering\\advance\\leftskip "
                "2em\n%s\\par\n\\end{minipage}%%\n",
                text_string(&legend));
    text_clear(&legend);
}

void figure_append_pgfplots(text *out, const figure *plot) {
    text_puts(out, "% Needs the package pgfplots.\n\\noindent");
    append_box(out, plot, "\\linewidth", margins_of(plot));
}

void figure_append_panels(text *out, const figure *plots, int count) {
    double margins = 0;
    for (int i = 0; i < count; i++)
        margins = fmax(margins, margins_of(&plots[i]));
    text_printf(out,
                "%% Needs the package pgfplots.\n\\begingroup\\footnotesize\n"
                "\\ifdim\\linewidth>%gem\n"
                "  \\def\\drlqrpanel{%.3f\\linewidth}\\def\\drlqrbetween{\\hfill}\n\\else\n"
                "  \\def\\drlqrpanel{\\linewidth}\\def\\drlqrbetween{\\par\\medskip\\noindent}\n"
                "\\fi\\noindent",
                count * LEAST_PANEL_WIDTH, 0.99 / count);
    for (int i = 0; i < count; i++) {
        text_puts(out, i > 0 ? "\\drlqrbetween\n" : "");
        append_box(out, &plots[i], "\\drlqrpanel", margins);
    }
    text_puts(out, "\\endgroup\n");
}
