#include <math.h>
#include <string.h>

#include "reports/figure.h"
#include "reports/latex.h"
#include "src/base/memory.h"
#include "src/base/output.h"
#include "tests/support/support.h"

static const char HOSTILE[] = "=50% \"R&D\" #u<b> \\input{y} ε\xff";

static void write_sample(bool logarithmic) {
    const double x[] = {1, 2, 3, 4}, y[] = {400, 0, 3, INFINITY}, counts[] = {1, 30, 0, 7};
    const double falling[] = {900, 90, 40, 30}, low[] = {500, 50, 0, 9},
                 high[] = {1e3, 200, 80, 70};
    const figure_series series[] = {
        {HOSTILE, SERIES_LINE, 4, x, falling, low, high},
        {"points", SERIES_POINTS, 4, x, y, NULL, NULL},
        {"bound", SERIES_DASHED, 4, x, high, NULL, NULL},
        {"bars", SERIES_BARS, 4, x, counts, NULL, NULL},
    };
    const figure plot = {HOSTILE, "step",           "gap",          false, logarithmic,
                         series,  COUNT_OF(series), .x_names = NULL};
    drlqr_error error;
    ck_assert(figure_write(&plot, ".", "plot", &error));
}

START_TEST(labels_stay_text_in_svg_and_csv) {
    write_sample(true);
    char *svg = read_file("plot.svg"), *csv = read_file("plot.csv");
    ck_assert_ptr_nonnull(strstr(svg, "</svg>"));
    ck_assert_ptr_null(strstr(svg, "<b>"));
    ck_assert_ptr_nonnull(strstr(svg, "&#60;"));
    ck_assert_ptr_nonnull(strstr(csv, "\n\"'=50% \"\"R&D\"\" #u<b>"));
    ck_assert_ptr_nonnull(strstr(csv, "\n\"points\",4,inf,,\n"));
    free(svg);
    free(csv);
}
END_TEST

START_TEST(the_pgfplots_source_compiles) {
    write_sample(_i == 0);
    text document = {0};
    latex_begin_document(&document, LATEX_FIGURES);
    text_puts(&document, "\\input{plot}\n");
    latex_end_document(&document);
    ck_assert(output_write("main.tex", &document, NULL));
    run_result latex = run_shell("pdflatex -halt-on-error -interaction=nonstopmode main.tex");
    ck_assert_msg(latex.status == 0, "pdflatex failed: %.1000s", strchr(latex.out, '!'));
    run_result_clear(&latex);
    text_clear(&document);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, labels_stay_text_in_svg_and_csv);
    tcase_add_loop_test(tests, the_pgfplots_source_compiles, 0, 2);
}
