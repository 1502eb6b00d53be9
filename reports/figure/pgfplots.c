#include <math.h>

#include "reports/figure/frame.h"
#include "reports/latex.h"

enum { MOST_NARROW_TICKS = 5 };

static const double BAND_OPACITY = 0.2, NARROW = 0.05;

static double plain(double coordinate, bool logarithmic) {
    return logarithmic ? pow(10, coordinate) : coordinate;
}

static void append_label(text *out, const char *key, const char *label) {
    text_printf(out, "  %s={", key);
    latex_append_text(out, label ? label : "");
    text_puts(out, "},\n");
}

static void append_coordinates(text *out, const figure *plot, const double *x, const double *y,
                               int count) {
    text_puts(out, " coordinates {");
    for (int i = 0; i < count; i++)
        text_printf(out, "%s(%.8g,%.8g)", i % 4 == 0 ? "\n  " : " ", plain(x[i], plot->log_x),
                    plain(y[i], plot->log_y));
    text_puts(out, "};\n");
}

static void append_series(text *out, const figure *plot, int index, const figure_frame *frame) {
    static const char *const styles[] = {"thick, no marks", "thick, dashed, no marks",
                                         "only marks, mark=*, mark size=1.6pt", "thick, no marks"};
    figure_path path;
    figure_path_init(&path, plot, index, frame);
    if (path.band_count > 2) {
        text_printf(out, "\\addplot[draw=none, fill=series%d, fill opacity=%g, forget plot]", index,
                    BAND_OPACITY);
        append_coordinates(out, plot, path.band_x, path.band_y, path.band_count);
    }
    const figure_series *series = &plot->series[index];
    if (path.count > 0) {
        text_printf(out, "\\addplot[series%d, %s%s]", index, styles[series->style],
                    series->label ? "" : ", forget plot");
        append_coordinates(out, plot, path.x, path.y, path.count);
    }
    if (path.count > 0 && series->label) {
        text_puts(out, "\\addlegendentry{");
        latex_append_text(out, series->label);
        text_puts(out, "}\n");
    }
    figure_path_clear(&path);
}

static void append_x_names(text *out, const figure *plot) {
    text_printf(out, "  xtick={1,...,%d}, xticklabels={", plot->x_name_count);
    for (int i = 0; i < plot->x_name_count; i++) {
        text_puts(out, i == 0 ? "{\\strut " : ", {\\strut ");
        latex_append_text(out, plot->x_names[i]);
        text_puts(out, "}");
    }
    text_puts(out, "},\n");
}

/* On a linear axis that is narrow beside its values, pgfplots' own ticks crowd each other and show
 * the rounding of TeX's arithmetic. */
static void append_narrow_ticks(text *out, char axis, double low, double high) {
    const double rough = (high - low) / MOST_NARROW_TICKS;
    if (!(high - low < NARROW * fabs(high) && rough > 1e-12 * fabs(high)))
        return;
    const double decade = pow(10, floor(log10(rough)));
    const double step = decade * (rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
    for (int labels = 0; labels < 2; labels++) {
        text_printf(out, "  %ctick%s={", axis, labels ? "labels" : "");
        for (int i = 0; (ceil(low / step) + i) * step <= high; i++)
            text_printf(out, "%s%.13g", i > 0 ? "," : "", (ceil(low / step) + i) * step);
        text_puts(out, "},\n");
    }
}

void figure_append_pgfplots(text *out, const figure *plot) {
    const figure_frame frame = figure_frame_of(plot);
    text_puts(out, "\\begin{tikzpicture}\n");
    for (int i = 0; i < plot->series_count; i++) {
        const figure_colour colour = figure_colour_of(i);
        text_printf(out, "\\definecolor{series%d}{RGB}{%d,%d,%d}\n", i, colour.red, colour.green,
                    colour.blue);
    }
    text_puts(out, "\\begin{axis}[\n");
    append_label(out, "title", plot->title);
    append_label(out, "xlabel", plot->x_label);
    append_label(out, "ylabel", plot->y_label);
    if (plot->x_names)
        append_x_names(out, plot);
    else if (!plot->log_x)
        append_narrow_ticks(out, 'x', frame.left, frame.right);
    if (!plot->log_y)
        append_narrow_ticks(out, 'y', frame.bottom, frame.top);
    text_printf(out, "  xmode=%s, ymode=%s, xmin=%.8g, xmax=%.8g, ymin=%.8g, ymax=%.8g,\n",
                plot->log_x ? "log" : "normal", plot->log_y ? "log" : "normal",
                plain(frame.left, plot->log_x), plain(frame.right, plot->log_x),
                plain(frame.bottom, plot->log_y), plain(frame.top, plot->log_y));
    text_puts(out, "  width=10.5cm, height=7cm, grid=major, grid style={black!10},\n"
                   "  scaled ticks=false, tick label style={font=\\small,\n"
                   "    /pgf/number format/precision=5, /pgf/number format/1000 sep={}},\n"
                   "  legend pos=outer north east, legend cell align=left,\n"
                   "  legend style={draw=none, font=\\small}]\n");
    for (int i = 0; i < plot->series_count; i++)
        append_series(out, plot, i, &frame);
    text_puts(out, "\\end{axis}\n\\end{tikzpicture}\n");
}
