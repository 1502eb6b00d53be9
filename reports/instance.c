#include "reports/instance.h"

#include "src/base/decimal.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "src/problem/law.h"
#include "src/problem/write.h"

enum { LISTED = 12, DIGITS = 6, CELL = 13 };

static const char *plural(int count) {
    return count == 1 ? "" : "s";
}

static decimal rounded(double value) {
    return decimal_of_double(value, DIGITS, ROUND_NEAREST);
}

/* Stores a constant in the document, and returns it as text. */
static decimal record(json_t *object, const char *key, const drlqr_instance *instance, expr_id id) {
    const double value = expr_double(instance->pool, id, NULL);
    json_object_set_new(object, key, json_measurement(value));
    return decimal_of_double(value, 12, ROUND_NEAREST);
}

static json_t *report_parameter(terminal *out, const drlqr_instance *instance, int index) {
    const parameter *source = &instance->parameters[index];
    json_t *entry =
        json_pack("{soss}", "name", json_user_text(source->name), "law", law_name(source->law));
    text line = {0};
    text_printf(&line, "%s: %s on [%s, ", source->name, law_name(source->law),
                record(entry, "lower", instance, source->lower).digits);
    text_printf(&line, "%s]", record(entry, "upper", instance, source->upper).digits);
    const char *centre = law_definition_of(source->law)->centre_name;
    const char *spread = law_definition_of(source->law)->spread_name;
    if (source->centre != EXPR_NONE)
        text_printf(&line, ", %s %s", centre,
                    record(entry, centre, instance, source->centre).digits);
    if (source->spread != EXPR_NONE)
        text_printf(&line, ", %s %s", spread,
                    record(entry, spread, instance, source->spread).digits);
    if (index < LISTED)
        terminal_paragraph(out, TONE_PLAIN, 2, "%s", text_string(&line));
    text_clear(&line);
    return entry;
}

static void report_domain(terminal *out, json_t *document, const drlqr_instance *instance) {
    const int count = instance->parameter_count;
    json_object_set_new(document, "domain", json_string(domain_name(instance)));
    text summary = {0};
    domain_append_summary(&summary, instance);
    terminal_paragraph(out, TONE_PLAIN, 0, "%s%s", text_string(&summary), count > 0 ? ":" : ".");
    text_clear(&summary);
    if (instance->weights) {
        json_t *weights = json_array();
        for (int i = 0; i < instance->system_count; i++)
            json_array_append_new(weights, json_measurement(fmpq_get_d(instance->weights + i)));
        json_object_set_new(document, "weights", weights);
    }
    if (domain_ball_norm(instance))
        record(document, "radius", instance, instance->radius);
    json_t *parameters = json_array();
    for (int i = 0; i < count; i++)
        json_array_append_new(parameters, report_parameter(out, instance, i));
    json_object_set_new(document, "parameters", parameters);
    if (count > LISTED)
        terminal_paragraph(out, TONE_PLAIN, 2, "and %d more; --json lists them", count - LISTED);
}

static void report_expressions(terminal *out, const drlqr_instance *instance) {
    const int nx = instance->nx, columns = nx + instance->nu;
    abbreviation brief;
    abbreviation_init(&brief, instance, instance->entries, nx * columns);
    for (int k = 0, shown = 0; k < nx * columns && brief.definition_count == 0; k++) {
        if (expr_get(instance->pool, instance->entries[k])->last_variable < 0)
            continue;
        if (shown++ == 0)
            terminal_paragraph(out, TONE_PLAIN, 0, "Entries that vary%s:",
                               instance->time == TIME_DISCRETE ? "" : ", before discretization");
        text written = {0};
        abbreviation_append(&written, &brief, brief.roots[k]);
        const int column = k % columns;
        terminal_paragraph(out, TONE_PLAIN, 2, "%c(%d,%d) = %s", column < nx ? 'A' : 'B',
                           k / columns + 1, (column < nx ? column : column - nx) + 1,
                           text_string(&written));
        text_clear(&written);
    }
    abbreviation_clear(&brief);
}

static bool is_scaled_identity(const double *values, int rows, int columns) {
    for (int k = 0; k < rows * columns; k++)
        if (values[k] != (rows == columns && k % (columns + 1) == 0 ? values[0] : 0))
            return false;
    return true;
}

static void report_block(terminal *out, json_t *parent, const char *name, const double *block,
                         int stride, int rows, int columns) {
    double *values = doubles_new(rows * columns);
    for (int i = 0; i < rows; i++)
        doubles_copy(values + i * columns, block + i * stride, columns);
    json_object_set_new(parent, name, json_matrix(values, rows, columns));
    const bool brief = is_scaled_identity(values, rows, columns);
    for (int i = 0; i < (brief ? 1 : rows); i++) {
        terminal_cell(out, TONE_PLAIN, 10, "  %s", i == 0 ? name : "");
        for (int j = 0; j < (brief ? 1 : columns); j++)
            terminal_cell(out, TONE_PLAIN, 0, "%*s", CELL, rounded(values[i * columns + j]).digits);
        terminal_cell(out, TONE_PLAIN, 0, "%s", brief && rows > 1 && values[0] != 0 ? " I" : "");
        terminal_newline(out);
    }
    free(values);
}

static void report_weights(terminal *out, json_t *document, const drlqr_instance *instance) {
    const int nx = instance->nx, nu = instance->nu, n = nx + nu;
    double *values = doubles_new(n * n);
    terminal_paragraph(out, TONE_HEADING, 0, "Cost, noise and starting gain (u = -Kx)");
    instance_doubles(values, instance, instance->cost, n * n);
    report_block(out, document, "Q", values, n, nx, nx);
    report_block(out, document, "R", values + nx * n + nx, n, nu, nu);
    report_block(out, document, "S", values + nx, n, nx, nu);
    instance_doubles(values, instance, instance->noise, nx * nx);
    report_block(out, document, "Sigma_w", values, nx, nx, nx);
    if (instance->gain) {
        instance_doubles(values, instance, instance->gain, nu * nx);
        report_block(out, document, "K0", values, nx, nu, nx);
    } else {
        json_object_set_new(document, "K0", json_null());
        terminal_paragraph(out, TONE_PLAIN, 2, "K0 is not given; the program will look for one.");
    }
    free(values);
}

static void report_nominal(terminal *out, json_t *document, const drlqr_instance *instance,
                           const double *centre, const double *theta) {
    const int nx = instance->nx, nu = instance->nu;
    text place = {0};
    domain_append_point(&place, instance, centre);
    json_t *nominal = json_pack("{so}", "point", json_user_text(text_string(&place)));
    terminal_paragraph(out, TONE_HEADING, 0, "In discrete time, for %s", text_string(&place));
    report_block(out, nominal, "A", theta, nx + nu, nx, nx);
    report_block(out, nominal, "B", theta + nx, nx + nu, nx, nu);
    json_object_set_new(document, "nominal", nominal);
    text_clear(&place);
}

json_t *report_instance(terminal *out, const drlqr_instance *instance, const double *centre,
                        const double *theta) {
    const int nx = instance->nx, nu = instance->nu;
    const char *time = instance->time == TIME_DISCRETE ? "discrete" : "continuous";
    json_t *document = json_document("show"), *notes = json_array();
    json_object_update_new(document, json_pack("{sosisiss}", "name", json_user_text(instance->name),
                                               "n_x", nx, "n_u", nu, "time", time));
    terminal_paragraph(out, TONE_HEADING, 0, "%s: %d state%s, %d input%s, %s time", instance->name,
                       nx, plural(nx), nu, plural(nu), time);
    if (instance->time != TIME_DISCRETE) {
        const char *method = discretization_name(instance->time);
        terminal_paragraph(out, TONE_PLAIN, 0, "Discretized by %s with dt = %s.", method,
                           record(document, "dt", instance, instance->dt).digits);
        json_object_set_new(document, "discretization", json_string(method));
    }
    for (int i = 0; i < instance->note_count; i++) {
        terminal_paragraph(out, TONE_UNSURE, 0, "Note: %s", instance->notes[i]);
        json_array_append_new(notes, json_user_text(instance->notes[i]));
    }
    report_domain(out, document, instance);
    if (instance->parameter_count > 0 && instance->parameter_count <= LISTED)
        report_expressions(out, instance);
    terminal_newline(out);
    report_nominal(out, document, instance, centre, theta);
    terminal_newline(out);
    report_weights(out, document, instance);
    json_object_set_new(document, "notes", notes);
    return document;
}
