/* A sweep as CSV, LaTeX tables and plots. */
#include "reports/audit/words.h"
#include "reports/figure.h"
#include "reports/latex.h"
#include "reports/sweep/rows.h"
#include "reports/sweep/thresholds.h"
#include "reports/tabular.h"
#include "src/base/memory.h"
#include "src/base/output.h"

typedef struct {
    const char *directory;
    drlqr_error *error;
    bool failed;
    json_t *names;
    text document;
} folder;

/* Writes the content, unless it is empty, and leaves it empty. */
static bool write_file(folder *to, const char *name, text *content) {
    const bool wanted = content->length > 0 && !to->failed;
    if (wanted) {
        to->failed = !output_write_in(to->directory, name, content, to->error);
        json_array_append_new(to->names, json_string(name));
    }
    text_clear(content);
    return wanted;
}

static void include_in_document(folder *to, const char *heading, const char *name) {
    text_printf(&to->document, "\\subsection*{%s}\n\\input{%s}\n\n", heading, name);
}

/* The row's string at the path, which it frees; with no row, the heading. */
static void append_field(text *out, const sweep_row *row, const char *heading, char *path) {
    text_printf(out, ",%s", row ? sweep_row_string(row, path) : heading);
    free(path);
}

static void append_method_fields(text *out, const sweep_row *row, method offered) {
    for (method_field field = 0; field < FIELD_COUNT; field++) {
        char *heading = string_printf("%s_%s", method_name(offered), field_name(field));
        append_field(out, row, heading,
                     string_printf("prescriptions.%s.%s", method_name(offered), field_name(field)));
        free(heading);
    }
    if (offered >= METHOD_CERTIFIED && row)
        text_printf(out, ",%s",
                    row->methods[offered].guarantee == GUARANTEE_NONE ? ""
                    : row->methods[offered].local                     ? "local"
                                                                      : "global");
    else if (offered >= METHOD_CERTIFIED)
        text_printf(out, ",%s_optimum", method_name(offered));
}

/* Each is the safe end of its enclosure. */
static void append_constant_fields(text *out, const sweep_row *row, edition version) {
    for (formula which = 0; (int)which < SWEPT_CONSTANTS; which++) {
        char *heading = string_printf("%s_%s", edition_name(version), formula_name(which));
        append_field(out, row, heading,
                     string_printf("constants.%s.%s.%s", edition_name(version), formula_name(which),
                                   smaller_is_safe(which) ? "lower" : "upper"));
        free(heading);
    }
}

/* A NULL row stands for the headings. */
static void append_line(text *out, const sweep_report *report, const sweep_row *row) {
    static const char *const columns[][2] = {{"epsilon", "epsilon"},
                                             {"delta", "delta"},
                                             {"J0_lower", "quantities.J0.lower"},
                                             {"J0_upper", "quantities.J0.upper"},
                                             {"J_star_lower", "quantities.J_star.lower"},
                                             {"J_star_upper", "quantities.J_star.upper"},
                                             {"diam_upper", "quantities.diam.upper"},
                                             {"printed_applies", "applies.verdict"},
                                             {"repaired_applies", "repaired_applies.verdict"}};
    text_puts(out, row ? row->value.digits : "value");
    for (int i = 0; i < COUNT_OF(columns); i++)
        append_field(out, row, columns[i][0], string_copy(columns[i][1]));
    for (edition version = 0; version < EDITION_COUNT; version++)
        append_constant_fields(out, row, version);
    for (method offered = 0; offered < METHOD_COUNT; offered++)
        if (report->rows->methods[offered].asked)
            append_method_fields(out, row, offered);
    text_puts(out, "\n");
}

/* Clears the table and the note. A table of nothing but its first column is left out. */
static void append_table(text *out, table rows, int narrow_values, const char *title, text *note) {
    const fragment_layout layout = {
        .label_columns = 1, .narrow_values = narrow_values, .title = title, .note = note->data};
    if (rows.columns > 1) {
        text_puts(out, out->length > 0 ? "\\par\\medskip\n" : "");
        tabular_append_fragment(out, &rows, &layout);
    }
    table_clear(&rows);
    text_clear(note);
}

static void write_tables(folder *to, const sweep_report *report) {
    enum { NARROW_CONSTANTS = 3 };
    text content = {0}, note = {0};
    for (method offered = 0; offered < METHOD_COUNT; offered++) {
        if (!report->rows->methods[offered].asked)
            continue;
        if (offered == METHOD_PRINTED)
            say_sweep_setting(&note, report);
        say_swept_method(&note, report, offered);
        append_table(&content, sweep_method_table(report, offered), FIELD_COUNT,
                     sweep_method_title(offered), &note);
    }
    if (write_file(to, "sweep.tex", &content))
        include_in_document(to, "Prescriptions", "sweep.tex");
    for (edition version = 0; version < EDITION_COUNT; version++) {
        say_swept_constants(&note, report, version);
        append_table(
            &content, sweep_constants_table(report, version), NARROW_CONSTANTS,
            sweep_method_title(version == EDITION_PRINTED ? METHOD_PRINTED : METHOD_REPAIRED),
            &note);
    }
    if (write_file(to, "sweep-constants.tex", &content))
        include_in_document(to, "The constants that change", "sweep-constants.tex");
}

enum { MOST_SERIES = 2 * METHOD_COUNT, LABEL_SIZE = 32 };

/* The curves of one plot. */
typedef struct {
    int *order; /* of the rows, by rising value */
    double *x, *y;
    figure_series series[MOST_SERIES];
    char labels[MOST_SERIES][LABEL_SIZE];
    int count;
    bool moves; /* some curve is not level */
} curves;

static curves curves_new(const sweep_report *report) {
    curves drawn = {.order = allocate(report->count, sizeof(int)),
                    .x = doubles_new(report->count),
                    .y = doubles_new(MOST_SERIES * report->count)};
    for (int i = 0; i < report->count; i++) {
        const double value = strtod(report->rows[i].value.digits, NULL);
        int place = i;
        for (; place > 0 && drawn.x[place - 1] > value; place--) {
            drawn.x[place] = drawn.x[place - 1];
            drawn.order[place] = drawn.order[place - 1];
        }
        drawn.x[place] = value;
        drawn.order[place] = i;
    }
    return drawn;
}

/* A "-" reads as 0, which a logarithmic axis leaves out. */
static void add_curve(curves *drawn, const sweep_report *report, method offered,
                      method_field field) {
    double *y = drawn->y + drawn->count * report->count;
    for (int i = 0; i < report->count; i++) {
        y[i] = strtod(report->rows[drawn->order[i]].methods[offered].fields[field].digits, NULL);
        drawn->moves |= y[i] != y[0];
    }
    char *label = drawn->labels[drawn->count];
    snprintf(label, LABEL_SIZE, "%s %s", method_name(offered), field_name(field));
    drawn->series[drawn->count++] =
        (figure_series){label, SERIES_JOINED_POINTS, report->count, drawn->x, y, NULL, NULL};
}

typedef struct {
    const char *stem, *title, *y_label;
    method_field first, last;
    bool even_if_level;
} plot_plan;

static void write_drawings(folder *to, const figure *plot, const char *stem) {
    to->failed = !figure_write_drawings(plot, to->directory, stem, to->error);
    json_array_append_new(to->names, json_sprintf("%s.svg", stem));
    json_array_append_new(to->names, json_sprintf("%s.tex", stem));
    include_in_document(to, plot->title, stem);
}

static void write_plot(folder *to, const sweep_report *report, const plot_plan *plan) {
    curves drawn = curves_new(report);
    for (method offered = 0; offered < METHOD_COUNT; offered++)
        for (method_field field = plan->first; field <= plan->last; field++)
            if (report->rows->methods[offered].asked)
                add_curve(&drawn, report, offered, field);
    const figure plot = {.title = plan->title,
                         .x_label = report->axis->name,
                         .x_label_is_name = report->axis->kind == SWEEP_CONSTANT,
                         .y_label = plan->y_label,
                         .log_x = drawn.x[0] > 0,
                         .log_y = true,
                         .series = drawn.series,
                         .series_count = drawn.count};
    if (!to->failed && (drawn.moves || plan->even_if_level))
        write_drawings(to, &plot, plan->stem);
    free(drawn.order);
    free(drawn.x);
    free(drawn.y);
}

static void write_rows(folder *to, const sweep_report *report) {
    static const plot_plan plans[] = {
        {"sweep-plot", "Steps and batch size", "steps N and batch size M", FIELD_STEPS, FIELD_BATCH,
         true},
        {"sweep-step", "Step size", "step size eta", FIELD_ETA, FIELD_ETA, false}};
    text content = {0};
    append_line(&content, report, NULL);
    for (int i = 0; i < report->count; i++)
        append_line(&content, report, &report->rows[i]);
    write_file(to, "sweep.csv", &content);
    for (int i = 0; i < COUNT_OF(plans); i++)
        write_plot(to, report, &plans[i]);
    write_tables(to, report);
}

static void write_thresholds(folder *to, const thresholds *found) {
    text content = {0};
    thresholds_append_csv(&content, found);
    write_file(to, "thresholds.csv", &content);
    thresholds_append_latex(&content, found);
    write_file(to, "thresholds.tex", &content);
    include_in_document(to, "Where each hypothesis starts to fail", "thresholds.tex");
}

static void begin_document(text *out, const drlqr_instance *instance) {
    enum { LONGEST_TITLE = 200 };
    latex_begin_document(out, LATEX_TWO_COLUMNS | LATEX_FIGURES);
    latex_append_warnings(out, instance);
    text_puts(out, "{\\Large\\raggedright ");
    latex_append_breakable(out, instance->name, LONGEST_TITLE);
    text_puts(out, "\\par}\nTheorem~2 is that of ");
    latex_append_citation(out);
    text_puts(out, ".\n\n");
}

static void announce(terminal *out, const folder *to) {
    text names = {0};
    for (size_t i = 0; i < json_array_size(to->names); i++)
        text_printf(&names, "%s%s", i ? ", " : "", json_string_value(json_array_get(to->names, i)));
    terminal_newline(out);
    terminal_paragraph(out, TONE_PLAIN, 0,
                       "Wrote to %s: %s. Run 'pdflatex main.tex' there, or \\input a fragment into "
                       "your own document.",
                       to->directory, text_string(&names));
    text_clear(&names);
}

bool sweep_write(terminal *out, json_t *document, const sweep_report *report, const char *directory,
                 drlqr_error *error) {
    folder to = {.directory = directory, .error = error, .names = json_array()};
    begin_document(&to.document, report->instance);
    if (report->thresholds)
        write_thresholds(&to, report->thresholds);
    if (report->count > 0)
        write_rows(&to, report);
    latex_end_document(&to.document);
    write_file(&to, "main.tex", &to.document);
    announce(out, &to);
    json_object_set_new(document, "directory", json_user_text(directory));
    json_object_set_new(document, "files", to.names);
    return !to.failed;
}
