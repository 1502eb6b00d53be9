#include "reports/sweep/rows.h"

#include <string.h>

#include "reports/audit.h"
#include "reports/audit/glossary.h"
#include "src/base/memory.h"

static swept_method keep_method(const audit *found, method offered) {
    if (!found->advice.asked[offered])
        return (swept_method){0};
    const prescription *values = shown_prescription(found, offered);
    swept_method kept = {.asked = true,
                         .local = values->guarantee != GUARANTEE_NONE &&
                                  advice_is_local(&found->advice, offered),
                         .guarantee = values->guarantee};
    for (method_field field = 0; field < FIELD_GUARANTEE; field++)
        kept.fields[field] = shown_field(values, field);
    return kept;
}

void sweep_report_add(void *context, const decimal *value, const audit *found) {
    sweep_report *report = context;
    report->rows = reallocate(report->rows, report->count + 1, sizeof *report->rows);
    sweep_row *row = &report->rows[report->count++];
    *row = (sweep_row){.value = *value,
                       .json = json_pack("{s:s}", "value", value->digits),
                       .default_epsilon = found->theorem.goal.default_epsilon};
    audit_add_json(row->json, found);
    for (edition version = 0; version < EDITION_COUNT; version++)
        for (formula which = 0; (int)which < SWEPT_CONSTANTS; which++)
            row->constants[version][which] = shown_constant(found, version, which);
    for (method offered = 0; offered < METHOD_COUNT; offered++)
        row->methods[offered] = keep_method(found, offered);
}

void sweep_report_clear(sweep_report *report) {
    for (int i = 0; i < report->count; i++)
        json_decref(report->rows[i].json);
    free(report->rows);
    *report = (sweep_report){0};
}

const char *sweep_row_string(const sweep_row *row, const char *path) {
    const char *found = json_string_value(json_at(row->json, path));
    return found ? found : "";
}

/* A guarantee holds for any larger epsilon or delta. */
static decimal shown_value(const sweep_report *report, int row, int digits) {
    return table_shorten(report->rows[row].value, digits,
                         sweep_is_over_target(report->axis) ? ROUND_UP : ROUND_NEAREST);
}

static bool same(decimal left, decimal right) {
    return strcmp(left.digits, right.digits) == 0;
}

static bool shows_exactly(const sweep_report *report, int digits) {
    for (int i = 0; i < report->count; i++)
        if (!same(shown_value(report, i, digits), table_notation(report->rows[i].value)))
            return false;
    return true;
}

static bool tells_apart(const sweep_report *report, int digits) {
    for (int i = 1; i < report->count; i++)
        if (same(shown_value(report, i, digits), shown_value(report, i - 1, digits)) &&
            !same(report->rows[i].value, report->rows[i - 1].value))
            return false;
    return true;
}

/* Short values stay as they were typed; others get the fewest digits that tell neighbours apart. */
static int value_digits(const sweep_report *report) {
    enum { SHORT = 6 };
    int digits = shows_exactly(report, SHORT) ? SHORT : TABLE_DIGITS;
    while (digits < DECIMAL_MAX_DIGITS && !tells_apart(report, digits))
        digits++;
    return digits;
}

static void put_axis_name(table *rows, const sweep_axis *axis) {
    (axis->kind == SWEEP_CONSTANT ? table_put_name : table_put)(rows, axis->name);
}

bool sweep_constant_moves(const sweep_report *report, edition version, formula which) {
    for (int i = 1; i < report->count; i++)
        if (!same(report->rows[i].constants[version][which],
                  report->rows[0].constants[version][which]))
            return true;
    return false;
}

table sweep_constants_table(const sweep_report *report, edition version) {
    formula moving[SWEPT_CONSTANTS];
    int count = 0;
    for (formula which = 0; (int)which < SWEPT_CONSTANTS; which++)
        if (sweep_constant_moves(report, version, which))
            moving[count++] = which;
    table rows = {.columns = 1 + count};
    put_axis_name(&rows, report->axis);
    for (int k = 0; k < count; k++)
        table_put(&rows, formula_name(moving[k]));
    const int digits = value_digits(report);
    for (int i = 0; i < report->count; i++) {
        table_put(&rows, shown_value(report, i, digits).digits);
        for (int k = 0; k < count; k++)
            table_put(&rows, report->rows[i].constants[version][moving[k]].digits);
    }
    return rows;
}

table sweep_method_table(const sweep_report *report, method offered) {
    table rows = {.columns = 1 + FIELD_COUNT};
    put_axis_name(&rows, report->axis);
    for (method_field field = 0; field < FIELD_COUNT; field++)
        table_put(&rows, field_name(field));
    const int digits = value_digits(report);
    for (int i = 0; i < report->count; i++) {
        const swept_method *kept = &report->rows[i].methods[offered];
        table_put(&rows, shown_value(report, i, digits).digits);
        for (method_field field = 0; field < FIELD_GUARANTEE; field++)
            table_put(&rows, kept->fields[field].digits);
        table_add(&rows, kept->guarantee == GUARANTEE_NONE ? TONE_UNSURE : TONE_GOOD, "%s%s",
                  guarantee_name(kept->guarantee), kept->local ? "*" : "");
    }
    return rows;
}

const char *sweep_method_title(method offered) {
    static const char *const titles[METHOD_COUNT] = {
        "Theorem 2 as printed", "Theorem 2 as repaired", "The certified method",
        "The validated method"};
    return titles[offered];
}

void say_swept_constants(text *note, const sweep_report *report, edition version) {
    for (formula which = 0; (int)which < SWEPT_CONSTANTS; which++)
        if (sweep_constant_moves(report, version, which))
            append_gloss(note, formula_name(which), constant_meaning(which));
}

static void start_sentence(text *note) {
    text_puts(note, note->length > 0 ? " " : "");
}

static const json_t *prescription_in(const sweep_row *row, method offered) {
    return json_object_get(json_object_get(row->json, "prescriptions"), method_name(offered));
}

void say_swept_method(text *note, const sweep_report *report, method offered) {
    const char *reason = NULL;
    bool local = false, preconditioned = false;
    for (const sweep_row *row = report->rows; row < report->rows + report->count; row++) {
        local |= row->methods[offered].local;
        preconditioned |= json_object_get(prescription_in(row, offered), "preconditioner") != NULL;
        if (!reason && row->methods[offered].guarantee == GUARANTEE_NONE)
            reason = json_string_value(json_object_get(prescription_in(row, offered), "reason"));
    }
    const char *const sentences[] = {
        preconditioned
            ? "The values are for the preconditioned update, whose matrices are in the JSON."
            : NULL,
        local ? "A star marks a guarantee about a local minimum, which may not be the global one."
              : NULL};
    for (int i = 0; i < COUNT_OF(sentences); i++) {
        if (sentences[i]) {
            start_sentence(note);
            text_puts(note, sentences[i]);
        }
    }
    if (reason) {
        start_sentence(note);
        text_printf(note, "In the first row without a guarantee, the reason is: %s.", reason);
    }
}

void say_sweep_setting(text *out, const sweep_report *report) {
    const sweep_kind kind = report->axis->kind;
    const sweep_row *first = report->rows;
    start_sentence(out);
    text_puts(out, SCHEDULE_MEANING " Here ");
    if (kind != SWEEP_EPSILON && first->default_epsilon)
        text_puts(out, "epsilon is 1% of the cost of K0");
    else if (kind != SWEEP_EPSILON)
        text_printf(out, "epsilon = %s", sweep_row_string(first, "epsilon"));
    if (kind != SWEEP_DELTA)
        text_printf(out, "%sdelta = %s", kind == SWEEP_EPSILON ? "" : " and ",
                    sweep_row_string(first, "delta"));
    text_puts(out, ".");
    if (kind == SWEEP_WIDTH)
        text_puts(out, " The width scales Theta about its centre.");
    if (!sweep_is_over_target(report->axis) && !report->instance->gain)
        text_puts(out, " No K0 was given, so each row has one found for it.");
    if (!shows_exactly(report, value_digits(report)))
        text_puts(out, " The first column is rounded.");
}
