#include <math.h>
#include <plplot.h>
#include <string.h>

#include "reports/figure/frame.h"
#include "reports/json.h"
#include "src/base/memory.h"

enum { PAPER, INK, GRID, FIRST_SERIES }; /* colour indices; a series has a line and a band */
enum { WIDTH = 900, HEIGHT = 520, SOLID = 1, DASHED = 2, LONGEST_LABEL = 160, LEGEND_LETTERS = 24 };
static const double BAND_OPACITY = 0.2, LINE_WIDTH = 2, PLOT_RIGHT = 0.72, LEGEND_STEP = 0.055;

/* PLplot reads "#" as an escape and stops at bytes that are not UTF-8; XML forbids controls. */
static char *safe_label(const char *label) {
    json_t *valid = json_user_text(label ? label : "");
    text out = {0};
    for (const char *c = json_string_value(valid); *c; c++) {
        if (out.length >= LONGEST_LABEL && (*c & 0xc0) != 0x80)
            break;
        if (strncmp(c, "\xef\xbf\xbe", 3) == 0 || strncmp(c, "\xef\xbf\xbf", 3) == 0)
            c += 2;
        else if (*c == '#')
            text_puts(&out, "##");
        else
            text_append(&out, (unsigned char)*c < 0x20 ? " " : c, 1);
    }
    json_decref(valid);
    return text_take(&out);
}

static void write_label(const char *side, double distance, double along, const char *label) {
    char *safe = safe_label(label);
    plmtex(side, distance, along, 0.5, safe);
    free(safe);
}

static void set_colours(const figure *plot) {
    plscmap0n(FIRST_SERIES + 2 * plot->series_count);
    plscol0(PAPER, 255, 255, 255);
    plscol0(INK, 0, 0, 0);
    plscol0(GRID, 230, 230, 230);
    for (int i = 0; i < plot->series_count; i++) {
        const figure_colour c = figure_colour_of(i);
        plscol0(FIRST_SERIES + 2 * i, c.red, c.green, c.blue);
        plscol0a(FIRST_SERIES + 2 * i + 1, c.red, c.green, c.blue, BAND_OPACITY);
    }
}

/* Over many decades the ticks between them would merge. */
static const char *axis_options(bool logarithmic, double span, bool grid) {
    if (grid)
        return "g";
    return !logarithmic ? "bcnotv" : span > 8 ? "bcnotv" : "bclnostv";
}

static double tick_step(bool logarithmic, double span) {
    return logarithmic ? 1 + (int)(span / 9) : 0;
}

static void write_power(PLINT axis, PLFLT value, char *label, PLINT size, PLPointer plot) {
    const figure *drawn = plot;
    if (axis == PL_X_AXIS ? drawn->log_x : drawn->log_y)
        snprintf(label, (size_t)size, "10#u%.0f#d", value + 0.0);
    else
        snprintf(label, (size_t)size, "%.7g", value);
}

static void draw_axes(const figure *plot, const figure_frame *frame) {
    const double width = frame->right - frame->left, height = frame->top - frame->bottom;
    plvpor(0.12, PLOT_RIGHT, 0.13, 0.9);
    plwind(frame->left, frame->right, frame->bottom, frame->top);
    plschr(0, 0.8);
    plslabelfunc(write_power, (PLPointer)plot);
    for (int grid = 1; grid >= 0; grid--) {
        plcol0(grid ? GRID : INK);
        plbox(plot->x_names && !grid ? "bct" : axis_options(plot->log_x, width, grid),
              plot->x_names ? 1 : tick_step(plot->log_x, width), 0,
              axis_options(plot->log_y, height, grid), tick_step(plot->log_y, height), 0);
    }
    for (int i = 0; plot->x_names && i < plot->x_name_count; i++)
        write_label("b", 1.5, (i + 0.5) / plot->x_name_count, plot->x_names[i]);
    write_label("b", 3.4, 0.5, plot->x_label);
    write_label("l", 6, 0.5, plot->y_label);
    write_label("t", 1.6, 0.5, plot->title);
}

static void stroke(const figure *plot, int index, int count, const double *x, const double *y) {
    const series_style style = plot->series[index].style;
    plcol0(FIRST_SERIES + 2 * index);
    plwidth(LINE_WIDTH);
    pllsty(style == SERIES_DASHED ? DASHED : SOLID);
    if (style == SERIES_POINTS)
        plstring(count, x, y, "●");
    else if (count > 1)
        plline(count, x, y);
    pllsty(SOLID);
}

static void draw_series(const figure *plot, int index, const figure_frame *frame) {
    figure_path path;
    figure_path_init(&path, plot, index, frame);
    plcol0(FIRST_SERIES + 2 * index + 1);
    if (path.band_count > 2)
        plfill(path.band_count, path.band_x, path.band_y);
    stroke(plot, index, path.count, path.x, path.y);
    figure_path_clear(&path);
}

static void draw_legend(const figure *plot) {
    plvpor(PLOT_RIGHT, 1, 0.13, 0.9);
    plwind(0, 1, 0, 1);
    size_t longest = LEGEND_LETTERS;
    for (int i = 0; i < plot->series_count; i++)
        if (plot->series[i].label && strlen(plot->series[i].label) > longest)
            longest = strlen(plot->series[i].label);
    plschr(0, fmax(0.7 * LEGEND_LETTERS / (double)longest, 0.35));
    for (int i = 0, row = 0; i < plot->series_count; i++) {
        if (!plot->series[i].label)
            continue;
        const double height = 0.97 - LEGEND_STEP * row++;
        const bool dot = plot->series[i].style == SERIES_POINTS;
        stroke(plot, i, dot ? 1 : 2, (const double[]){dot ? 0.11 : 0.05, 0.17},
               (const double[]){height, height});
        char *label = safe_label(plot->series[i].label);
        plcol0(INK);
        plptex(0.2, height, 1, 0, 0, label);
        free(label);
    }
}

static void draw(FILE *stream, const figure *plot) {
    const figure_frame frame = figure_frame_of(plot);
    /* A stream of our own leaves alone a host program that also plots. */
    PLINT theirs, ours;
    plgstrm(&theirs);
    plmkstrm(&ours);
    plsdev("svg");
    plsfile(stream);
    plspage(0, 0, WIDTH, HEIGHT, 0, 0);
    set_colours(plot);
    plinit();
    pladv(0);
    draw_axes(plot, &frame);
    for (int i = 0; i < plot->series_count; i++)
        draw_series(plot, i, &frame);
    draw_legend(plot);
    plend1(); /* closes the stream */
    plsstrm(theirs);
}

bool figure_append_svg(text *out, const figure *plot) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    if (!stream)
        return false;
#pragma omp critical(drlqr_plplot)
    draw(stream, plot);
    if (bytes)
        text_append(out, bytes, size);
    free(bytes);
    return size > 0;
}
