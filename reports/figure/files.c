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

bool figure_write(const figure *plot, const char *directory, const char *stem, drlqr_error *error) {
    static const char *const endings[] = {"svg", "tex", "csv"};
    text contents[COUNT_OF(endings)] = {{0}};
    bool written = true;
    figure_append_svg(&contents[0], plot);
    figure_append_pgfplots(&contents[1], plot);
    append_csv(&contents[2], plot);
    for (int i = 0; i < COUNT_OF(endings); i++) {
        char *name = string_printf("%s.%s", stem, endings[i]);
        written = written && output_write_in(directory, name, &contents[i], error);
        free(name);
        text_clear(&contents[i]);
    }
    return written;
}
