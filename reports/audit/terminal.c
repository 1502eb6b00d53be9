#include "reports/audit.h"

#include <stdlib.h>
#include <string.h>

#include "reports/audit/glossary.h"
#include "reports/audit/summary.h"
#include "reports/audit/titles.h"
#include "reports/audit/words.h"
#include "reports/certified.h"
#include "reports/command_line.h"
#include "reports/estimates.h"
#include "reports/validated.h"

enum { QUANTITY_DIGITS = 5, COST_DIGITS = 10, SHOWN_GAIN = 16 };

/* Shows the words, if there are any, and leaves the text empty. */
static void show(terminal *out, tone shade, text *words) {
    terminal_paragraph(out, shade, 0, "%s", text_string(words));
    text_clear(words);
}

static void show_said(terminal *out, tone shade, void (*say)(text *, const audit *),
                      const audit *result) {
    text words = {0};
    say(&words, result);
    show(out, shade, &words);
}

static void show_table(terminal *out, table rows) {
    table_append_terminal(out, &rows);
    table_clear(&rows);
}

/* On one line, so that it can be pasted. Leaves the text empty. */
static void show_command(terminal *out, text *command) {
    if (command->length > 0) {
        terminal_cell(out, TONE_HEADING, 0, "  %s", command->data);
        terminal_newline(out);
    }
    text_clear(command);
}

static void show_answer(terminal *out, const audit *result) {
    text words = {0}, command = {0};
    show_said(out, verdict_tone(result->theorem.applies), say_answer, result);
    say_findings(&words, result);
    text_puts(&words, " ");
    say_next(&words, &command, result);
    show(out, TONE_PLAIN, &words);
    show_command(out, &command);
}

static void show_hypotheses(terminal *out, const audit *result) {
    show_table(out, hypothesis_table(result));
    if (result->theorem.hypotheses[HYPOTHESIS_HETEROGENEITY].verdict != VERDICT_REFUTED ||
        result->instance->width)
        return;
    text command = {0};
    command_line_start(&command, "sweep", result->instance);
    text_puts(&command, " --thresholds");
    terminal_paragraph(out, TONE_PLAIN, 0, "To see how narrow Theta would have to be:");
    show_command(out, &command);
}

static void show_quantities(terminal *out, const audit *result) {
    const drlqr_instance *instance = result->instance;
    const int digits = result->precision > DEFAULT_PRECISION ? (int)result->precision / 7 : 0;
    terminal_paragraph(out, TONE_HEADING, 0, "%s (nx = %d, nu = %d): proved over all of Theta",
                       instance->name, instance->nx, instance->nu);
    if (digits > COST_DIGITS)
        terminal_paragraph(
            out, TONE_PLAIN, 0, "J0 lies in %s.",
            terminal_enclosure(&result->theorem.quantities.values[QUANTITY_J0], digits).digits);
    show_table(out, quantity_table(result, COST_DIGITS, QUANTITY_DIGITS));
    text words = {0};
    estimates_append_sentence(&words, &result->estimates);
    show(out, TONE_PLAIN, &words);
    if (result->start && instance->gain_origin != GAIN_GIVEN &&
        instance_gain_size(instance) <= SHOWN_GAIN) {
        text_puts(&words, "K0, rounded (--json has more digits), is ");
        terminal_matrix(&words, result->start, instance->nu, instance->nx, 12);
        show(out, TONE_PLAIN, &words);
    }
}

static void show_constants(terminal *out, const audit *result) {
    if (ladder_has_values(result))
        show_table(out, ladder_table(result));
    for (check_id which = 0; which < CHECK_COUNT; which++) {
        text words = {0};
        say_witness(&words, result, which);
        show(out, TONE_BAD, &words);
    }
    show_said(out, TONE_PLAIN, say_measurements, result);
    show_said(out, TONE_PLAIN, say_tail, result);
}

static bool same_reason(const prescription *left, const prescription *right) {
    return left->reason && right->reason && strcmp(left->reason, right->reason) == 0;
}

static void show_evidence(terminal *out, rung offered, const char *before) {
    const prescription *values = advice_prescription(offered.given, offered.which);
    const char *name = method_name(offered.which), *suffix = rung_suffix(offered);
    if (values->reason)
        terminal_paragraph(out, TONE_PLAIN, 0, "%s%s%s: %s%s.", before, name, suffix,
                           values->has_values ? "" : "no values; ", values->reason);
    else if (offered.which >= METHOD_CERTIFIED)
        terminal_paragraph(out, TONE_PLAIN, 0, "%s%s:", name, suffix);
    if (values == &offered.given->certified.answer.values)
        certified_append_terminal(out, &offered.given->certified);
    if (values == &offered.given->validated.prescription)
        validated_append_evidence(out, &offered.given->validated);
}

static void show_prescriptions(terminal *out, const audit *result) {
    const target *goal = &result->theorem.goal;
    const prescription *editions = result->theorem.prescriptions;
    if (target_has_epsilon(goal))
        terminal_paragraph(out, TONE_HEADING, 0, "Prescriptions for epsilon = %s%s and delta = %s",
                           target_decimal(goal->epsilon).digits,
                           goal->default_epsilon ? " (1% of J0)" : "",
                           target_decimal(goal->delta).digits);
    if (rung_count(result) >= METHOD_COUNT || editions[EDITION_PRINTED].has_values ||
        editions[EDITION_REPAIRED].has_values) {
        show_table(out, method_table(result, false));
        terminal_paragraph(out, TONE_PLAIN, 0, "%s%s", SCHEDULE_MEANING,
                           rung_count(result) > METHOD_COUNT ? " " PRECONDITIONED_MEANING : "");
    }
    const bool shared = same_reason(&editions[EDITION_PRINTED], &editions[EDITION_REPAIRED]);
    for (int i = shared ? METHOD_REPAIRED : METHOD_PRINTED; i < rung_count(result); i++)
        show_evidence(out, rung_at(result, i),
                      shared && i == METHOD_REPAIRED ? "printed and " : "");
    show_said(out, TONE_PLAIN, say_other_bounds, result);
}

static void show_readings(terminal *out) {
    text words = {0};
    text_puts(&words, "Where the paper is silent (--report lists all)");
    for (int i = 0; i < CHIEF_READINGS; i++)
        text_printf(&words, "%s %s", i == 0 ? ":" : ";", audit_readings[i]);
    text_puts(&words, ".");
    show(out, TONE_PLAIN, &words);
}

void audit_append_terminal(terminal *out, const audit *result) {
    show_answer(out, result);
    terminal_newline(out);
    show_hypotheses(out, result);
    terminal_newline(out);
    show_quantities(out, result);
    terminal_newline(out);
    show_constants(out, result);
    terminal_newline(out);
    show_prescriptions(out, result);
    terminal_newline(out);
    show_said(out, TONE_UNSURE, say_notes, result);
    show_readings(out);
}

void audit_announce_report(terminal *out, json_t *document, const char *directory,
                           pdf_outcome outcome) {
    static const char *const endings[] = {
        [PDF_WRITTEN] = "and report.pdf",
        [PDF_NO_PDFLATEX] = "but no PDF, as pdflatex is not installed",
        [PDF_FAILED] = "but pdflatex failed; see report.log",
        [PDF_CANCELLED] = "but pdflatex was stopped before the PDF was done",
    };
    terminal_newline(out);
    terminal_paragraph(out, outcome == PDF_WRITTEN ? TONE_PLAIN : TONE_UNSURE, 0,
                       "Wrote %s/report.tex, %s.", directory, endings[outcome]);
    json_object_set_new(document, "report",
                        json_pack("{s:o, s:b}", "directory", json_user_text(directory), "pdf",
                                  outcome == PDF_WRITTEN));
}

void audit_announce_tables(terminal *out, const audit *results, int count, const char *directory) {
    terminal_paragraph(out, TONE_HEADING, 0,
                       "Wrote the tables to %s. Run 'pdflatex main.tex' there, or \\input a "
                       "fragment into your own document.",
                       directory);
    for (const audit *each = results; each < results + count; each++) {
        text answer = {0};
        say_answer(&answer, each);
        terminal_newline(out);
        char *title = audit_title(results, count, (int)(each - results));
        terminal_paragraph(out, TONE_PLAIN, 0, "%s", title);
        free(title);
        terminal_paragraph(out, verdict_tone(each->theorem.applies), 2, "%s", answer.data);
        text_clear(&answer);
        say_notes(&answer, each);
        terminal_paragraph(out, TONE_PLAIN, 2, "%s", text_string(&answer));
        text_clear(&answer);
    }
}
