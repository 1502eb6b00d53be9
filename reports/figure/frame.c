#include "reports/figure/frame.h"

#include <math.h>

#include "src/base/memory.h"

static const double MARGIN = 0.04; /* of the data's range */

figure_colour figure_colour_of(int series) {
    /* From the palette of Okabe and Ito, which readers with colour blindness can tell apart. */
    static const figure_colour palette[] = {{0, 114, 178},   {213, 94, 0},  {0, 158, 115},
                                            {204, 121, 167}, {230, 159, 0}, {86, 180, 233},
                                            {0, 0, 0}};
    return palette[series % COUNT_OF(palette)];
}

bool series_has_marks(series_style style) {
    return style == SERIES_POINTS || style == SERIES_JOINED_POINTS;
}

static double coordinate(double value, bool logarithmic) {
    return logarithmic ? log10(value) : value;
}

static double half_bin(const figure_series *series) {
    return series->style != SERIES_BARS ? 0
           : series->count > 1          ? (series->x[1] - series->x[0]) / 2
                                        : 0.5;
}

static void include(double *low, double *high, double value) {
    if (isfinite(value)) {
        *low = fmin(*low, value);
        *high = fmax(*high, value);
    }
}

static void add_margins(double *low, double *high, bool logarithmic) {
    if (*low > *high)
        *low = *high = 0;
    /* Tick labels cannot tell apart ends that nearly agree, and a decade gives a log axis one. */
    const double size = fmax(fabs(*low), fabs(*high));
    const double least = logarithmic ? 1 : size > 0 ? 1e-4 * size : 1;
    const double margin = fmax(MARGIN * (*high - *low), (least - (*high - *low)) / 2);
    *low -= margin;
    *high += margin;
}

/* Long labels make for fewer ticks across. */
static void choose_ticks(figure_frame *frame, const figure *plot) {
    enum { TICKS_UP = 6, TICKS_ACROSS = 6, FEWEST_ACROSS = 3, EMS_ACROSS = 15 };
    frame->y_ticks = ticks_between(frame->bottom, frame->top, plot->log_y, TICKS_UP);
    for (int most = TICKS_ACROSS; !plot->x_names && most >= FEWEST_ACROSS; most--) {
        frame->x_ticks = ticks_between(frame->left, frame->right, plot->log_x, most);
        if (frame->x_ticks.count * ticks_width(&frame->x_ticks) <= EMS_ACROSS)
            break;
    }
}

figure_frame figure_frame_of(const figure *plot) {
    figure_frame frame = {
        .left = INFINITY, .right = -INFINITY, .bottom = INFINITY, .top = -INFINITY};
    bool has_bars = false;
    for (int s = 0; s < plot->series_count; s++) {
        const figure_series *series = &plot->series[s];
        has_bars |= series->style == SERIES_BARS;
        for (int i = 0; i < series->count; i++) {
            if (!isfinite(coordinate(series->x[i], plot->log_x)))
                continue;
            for (int side = -1; side <= 1; side += 2)
                include(&frame.left, &frame.right,
                        coordinate(series->x[i] + side * half_bin(series), plot->log_x));
            include(&frame.bottom, &frame.top, coordinate(series->y[i], plot->log_y));
            if (series->low) {
                include(&frame.bottom, &frame.top, coordinate(series->low[i], plot->log_y));
                include(&frame.bottom, &frame.top, coordinate(series->high[i], plot->log_y));
            }
        }
    }
    add_margins(&frame.left, &frame.right, plot->log_x);
    if (plot->x_names) {
        frame.left = 0.5;
        frame.right = plot->x_name_count + 0.5;
    }
    add_margins(&frame.bottom, &frame.top, plot->log_y);
    if (has_bars)
        frame.bottom = plot->log_y ? frame.bottom - 0.2 : fmin(0, frame.top - 1e-300);
    choose_ticks(&frame, plot);
    return frame;
}

static void add_point(double *x, double *y, int *count, double at, double height) {
    if (isfinite(at) && isfinite(height)) {
        x[*count] = at;
        y[(*count)++] = height;
    }
}

static void trace_bars(figure_path *path, const figure *plot, const figure_series *series,
                       double floor) {
    for (int i = 0; i < series->count; i++) {
        const double height = fmax(coordinate(series->y[i], plot->log_y), floor);
        const double left = coordinate(series->x[i] - half_bin(series), plot->log_x);
        const double right = coordinate(series->x[i] + half_bin(series), plot->log_x);
        if (i == 0)
            add_point(path->x, path->y, &path->count, left, floor);
        add_point(path->x, path->y, &path->count, left, height);
        add_point(path->x, path->y, &path->count, right, height);
        if (i == series->count - 1)
            add_point(path->x, path->y, &path->count, right, floor);
    }
    path->band_count = path->count;
    doubles_copy(path->band_x, path->x, path->count);
    doubles_copy(path->band_y, path->y, path->count);
}

/* A band's edge that leaves the axes is drawn along them. */
static double within(double height, const figure_frame *frame) {
    return fmin(fmax(height, frame->bottom), frame->top);
}

void figure_path_init(figure_path *path, const figure *plot, int series,
                      const figure_frame *frame) {
    const figure_series *data = &plot->series[series];
    const int most = 2 * data->count + 2;
    *path = (figure_path){0, doubles_new(most), doubles_new(most),
                          0, doubles_new(most), doubles_new(most)};
    if (data->style == SERIES_BARS) {
        trace_bars(path, plot, data, frame->bottom);
        return;
    }
    for (int i = 0; i < data->count; i++)
        add_point(path->x, path->y, &path->count, coordinate(data->x[i], plot->log_x),
                  coordinate(data->y[i], plot->log_y));
    for (int k = 0; data->low && k < 2 * data->count; k++) {
        const int i = k < data->count ? k : 2 * data->count - 1 - k;
        const double edge = k < data->count ? data->low[i] : data->high[i];
        if (!isnan(data->low[i]) && !isnan(data->high[i]))
            add_point(path->band_x, path->band_y, &path->band_count,
                      coordinate(data->x[i], plot->log_x),
                      within(coordinate(edge, plot->log_y), frame));
    }
}

void figure_path_clear(figure_path *path) {
    free(path->x);
    free(path->y);
    free(path->band_x);
    free(path->band_y);
}
