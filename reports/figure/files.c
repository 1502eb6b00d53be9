#include <math.h>

#include "reports/csv.h"
#include "reports/figure/frame.h"
#include "src/base/memory.h"
#include "src/base/output.h"

static void append_csv_number(text *out, const double *values, int index) {
    text_puts(out, ",");
    if (values && !isnan(values[index]))
        text_printf(out, "%.10g", values[index]);
}

static void append_csv(text *out, const figure *plot) {
    text_puts(out, "series,x,y,low,high\n");
    for (int s = 0; s < plot->series_count; s++) {
        const figure_series *series = &plot->series[s];
        for (int i = 0; i < series->count; i++) {
            csv_append_text(out, series->label ? series->label : "");
            append_csv_number(out, series->x, i);
            append_csv_number(out, series->y, i);
            append_csv_number(out, series->low, i);
            append_csv_number(out, series->high, i);
            text_puts(out, "\n");
        }
    }
}

static bool write_form(const figure *plot, void (*append)(text *, const figure *),
                       const char *directory, const char *stem, const char *ending,
                       drlqr_error *error) {
    text content = {0};
    append(&content, plot);
    char *name = string_printf("%s.%s", stem, ending);
    const bool written = output_write_in(directory, name, &content, error);
    free(name);
    text_clear(&content);
    return written;
}

bool figure_write_drawings(const figure *plot, const char *directory, const char *stem,
                           drlqr_error *error) {
    return write_form(plot, figure_append_svg, directory, stem, "svg", error) &&
           write_form(plot, figure_append_pgfplots, directory, stem, "tex", error);
}

bool figure_write(const figure *plot, const char *directory, const char *stem, drlqr_error *error) {
    return figure_write_drawings(plot, directory, stem, error) &&
           write_form(plot, append_csv, directory, stem, "csv", error);
}
