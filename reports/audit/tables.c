#include "reports/audit.h"

#include "reports/audit/glossary.h"
#include "reports/audit/summary.h"
#include "reports/audit/titles.h"
#include "reports/audit/words.h"
#include "reports/latex.h"
#include "reports/prose.h"
#include "reports/tabular.h"
#include "src/base/memory.h"
#include "src/base/output.h"

enum { NARROW_INSTANCES = 3 };

/* Each fills in the rows of one table, for the audits from `first` up to `end`. */
typedef void row_filler(table *rows, const audit *first, const audit *end);

/* A group's label stands in its first row only. */
static void put_labels(table *rows, bool opens_group, const char *group, const char *row) {
    if (opens_group)
        table_open_group(rows);
    table_put(rows, opens_group ? group : "");
    table_put(rows, row);
}

static void fill_quantities(table *rows, const audit *first, const audit *end) {
    for (quantity which = 0; which < QUANTITY_COUNT; which++) {
        const char *label = which == QUANTITY_J0 ? "J_DR(K0)" : quantity_name(which);
        for (int upper = 0; upper <= 1; upper++) {
            put_labels(rows, !upper, label, upper ? "<=" : ">=");
            for (const audit *each = first; each < end; each++) {
                const enclosure *value = &each->theorem.quantities.values[which];
                table_put_number(rows, upper ? value->upper : value->lower,
                                 upper ? ROUND_UP : ROUND_DOWN);
            }
        }
    }
}

static void put_scale(table *rows, const theorem *applied, hypothesis_id which) {
    const bound_inputs *inputs = &applied->inputs;
    const enclosure *scale = which == HYPOTHESIS_COST ? &inputs->cost_scale : &inputs->noise_scale;
    if (applied->hypotheses[which].has_factor)
        table_put_number(rows, scale->upper, ROUND_UP);
    else
        table_put(rows, "-");
}

static void fill_hypotheses(table *rows, const audit *first, const audit *end) {
    for (hypothesis_id which = 0; which < ALL_HYPOTHESIS_COUNT; which++) {
        table_open_group(rows);
        table_put(rows, hypothesis_label(which));
        for (const audit *each = first; each < end; each++)
            put_verdict(rows, each->theorem.hypotheses[which].verdict);
        if (which == HYPOTHESIS_CONVEX || which == HYPOTHESIS_STABILIZES)
            continue;
        const bool scaled = which == HYPOTHESIS_COST || which == HYPOTHESIS_NOISE;
        table_put(rows, scaled ? "scale" : "value / limit");
        for (const audit *each = first; each < end; each++) {
            if (scaled)
                put_scale(rows, &each->theorem, which);
            else
                put_factor(rows, &each->theorem.hypotheses[which]);
        }
    }
}

static void fill_editions(table *rows, const audit *first, const audit *end, formula which) {
    const edition editions = formula_editions_differ(which) ? EDITION_COUNT : EDITION_REPAIRED;
    for (edition version = 0; version < editions; version++) {
        put_labels(rows, version == 0, formula_name(which), edition_name(version));
        for (const audit *each = first; each < end; each++)
            put_constant(rows, each, version, which);
    }
}

static const formula TABULATED[] = {FORMULA_L_K,      FORMULA_C_G,          FORMULA_L_COST,
                                    FORMULA_L_THETA,  FORMULA_G_BAR,        FORMULA_SIGMA2,
                                    FORMULA_EPS_GRAD, FORMULA_DIAM_ALLOWED, FORMULA_GRAD_ALLOWED,
                                    FORMULA_R_G,      FORMULA_STEPS_GD,     FORMULA_ANNEAL_ROUNDS};

static void fill_constants(table *rows, const audit *first, const audit *end) {
    for (int i = 0; i < COUNT_OF(TABULATED); i++)
        fill_editions(rows, first, end, TABULATED[i]);
}

static void fill_check_row(table *rows, const audit *first, const audit *end, check_id which,
                           const char *label, void (*put)(table *, const audit *, check_id)) {
    put_labels(rows, put == put_bound, which == CHECK_BERNSTEIN ? "tail" : check_name(which),
               label);
    for (const audit *each = first; each < end; each++)
        put(rows, each, which);
}

static void put_tail_inputs(table *rows, const audit *result, check_id which) {
    (void)which;
    table_put(rows, result->observed.skipped         ? "-"
                    : tail_bound_is_measured(result) ? "measured"
                                                     : "printed");
}

static void fill_checks(table *rows, const audit *first, const audit *end) {
    for (check_id which = 0; which < CHECK_COUNT; which++) {
        fill_check_row(rows, first, end, which, "bound", put_bound);
        if (which == CHECK_BERNSTEIN)
            fill_check_row(rows, first, end, which, "sigma2, G_bar", put_tail_inputs);
        fill_check_row(rows, first, end, which, "observed", put_observed);
        fill_check_row(rows, first, end, which, "ratio", put_ratio);
        fill_check_row(rows, first, end, which, "verdict", put_outcome);
    }
}

static void fill_ladder(table *rows, const audit *first, const audit *end) {
    for (check_id which = 0; which < BOUND_CHECK_COUNT; which++) {
        fill_editions(rows, first, end, (formula)which);
        fill_check_row(rows, first, end, which, "certified", put_certified);
        fill_check_row(rows, first, end, which, "observed", put_observed);
    }
}

/* A guarantee holds for any larger epsilon or delta, so these are rounded up. */
static void fill_epsilon(table *rows, const audit *first, const audit *end, int entry) {
    put_labels(rows, true, "target", "epsilon");
    for (const audit *each = first; each < end; each++) {
        const decimal epsilon = table_shorten(each->grid[entry].epsilon, TABLE_DIGITS, ROUND_UP);
        table_put(rows, target_has_epsilon(&each->theorem.goal) ? epsilon.digits : "-");
    }
}

static void fill_delta(table *rows, const audit *first, const audit *end, int entry,
                       const char *label) {
    put_labels(rows, false, "", label);
    for (const audit *each = first; each < end; each++)
        table_put(rows, table_shorten(each->grid[entry].delta, TABLE_DIGITS, ROUND_UP).digits);
}

static void fill_methods(table *rows, const audit *first, const audit *end) {
    fill_epsilon(rows, first, end, 0);
    fill_delta(rows, first, end, 0, "delta");
    for (int i = 0; i < rung_count(first); i++) {
        const rung offered = rung_at(first, i);
        table_open_group(rows);
        for (method_field field = 0; field < FIELD_COUNT; field++) {
            const char *under = field == 1 && offered.preconditioned ? "(precond.)" : "";
            table_put(rows, field == 0 ? method_name(offered.which) : under);
            table_put(rows, field_name(field));
            for (const audit *each = first; each < end; each++)
                put_field(rows, rung_at(each, i).shown, field);
        }
        put_labels(rows, false, "", "optimum");
        for (const audit *each = first; each < end; each++)
            put_optimum(rows, rung_at(each, i));
    }
}

/* The entries of one epsilon differ in delta, on which only M depends. */
static void fill_schedule(table *rows, const audit *first, const audit *end, int entry,
                          edition version) {
    static const struct {
        const char *label;
        method_field field;
        int delta;
    } lines[] = {{"eta", FIELD_ETA, 0},
                 {"N", FIELD_STEPS, 0},
                 {"M_1", FIELD_BATCH, 0},
                 {"M_2", FIELD_BATCH, 1},
                 {"guarantee", FIELD_GUARANTEE, 1}};
    for (int i = 0; i < COUNT_OF(lines); i++) {
        table_put(rows, i == 0 ? edition_name(version) : "");
        table_put(rows, lines[i].label);
        for (const audit *each = first; each < end; each++)
            put_field(rows, &each->grid[entry + lines[i].delta].prescriptions[version],
                      lines[i].field);
    }
}

static void fill_grid(table *rows, const audit *first, const audit *end) {
    fill_delta(rows, first, end, 0, "delta_1");
    fill_delta(rows, first, end, 1, "delta_2");
    for (int entry = 0; entry < GRID_SIZE; entry += GRID_DELTAS) {
        fill_epsilon(rows, first, end, entry);
        for (edition version = 0; version < EDITION_COUNT; version++)
            fill_schedule(rows, first, end, entry, version);
    }
}

static void gloss_quantities(text *note) {
    for (quantity which = 0; which < QUANTITY_COUNT; which++)
        append_gloss(note, which == QUANTITY_J0 ? "J_DR(K0)" : quantity_name(which),
                     quantity_meaning(which));
}

static void gloss_constants(text *note) {
    for (int i = 0; i < COUNT_OF(TABULATED); i++)
        append_gloss(note, formula_name(TABULATED[i]), constant_meaning(TABULATED[i]));
}

static void gloss_checks(text *note) {
    for (formula which = 0; (int)which < BOUND_CHECK_COUNT; which++)
        append_gloss(note, formula_name(which), constant_meaning(which));
}

typedef struct {
    const char *file, *title;
    row_filler *fill;
    int label_columns, labels_width;
    const char *note;
    void (*gloss)(text *note); /* may be NULL */
} fragment;

static const fragment fragments[] = {
    {"hypotheses.tex", "Hypotheses of Theorem 2", fill_hypotheses, 1, 8,
     "A hypothesis holds when its value over its limit is at most 1. K0 is cheap if it costs at "
     "most 8 J_star. The weights cost_matrix and "
     "Sigma_w are first multiplied by their scales. The repaired theorem needs the first two "
     "hypotheses, stability, and the last.",
     NULL},
    {"quantities.tex", "Quantities", fill_quantities, 2, 9,
     "Each quantity is proved to lie between its two rows.", gloss_quantities},
    {"constants.tex", "Constants", fill_constants, 2, 10,
     "Radii and allowances are rounded down, and the rest up.", gloss_constants},
    {"checks.tex", "Printed bound against observation", fill_checks, 2, 9,
     "The observed value is the worst found among gains that cost no more than K0. A ratio above 1 "
     "is past the bound, and a violation is confirmed in ball arithmetic. The tail is the "
     "probability of a large error in a minibatch's gradient, which Bernstein's inequality bounds. "
     "An infinite bound is untested. The printed L_K and L_theta are valid wherever the hypotheses "
     "of Theorem 2 hold, and that theorem needs neither c_g nor L_cost to be a true bound.",
     gloss_checks},
    {"ladder.tex", "From printed to observed", fill_ladder, 2, 9,
     "Certified constants are proved for a region about K0. Observed ones prove nothing.",
     gloss_checks},
    {"methods.tex", "Prescription by method", fill_methods, 2, 10,
     SCHEDULE_MEANING " A guarantee is about the very digits shown.", NULL},
    {"prescriptions.tex", "Prescriptions over a grid of targets", fill_grid, 2, 10,
     "SGD takes N steps of size eta. To end within epsilon of the optimum, its batches need M_1 "
     "systems if it may fail with probability delta_1, and M_2 for delta_2.",
     NULL},
};

static void append_fragment(text *out, const fragment *which, const audit *results, int count) {
    table rows = {.columns = which->label_columns + count};
    for (int i = 0; i < which->label_columns; i++)
        table_put(&rows, "");
    for (int i = 0; i < count; i++) {
        char *title = audit_title(results, count, i);
        table_put_title(&rows, title);
        free(title);
    }
    which->fill(&rows, results, results + count);
    text note = {0};
    text_puts(&note, which->note);
    if (which->fill == fill_methods && rung_count(results) > METHOD_COUNT)
        text_puts(&note, " " PRECONDITIONED_MEANING);
    if (which->gloss)
        which->gloss(&note);
    const fragment_layout layout = {.label_columns = which->label_columns,
                                    .labels_width = which->labels_width,
                                    .narrow_values = NARROW_INSTANCES,
                                    .note = note.data};
    text_printf(out, "%% %s.\n", which->title);
    tabular_append_fragment(out, &rows, &layout);
    text_clear(&note);
    table_clear(&rows);
}

static void begin_document(text *out, const audit *results, int count) {
    latex_begin_document(out, LATEX_TWO_COLUMNS);
    for (int i = 0; i < count; i++)
        latex_append_warnings(out, results[i].instance);
    text_puts(out, "These tables hold each instance against Theorem~2 of ");
    latex_append_citation(out);
    text_puts(out, ". \\emph{Printed} means as in that paper, and \\emph{repaired} as corrected "
                   "by \\texttt{drlqr-verify}.\n\n");
}

bool audit_write_tables(json_t *files, const audit *results, int count, const char *directory,
                        drlqr_error *error) {
    text document = {0};
    begin_document(&document, results, count);
    bool written = true;
    for (int i = 0; i < COUNT_OF(fragments) && written; i++) {
        if (fragments[i].fill == fill_ladder && !results->advice.asked[METHOD_CERTIFIED])
            continue;
        text content = {0};
        append_fragment(&content, &fragments[i], results, count);
        written = output_write_in(directory, fragments[i].file, &content, error);
        text_clear(&content);
        text_printf(&document, "\\subsection*{%s}\n\\input{%s}\n\n", fragments[i].title,
                    fragments[i].file);
        json_array_append_new(files, json_string(fragments[i].file));
    }
    latex_end_document(&document);
    written = written && output_write_in(directory, "main.tex", &document, error);
    json_array_append_new(files, json_string("main.tex"));
    text_clear(&document);
    return written;
}
