#include <math.h>
#include <string.h>

#include "reports/figure/frame.h"
#include "reports/json.h"
#include "reports/symbols.h"

/* In pixels. The plot lies between LEFT and RIGHT, and between TOP and BOTTOM. */
enum { WIDTH = 640, LEFT = 92, RIGHT = 610, TOP = 40, BOTTOM = 320, FONT = 14 };
enum { LEGEND_TOP = 388, LEGEND_ROW = 20, SAMPLE = 26, LONGEST_LABEL = 80 };

static const double BAND_OPACITY = 0.2, LETTER = 0.52 * FONT;

typedef struct {
    text *out;
    const figure *plot;
    figure_frame frame;
} canvas;

static double pixel_x(const canvas *on, double x) {
    return LEFT + (RIGHT - LEFT) * (x - on->frame.left) / (on->frame.right - on->frame.left);
}

static double pixel_y(const canvas *on, double y) {
    return BOTTOM - (BOTTOM - TOP) * (y - on->frame.bottom) / (on->frame.top - on->frame.bottom);
}

/* Appends one byte of valid UTF-8, or skips what XML forbids. Returns how many it took. */
static size_t append_escaped(text *out, const char *at) {
    if (strncmp(at, "\xef\xbf\xbe", 3) == 0 || strncmp(at, "\xef\xbf\xbf", 3) == 0)
        return 3;
    if (strchr("<>&", *at))
        text_printf(out, "&#%d;", *at);
    else
        text_append(out, (unsigned char)*at < 0x20 ? " " : at, 1);
    return 1;
}

/* The shift is undone on a space of no width, as not every viewer knows baseline-shift. */
static void append_script(text *out, const char *script, size_t length, int shift) {
    text_printf(out,
                "<tspan dy=\"%d\" font-size=\"%d\">%.*s</tspan><tspan dy=\"%d\">&#8203;</tspan>",
                shift, FONT * 3 / 4, (int)length, script, -shift);
}

static bool append_symbol(text *out, const char *word, size_t length, bool is_name) {
    text symbol = {0};
    if ((!is_name && length == 1 && *word == 'a') ||
        !(is_name ? symbol_append_letter : symbol_append)(&symbol, word, length, SPELL_UNICODE))
        return false;
    const size_t base = strcspn(symbol.data, "_");
    text_printf(out, "<tspan font-style=\"italic\">%.*s</tspan>", (int)base, symbol.data);
    if (base < symbol.length)
        append_script(out, symbol.data + base + 2, symbol.length - base - 3, FONT / 4);
    text_clear(&symbol);
    return true;
}

static void append_words(text *out, const char *label, bool is_name) {
    json_t *valid = json_user_text(label ? label : "");
    const char *start = json_string_value(valid);
    for (const char *at = start; *at && (at - start < LONGEST_LABEL || (*at & 0xc0) == 0x80);) {
        const size_t word = symbol_word_length(at);
        if (word > 0 && ((at > start && at[-1] == '\'') || !append_symbol(out, at, word, is_name)))
            text_append(out, at, word < LONGEST_LABEL ? word : LONGEST_LABEL);
        at += word > 0 ? word : append_escaped(out, at);
    }
    json_decref(valid);
}

static void open_text(text *out, double x, double y, const char *anchor) {
    text_printf(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
}

static void write_words(text *out, double x, double y, const char *anchor, const char *label,
                        bool is_name) {
    open_text(out, x, y, anchor);
    append_words(out, label, is_name);
    text_puts(out, "</text>\n");
}

static void write_number(text *out, double x, double y, const char *anchor, const char *digits) {
    static const char MINUS[] = "−";
    const int sign = *digits == '-', mantissa = (int)strcspn(digits, "e");
    const bool power_alone = strncmp(digits + sign, "1e", 2) == 0;
    open_text(out, x, y, anchor);
    text_printf(out, "%s%.*s", sign ? MINUS : "", power_alone ? 0 : mantissa - sign, digits + sign);
    if (digits[mantissa]) {
        const char *power = digits + mantissa + 1;
        char script[TICK_LABEL_SIZE + sizeof MINUS];
        snprintf(script, sizeof script, "%s%s", *power == '-' ? MINUS : "",
                 power + (*power == '-'));
        text_puts(out, power_alone ? "10" : "×10");
        append_script(out, script, strlen(script), -FONT * 2 / 5);
    }
    text_puts(out, "</text>\n");
}

static void draw_ticks(const canvas *on) {
    const figure *plot = on->plot;
    const axis_ticks *across = &on->frame.x_ticks, *up = &on->frame.y_ticks;
    for (int i = 0; i < (plot->x_names ? plot->x_name_count : across->count); i++) {
        const double x = pixel_x(on, plot->x_names ? i + 1 : across->at[i]);
        text_printf(on->out, "<path d=\"M%.1f %dV%d\" stroke=\"#e0e0e0\"/>\n", x, TOP, BOTTOM);
        if (plot->x_names)
            write_words(on->out, x, BOTTOM + 1.5 * FONT, "middle", plot->x_names[i], false);
        else
            write_number(on->out, x, BOTTOM + 1.5 * FONT, "middle", across->labels[i]);
    }
    for (int i = 0; i < up->count; i++) {
        const double y = pixel_y(on, up->at[i]);
        text_printf(on->out, "<path d=\"M%d %.1fH%d\" stroke=\"#e0e0e0\"/>\n", LEFT, y, RIGHT);
        write_number(on->out, LEFT - 0.5 * FONT, y + 0.35 * FONT, "end", up->labels[i]);
    }
}

static void draw_axes(const canvas *on) {
    const figure *plot = on->plot;
    const double middle = (LEFT + RIGHT) / 2.0;
    draw_ticks(on);
    text_printf(on->out, "<path d=\"M%d %dH%dV%dH%dZ\" fill=\"none\" stroke=\"black\"/>\n", LEFT,
                TOP, RIGHT, BOTTOM, LEFT);
    write_words(on->out, middle, TOP - FONT, "middle", plot->title, false);
    write_words(on->out, middle, BOTTOM + 3.1 * FONT, "middle", plot->x_label,
                plot->x_label_is_name);
    text_puts(on->out, "<g transform=\"rotate(-90)\">");
    write_words(on->out, -(TOP + BOTTOM) / 2.0, 1.4 * FONT, "middle", plot->y_label, false);
    text_puts(on->out, "</g>\n");
}

static void draw_mark(text *out, int index, double x, double y) {
    static const char *const outlines[MARK_SHAPES] = {"m-3 0a3 3 0 0 0 6 0a3 3 0 0 0-6 0",
                                                      "m-3-3h6v6h-6", "m0-4l4 7h-8",
                                                      "m0-4.5l3.5 4.5-3.5 4.5-3.5-4.5"};
    text_printf(out, "<path d=\"M%.1f %.1f%sz\" stroke=\"none\"/>\n", x, y,
                outlines[index % MARK_SHAPES]);
}

/* Opens a group in the series' colour, which the caller closes. */
static void open_series(const canvas *on, int index) {
    const figure_colour c = figure_colour_of(index);
    text_printf(on->out,
                "<g fill=\"#%02x%02x%02x\" stroke=\"#%02x%02x%02x\" stroke-width=\"1.8\"%s>\n",
                c.red, c.green, c.blue, c.red, c.green, c.blue,
                on->plot->series[index].style == SERIES_DASHED ? " stroke-dasharray=\"6 4\"" : "");
}

static void append_points(const canvas *on, const double *x, const double *y, int count) {
    text_puts(on->out, " points=\"");
    for (int i = 0; i < count; i++)
        text_printf(on->out, "%.1f,%.1f ", pixel_x(on, x[i]), pixel_y(on, y[i]));
    text_puts(on->out, "\"/>\n");
}

/* Returns whether there was anything to draw. */
static bool draw_series(const canvas *on, int index) {
    const series_style style = on->plot->series[index].style;
    figure_path path;
    figure_path_init(&path, on->plot, index, &on->frame);
    open_series(on, index);
    if (path.band_count > 2) {
        text_printf(on->out, "<polygon stroke=\"none\" fill-opacity=\"%g\"", BAND_OPACITY);
        append_points(on, path.band_x, path.band_y, path.band_count);
    }
    if (style != SERIES_POINTS && path.count > 1) {
        text_puts(on->out, "<polyline fill=\"none\"");
        append_points(on, path.x, path.y, path.count);
    }
    for (int i = 0; series_has_marks(style) && i < path.count; i++)
        draw_mark(on->out, index, pixel_x(on, path.x[i]), pixel_y(on, path.y[i]));
    text_puts(on->out, "</g>\n");
    const bool drawn = path.count > 0;
    figure_path_clear(&path);
    return drawn;
}

/* Entries run on from (*x, *y) like words in a paragraph. */
static void draw_legend_entry(const canvas *on, int index, double *x, double *y) {
    const figure_series *series = &on->plot->series[index];
    const double width = SAMPLE + 2 * FONT + LETTER * (double)strlen(series->label);
    if (*x > LEFT && *x + width > WIDTH) {
        *x = LEFT;
        *y += LEGEND_ROW;
    }
    open_series(on, index);
    if (series->style != SERIES_POINTS)
        text_printf(on->out, "<path d=\"M%.1f %.1fh%d\"/>\n", *x, *y, SAMPLE);
    if (series_has_marks(series->style))
        draw_mark(on->out, index, *x + SAMPLE / 2.0, *y);
    text_puts(on->out, "</g>\n");
    write_words(on->out, *x + SAMPLE + 0.4 * FONT, *y + 0.35 * FONT, "start", series->label, false);
    *x += width;
}

void figure_append_svg(text *out, const figure *plot) {
    text body = {0};
    const canvas on = {&body, plot, figure_frame_of(plot)};
    draw_axes(&on);
    double x = LEFT, y = LEGEND_TOP;
    for (int i = 0; i < plot->series_count; i++)
        if (draw_series(&on, i) && plot->series[i].label)
            draw_legend_entry(&on, i, &x, &y);
    const int height = (int)y + LEGEND_ROW;
    text_printf(out,
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
                "viewBox=\"0 0 %d %d\" font-family=\"Helvetica, Arial, sans-serif\" "
                "font-size=\"%d\">\n<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n"
                "%s</svg>\n",
                WIDTH, height, WIDTH, height, FONT, body.data);
    text_clear(&body);
}
