#include "reports/advice.h"

#include <math.h>
#include <string.h>

#include "reports/certified.h"
#include "reports/command_line.h"
#include "reports/preconditioner.h"
#include "reports/table.h"
#include "reports/validated.h"
#include "src/base/memory.h"

enum { NAME_WIDTH = 11, NUMBER_WIDTH = 16 };

static bool needs_no_step(const advice *given) {
    return given->recommended != METHOD_COUNT &&
           prescription_gradients(advice_prescription(given, given->recommended)) == 0;
}

static char *train_line(const advice *given, const drlqr_instance *instance) {
    text line = {0};
    command_line_train(&line, advice_prescription(given, given->recommended), instance);
    text_puts(&line, given->scaling ? " --precondition" : "");
    return text_take(&line);
}

static json_t *method_json(const advice *given, method which) {
    const prescription *offer = advice_prescription(given, which);
    json_t *object = !advice_ran(given, which) || which < METHOD_CERTIFIED
                         ? json_prescription(offer)
                     : which == METHOD_CERTIFIED ? certified_json(&given->certified)
                                                 : validated_json(&given->validated);
    if (given->scaling && advice_ran(given, which))
        json_object_set_new(object, "preconditioner", preconditioner_json(given->scaling));
    return object;
}

static json_t *recommended_json(const advice *given, const drlqr_instance *instance) {
    if (given->recommended == METHOD_COUNT)
        return json_null();
    char *line = train_line(given, instance);
    json_t *object =
        json_pack("{s:s, s:o, s:b}", "method", method_name(given->recommended), "command",
                  json_user_text(line), "nothing_to_train", needs_no_step(given));
    free(line);
    return object;
}

json_t *advice_json(const advice *given, const drlqr_instance *instance) {
    json_t *document = json_document("prescribe"), *methods = json_object();
    json_object_set_new(document, "name", json_user_text(instance->name));
    json_object_set_new(document, "epsilon",
                        target_has_epsilon(&given->goal)
                            ? json_string(target_decimal(given->goal.epsilon).digits)
                            : json_null());
    json_object_set_new(document, "delta", json_string(target_decimal(given->goal.delta).digits));
    for (method which = 0; which < METHOD_COUNT; which++)
        if (given->asked[which])
            json_object_set_new(methods, method_name(which), method_json(given, which));
    json_object_set_new(document, "prescriptions", methods);
    json_object_set_new(document, "recommended", recommended_json(given, instance));
    json_t *notes = json_array();
    for (int i = 0; i < instance->note_count; i++)
        json_array_append_new(notes, json_user_text(instance->notes[i]));
    json_object_set_new(document, "notes", notes);
    return document;
}

static void append_answer(terminal *out, const advice *given, const drlqr_instance *instance) {
    const decimal epsilon =
        target_has_epsilon(&given->goal) ? target_decimal(given->goal.epsilon) : (decimal){"ε"};
    const decimal delta = target_decimal(given->goal.delta);
    if (given->recommended == METHOD_COUNT) {
        terminal_paragraph(out, TONE_UNSURE, 0,
                           "%s: nothing below both carries a guarantee and can be run, for a gap "
                           "of %s and a failure probability of %s.",
                           instance->name, epsilon.digits, delta.digits);
        return;
    }
    const prescription *chosen = advice_prescription(given, given->recommended);
    const char *optimum = advice_is_local(given, given->recommended)
                              ? "the local minimum that descent from K0 leads to"
                              : "the global optimum";
    if (needs_no_step(given)) {
        terminal_paragraph(
            out, TONE_HEADING, 0,
            "%s: K0 is within %s of %s, so there is nothing to train. The guarantee is %s.",
            instance->name, epsilon.digits, optimum, guarantee_name(chosen->guarantee));
        return;
    }
    terminal_paragraph(
        out, TONE_HEADING, 0,
        "%s: to end within %s of %s, failing with probability at most %s, "
        "run N = %s %sstep%s of size η = %s with batches of M = %s. The guarantee is %s.",
        instance->name, epsilon.digits, optimum, delta.digits, chosen->steps.digits,
        given->scaling ? "preconditioned " : "", strcmp(chosen->steps.digits, "1") ? "s" : "",
        chosen->eta.digits, chosen->batch.digits, guarantee_name(chosen->guarantee));
}

static void append_number(terminal *out, const prescription *offer, decimal number) {
    terminal_cell(out, TONE_PLAIN, NUMBER_WIDTH, "%s",
                  offer->has_values ? table_notation(number).digits : "-");
}

static void append_row(terminal *out, method which, const prescription *offer) {
    static const tone tones[] = {TONE_BAD, TONE_UNSURE, TONE_PLAIN, TONE_GOOD};
    const double gradients = prescription_gradients(offer);
    terminal_cell(out, TONE_PLAIN, NAME_WIDTH, "%s", method_name(which));
    append_number(out, offer, offer->eta);
    append_number(out, offer, offer->steps);
    append_number(out, offer, offer->batch);
    if (offer->has_values && isinf(gradients))
        terminal_cell(out, TONE_PLAIN, NUMBER_WIDTH, "over 1e308");
    else
        append_number(out, offer, decimal_of_double(gradients, TABLE_DIGITS, ROUND_NEAREST));
    terminal_cell(out, tones[offer->guarantee], 0, "%s", guarantee_name(offer->guarantee));
    terminal_newline(out);
}

static void append_evidence(terminal *out, const advice *given, method which) {
    const prescription *offer = advice_prescription(given, which);
    if (!offer->reason && which < METHOD_CERTIFIED)
        return;
    terminal_paragraph(out, TONE_PLAIN, 0, "%s: %s", method_name(which),
                       offer->reason ? offer->reason : "");
    if (!advice_ran(given, which))
        return;
    if (which == METHOD_CERTIFIED)
        certified_append_terminal(out, &given->certified);
    if (which == METHOD_VALIDATED)
        validated_append_evidence(out, &given->validated);
}

static bool any_values(const advice *given) {
    for (method which = 0; which < METHOD_COUNT; which++)
        if (given->asked[which] && advice_prescription(given, which)->has_values)
            return true;
    return false;
}

static void append_saving(terminal *out, saving_forecast forecast) {
    static const double worth_it = 1.5;
    const decimal plain = decimal_of_double(forecast.plain, 1, ROUND_NEAREST);
    const decimal fewer = decimal_of_double(forecast.preconditioned, 1, ROUND_NEAREST);
    terminal_newline(out);
    if (forecast.plain == 0 || forecast.preconditioned == 0)
        terminal_paragraph(
            out, TONE_PLAIN, 0,
            "--precondition often saves most of the gradients; no estimate was made here.");
    else if (forecast.plain < worth_it * forecast.preconditioned)
        terminal_paragraph(
            out, TONE_PLAIN, 0,
            "--precondition would save little here: by a linear model, N M is %s with it and %s "
            "without.",
            fewer.digits, plain.digits);
    else
        terminal_paragraph(
            out, TONE_PLAIN, 0,
            "With --precondition, a linear model predicts %s gradients in place of %s.",
            fewer.digits, plain.digits);
}

static void append_what_to_run(terminal *out, const advice *given, const drlqr_instance *instance) {
    const bool recommends = given->recommended != METHOD_COUNT;
    if (needs_no_step(given)) {
        terminal_newline(out);
        terminal_paragraph(out, TONE_PLAIN, 0, "To improve on K0, pass a smaller --epsilon.");
        return;
    }
    if (given->plain &&
        (any_values(given) || given->validated.has_optimum || given->forecast.plain > 0))
        append_saving(out, given->forecast);
    if (given->scaling && any_values(given)) {
        terminal_newline(out);
        preconditioner_append_update(
            out, given->scaling, recommends ? advice_prescription(given, given->recommended) : NULL,
            instance);
    }
    if (!recommends)
        return;
    char *line = train_line(given, instance);
    terminal_newline(out);
    terminal_paragraph(out, TONE_HEADING, 0, "Recommended (%s):", method_name(given->recommended));
    terminal_cell(out, TONE_PLAIN, 0, "%s", line);
    terminal_newline(out);
    free(line);
}

void advice_append_terminal(terminal *out, const advice *given, const drlqr_instance *instance) {
    static const char *const headings[] = {"η", "N", "M", "gradients"};
    append_answer(out, given, instance);
    terminal_newline(out);
    terminal_cell(out, TONE_HEADING, NAME_WIDTH, "Method");
    for (int i = 0; i < COUNT_OF(headings); i++)
        terminal_cell(out, TONE_HEADING, NUMBER_WIDTH, "%s", headings[i]);
    terminal_cell(out, TONE_HEADING, 0, "guarantee");
    terminal_newline(out);
    for (method which = 0; which < METHOD_COUNT; which++)
        if (given->asked[which])
            append_row(out, which, advice_prescription(given, which));
    terminal_newline(out);
    for (method which = 0; which < METHOD_COUNT; which++)
        if (given->asked[which])
            append_evidence(out, given, which);
    for (int i = 0; i < instance->note_count; i++)
        terminal_paragraph(out, TONE_PLAIN, 0, "Note: %s", instance->notes[i]);
    append_what_to_run(out, given, instance);
}
