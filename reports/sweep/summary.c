/* A sweep in the terminal, and in JSON. */
#include <string.h>

#include "reports/audit/glossary.h"
#include "reports/sweep/rows.h"
#include "reports/sweep/thresholds.h"

static int count_guaranteed(const sweep_report *report, method offered) {
    int count = 0;
    for (int i = 0; i < report->count; i++)
        count += report->rows[i].methods[offered].guarantee != GUARANTEE_NONE;
    return count;
}

static bool is_cut_short(const sweep_report *report) {
    bool cut = report->count < report->axis->count;
    for (int i = 0; i < report->count; i++)
        cut |= json_is_true(json_object_get(report->rows[i].json, "cut_short"));
    return cut;
}

/* Shows the words, and leaves the text empty. */
static void show(terminal *out, tone shade, text *words) {
    terminal_paragraph(out, shade, 0, "%s", text_string(words));
    text_clear(words);
}

static void show_opening(terminal *out, const sweep_report *report) {
    text words = {0};
    text_printf(&words, "%s, for %d value%s of %s.", report->instance->name, report->count,
                report->count == 1 ? "" : "s", report->axis->name);
    for (method offered = 0; offered < METHOD_COUNT; offered++) {
        const int count = count_guaranteed(report, offered);
        if (!report->rows->methods[offered].asked)
            continue;
        text_printf(&words, " %s gives a guarantee for ", sweep_method_title(offered));
        if (count == 0 || count == report->count)
            text_puts(&words, count ? "all of them." : "none of them.");
        else
            text_printf(&words, "%d of them.", count);
    }
    show(out, TONE_HEADING, &words);
    say_sweep_setting(&words, report);
    show(out, TONE_PLAIN, &words);
}

/* The columns of both tables side by side, with the first column once. Clears both. */
static table joined(table left, table right) {
    table both = {.columns = left.columns + right.columns - 1};
    for (int i = 0; i < left.count / left.columns * both.columns; i++) {
        const int row = i / both.columns, column = i % both.columns;
        const table_cell *cell =
            column < left.columns ? &left.cells[row * left.columns + column]
                                  : &right.cells[row * right.columns + column - left.columns + 1];
        table_add(&both, cell->shade, "%s", cell->words);
    }
    table_clear(&left);
    table_clear(&right);
    return both;
}

static void say_still_constants(text *note, const sweep_report *report, edition version) {
    int count = 0;
    for (formula which = 0; (int)which < SWEPT_CONSTANTS; which++) {
        const char *value = report->rows->constants[version][which].digits;
        if (!sweep_constant_moves(report, version, which) && strcmp(value, "-") != 0)
            text_printf(note, "%s %s = %s", count++ ? "," : "In every row,", formula_name(which),
                        value);
    }
    text_puts(note, count ? "." : "");
}

static void show_method(terminal *out, const sweep_report *report, method offered) {
    enum { MOST_JOINED_COLUMNS = 4 };
    table rows = sweep_method_table(report, offered);
    text note = {0};
    terminal_newline(out);
    terminal_paragraph(out, TONE_HEADING, 0, "%s", sweep_method_title(offered));
    if (offered < METHOD_CERTIFIED) {
        const edition version = offered == METHOD_PRINTED ? EDITION_PRINTED : EDITION_REPAIRED;
        table constants = sweep_constants_table(report, version);
        if (constants.columns <= MOST_JOINED_COLUMNS) {
            rows = joined(constants, rows);
        } else {
            table_append_terminal(out, &constants);
            terminal_newline(out);
            table_clear(&constants);
        }
        say_still_constants(&note, report, version);
    }
    table_append_terminal(out, &rows);
    table_clear(&rows);
    say_swept_method(&note, report, offered);
    show(out, TONE_PLAIN, &note);
}

static void show_rows(terminal *out, const sweep_report *report) {
    show_opening(out, report);
    for (method offered = 0; offered < METHOD_COUNT; offered++)
        if (report->rows->methods[offered].asked)
            show_method(out, report, offered);
    text words = {0};
    for (formula which = 0; (int)which < SWEPT_CONSTANTS; which++)
        append_gloss(&words, formula_name(which), constant_meaning(which));
    terminal_newline(out);
    show(out, TONE_PLAIN, &words);
    if (report->count < report->axis->count)
        terminal_paragraph(out, TONE_UNSURE, 0, "The last %d values were not reached.",
                           report->axis->count - report->count);
    else if (is_cut_short(report))
        terminal_paragraph(
            out, TONE_UNSURE, 0,
            "Some rows were cut short, so a longer --time-limit would sharpen them.");
}

void sweep_append_terminal(terminal *out, const sweep_report *report) {
    if (report->count > 0)
        show_rows(out, report);
    if (report->count > 0 && report->thresholds)
        terminal_newline(out);
    if (report->thresholds)
        thresholds_append_terminal(out, report->thresholds, report->instance);
    for (int i = 0; i < report->instance->note_count; i++)
        terminal_paragraph(out, TONE_UNSURE, 0, "Note: %s", report->instance->notes[i]);
}

json_t *sweep_json(const sweep_report *report) {
    json_t *document = json_document("sweep"), *rows = json_array();
    const bool cut = is_cut_short(report) || (report->thresholds && report->thresholds->cut_short);
    for (int i = 0; i < report->count; i++)
        json_array_append(rows, report->rows[i].json);
    json_object_update_new(document, json_pack("{s:o, s:o, s:b, s:o}", "name",
                                               json_user_text(report->instance->name), "over",
                                               json_user_text(report->axis->name), "cut_short", cut,
                                               "rows", rows));
    if (report->thresholds)
        thresholds_add_json(document, report->thresholds);
    return document;
}
