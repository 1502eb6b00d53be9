#include "reports/audit.h"

#include "reports/audit/summary.h"
#include "reports/audit/words.h"
#include "reports/latex.h"
#include "reports/prose.h"
#include "reports/tabular.h"
#include "src/base/memory.h"
#include "src/base/output.h"

enum { LABEL_COLUMNS = 2, NARROW_INSTANCES = 3 };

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
        for (int upper = 0; upper <= 1; upper++) {
            put_labels(rows, !upper, quantity_name(which), upper ? "at most" : "at least");
            for (const audit *each = first; each < end; each++) {
                const enclosure *value = &each->theorem.quantities.values[which];
                table_put(rows, upper ? decimal_of(value->upper, 6, ROUND_UP).digits
                                      : decimal_of(value->lower, 6, ROUND_DOWN).digits);
            }
        }
    }
}

static void put_factor(table *rows, const hypothesis *claim) {
    if (!claim->has_factor)
        table_put(rows, "-");
    else if (arf_is_zero(claim->factor.upper))
        table_put(rows, "0");
    else if (claim->verdict == VERDICT_PROVED)
        table_add(rows, TONE_PLAIN, "<= %s", decimal_of(claim->factor.upper, 3, ROUND_UP).digits);
    else if (claim->verdict == VERDICT_REFUTED)
        table_add(rows, TONE_PLAIN, ">= %s", decimal_of(claim->factor.lower, 3, ROUND_DOWN).digits);
    else
        table_put(rows, terminal_enclosure(&claim->factor, 2).digits);
}

static void fill_hypotheses(table *rows, const audit *first, const audit *end) {
    for (hypothesis_id which = 0; which < ALL_HYPOTHESIS_COUNT; which++) {
        put_labels(rows, true, hypothesis_statement(which), "");
        for (const audit *each = first; each < end; each++)
            put_verdict(rows, each->theorem.hypotheses[which].verdict);
        if (which == HYPOTHESIS_CONVEX || which == HYPOTHESIS_STABILIZES)
            continue;
        const bool scaled = which == HYPOTHESIS_COST || which == HYPOTHESIS_NOISE;
        put_labels(rows, false, "", scaled ? "scale" : "factor");
        for (const audit *each = first; each < end; each++) {
            const bound_inputs *inputs = &each->theorem.inputs;
            const enclosure *scale =
                which == HYPOTHESIS_COST ? &inputs->cost_scale : &inputs->noise_scale;
            if (scaled && each->theorem.hypotheses[which].has_factor)
                table_put(rows, decimal_of(scale->upper, 9, ROUND_NEAREST).digits);
            else
                put_factor(rows, &each->theorem.hypotheses[which]);
        }
    }
}

static void fill_editions(table *rows, const audit *first, const audit *end, formula which,
                          const char *label) {
    const edition editions = formula_editions_differ(which) ? EDITION_COUNT : EDITION_REPAIRED;
    for (edition version = 0; version < editions; version++) {
        put_labels(rows, version == 0, label, edition_name(version));
        for (const audit *each = first; each < end; each++)
            put_constant(rows, each, version, which);
    }
}

static void fill_constants(table *rows, const audit *first, const audit *end) {
    for (formula which = 0; which < CONSTANT_COUNT; which++)
        fill_editions(rows, first, end, which, formula_name(which));
    fill_editions(rows, first, end, FORMULA_R_G, formula_name(FORMULA_R_G));
    fill_editions(rows, first, end, FORMULA_STEPS_GD, "steps, Theorem 1");
    fill_editions(rows, first, end, FORMULA_ANNEAL_ROUNDS, "annealing rounds");
}

static void fill_check_row(table *rows, const audit *first, const audit *end, check_id which,
                           const char *label, void (*put)(table *, const audit *, check_id)) {
    put_labels(rows, put == put_bound, check_name(which), label);
    for (const audit *each = first; each < end; each++)
        put(rows, each, which);
}

static void fill_checks(table *rows, const audit *first, const audit *end) {
    for (check_id which = 0; which < CHECK_COUNT; which++) {
        fill_check_row(rows, first, end, which, "bound", put_bound);
        fill_check_row(rows, first, end, which, "observed", put_observed);
        fill_check_row(rows, first, end, which, "ratio", put_ratio);
        fill_check_row(rows, first, end, which, "verdict", put_outcome);
    }
}

static void fill_ladder(table *rows, const audit *first, const audit *end) {
    for (check_id which = 0; which < BOUND_CHECK_COUNT; which++) {
        fill_editions(rows, first, end, (formula)which, check_name(which));
        fill_check_row(rows, first, end, which, "certified", put_certified);
        fill_check_row(rows, first, end, which, "observed", put_observed);
    }
}

static void put_epsilon(table *rows, const audit *result, int entry) {
    const bool known = target_has_epsilon(&result->theorem.goal);
    table_put(rows, known ? result->grid[entry].epsilon.digits : "-");
}

static void fill_methods(table *rows, const audit *first, const audit *end) {
    put_labels(rows, true, "target", "epsilon");
    for (const audit *each = first; each < end; each++)
        put_epsilon(rows, each, 0);
    put_labels(rows, false, "", "delta");
    for (const audit *each = first; each < end; each++)
        table_put(rows, each->grid[0].delta.digits);
    for (method offered = 0; offered < audited_method_count(first); offered++) {
        for (method_field field = 0; field < FIELD_COUNT; field++) {
            put_labels(rows, field == 0, method_name(offered), field_name(field));
            for (const audit *each = first; each < end; each++)
                put_field(rows, advice_prescription(&each->advice, offered), field);
        }
        put_labels(rows, false, "", "optimum");
        for (const audit *each = first; each < end; each++)
            put_optimum(rows, each, offered);
    }
}

static void fill_grid_row(table *rows, const audit *first, const audit *end, int entry,
                          edition version, method_field field) {
    table_add(rows, TONE_PLAIN, "%s %s", edition_name(version), field_name(field));
    for (const audit *each = first; each < end; each++)
        put_field(rows, &each->grid[entry].prescriptions[version], field);
}

static void fill_grid(table *rows, const audit *first, const audit *end) {
    for (edition version = 0; version < EDITION_COUNT; version++) {
        table_put(rows, version == 0 ? "any target" : "");
        fill_grid_row(rows, first, end, 0, version, FIELD_ETA);
    }
    for (int entry = 0; entry < GRID_SIZE; entry++) {
        if (entry % GRID_DELTAS == 0) {
            put_labels(rows, true, "target", "epsilon");
            for (const audit *each = first; each < end; each++)
                put_epsilon(rows, each, entry);
        }
        table_add(rows, TONE_PLAIN, "delta = %s", first->grid[entry].delta.digits);
        for (edition version = 0; version < EDITION_COUNT; version++) {
            fill_grid_row(rows, first, end, entry, version, FIELD_STEPS);
            table_put(rows, "");
            fill_grid_row(rows, first, end, entry, version, FIELD_BATCH);
            table_put(rows, "");
        }
        fill_grid_row(rows, first, end, entry, EDITION_REPAIRED, FIELD_GUARANTEE);
    }
}

typedef struct {
    const char *file, *title, *caption;
    row_filler *fill;
    bool needs_full;
} fragment;

static const fragment fragments[] = {
    {"hypotheses.tex", "Hypotheses of Theorem 2",
     "A factor is the value over its limit: at most 1 holds. A definite weight is multiplied by "
     "its scale before the theorem is applied.",
     fill_hypotheses, false},
    {"quantities.tex", "Quantities", "Each is proved, over all of Theta, to lie between its rows.",
     fill_quantities, false},
    {"constants.tex", "Constants",
     "In the instance's own units. Radii and allowances are rounded down, and the rest up.",
     fill_constants, false},
    {"checks.tex", "Printed bound against observation",
     "The worst value found where J_DR <= J0. A ratio above 1 is past the bound, which for c_g is "
     "a lower bound. A violation has a witness confirmed in ball arithmetic.",
     fill_checks, false},
    {"ladder.tex", "From printed to observed",
     "Certified constants are proved for a region about K0. Observed ones prove nothing.",
     fill_ladder, true},
    {"methods.tex", "Prescription by method",
     "A guarantee is about the very digits shown: eta is rounded down, N and M up.", fill_methods,
     false},
    {"prescriptions.tex", "Prescriptions over a grid of targets",
     "Lemmas behind the printed prescription are refuted, so any guarantee rests on their repairs.",
     fill_grid, false},
};

static void append_fragment(text *out, const fragment *which, const audit *results, int count) {
    table rows = {.columns = LABEL_COLUMNS + count};
    put_labels(&rows, false, "", "");
    for (int i = 0; i < count; i++)
        table_put_title(&rows, results[i].instance->name);
    which->fill(&rows, results, results + count);
    text_printf(out, "%% %s.\n", which->title);
    tabular_append_fragment(out, &rows, &(fragment_layout){LABEL_COLUMNS, NARROW_INSTANCES, NULL});
    table_clear(&rows);
}

/* The heading stays with its table, which no page break can split. */
static void append_section(text *out, const fragment *which) {
    text_printf(out, "\\subsection*{%s}\n", which->title);
    latex_append_prose(out, which->caption);
    text_printf(out, "\\par\\nobreak\n{\\footnotesize\\input{%s}\\par}\n\n", which->file);
}

bool audit_write_tables(json_t *files, const audit *results, int count, const char *directory,
                        drlqr_error *error) {
    text document = {0};
    latex_begin_document(&document, 0);
    text_puts(&document, "\\interlinepenalty=10000\n\\raggedbottom\n");
    bool written = true;
    for (int i = 0; i < COUNT_OF(fragments) && written; i++) {
        if (fragments[i].needs_full && !results->full)
            continue;
        text content = {0};
        append_fragment(&content, &fragments[i], results, count);
        written = output_write_in(directory, fragments[i].file, &content, error);
        text_clear(&content);
        append_section(&document, &fragments[i]);
        json_array_append_new(files, json_string(fragments[i].file));
    }
    latex_end_document(&document);
    written = written && output_write_in(directory, "main.tex", &document, error);
    json_array_append_new(files, json_string("main.tex"));
    text_clear(&document);
    return written;
}
