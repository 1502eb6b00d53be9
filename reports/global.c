#include "reports/global.h"

#include <math.h>

#include "src/base/decimal.h"
#include "src/base/precision.h"

enum { GAIN_DIGITS = 9 };
static const double LEAST_PERCENT = 1e-3;

/* cost - J_star, which is never negative. An unstable gain is infinitely far from a stable one. */
static void enclose_gap(enclosure *gap, const enclosure *cost, const enclosure *optimum) {
    enclosure_init(gap);
    arf_sub(gap->lower, cost->lower, optimum->upper, FINE_PRECISION, ARF_RND_FLOOR);
    arf_sub(gap->upper, cost->upper, optimum->lower, FINE_PRECISION, ARF_RND_CEIL);
    if (arf_is_nan(gap->lower) || arf_sgn(gap->lower) < 0)
        arf_zero(gap->lower);
    if (arf_is_nan(gap->upper))
        arf_pos_inf(gap->upper);
}

static bool is_beaten(const global_result *result, const enclosure *cost) {
    return result->best_gain && arf_cmp(result->optimum.upper, cost->lower) < 0;
}

void global_add_json(json_t *document, const global_result *result, const enclosure *cost,
                     const drlqr_instance *instance) {
    enclosure gap;
    enclose_gap(&gap, cost, &result->optimum);
    json_object_set_new(document, "J_star", json_enclosure(&result->optimum));
    json_object_set_new(document, "gap", json_enclosure(&gap));
    enclosure_clear(&gap);
    json_t *section =
        json_pack("{s:o, s:o, s:I}", "suboptimal",
                  json_verdict(is_beaten(result, cost) ? VERDICT_PROVED : VERDICT_UNDECIDED),
                  "confined", json_verdict(result->confined ? VERDICT_PROVED : VERDICT_UNDECIDED),
                  "boxes", (json_int_t)result->boxes);
    if (result->best_gain) {
        json_object_set_new(section, "best_gain",
                            json_matrix(result->best_gain, instance->nu, instance->nx));
        json_object_set_new(section, "best_cost", json_enclosure(&result->best_cost));
    }
    if (result->narrow || result->reason || result->unsearched)
        json_object_set_new(section, "narrow", json_boolean(result->narrow));
    if (result->reason)
        json_object_set_new(section, "reason", json_string(result->reason));
    json_object_set_new(document, "global", section);
}

static void append_gap(terminal *out, const global_result *result, const enclosure *cost) {
    enclosure gap;
    enclose_gap(&gap, cost, &result->optimum);
    text share = {0};
    const double percent = 100 * enclosure_upper(&gap) / enclosure_lower(cost);
    if (percent > LEAST_PERCENT && percent < 100)
        text_printf(&share, ", which is %s%% of its cost",
                    decimal_of_double(percent, 2, ROUND_UP).digits);
    if (is_beaten(result, cost) && arf_is_inf(cost->lower))
        terminal_paragraph(out, TONE_BAD, 0,
                           "This gain is proved suboptimal: another one stabilizes every system.");
    else if (is_beaten(result, cost))
        terminal_paragraph(out, TONE_BAD, 0,
                           "This gain is proved suboptimal: its gap to the global optimum is %s.",
                           terminal_enclosure(&gap, 5).digits);
    else if (arf_is_finite(gap.upper))
        terminal_paragraph(out, result->reason || result->unsearched ? TONE_UNSURE : TONE_GOOD, 0,
                           "This gain is proved to be within %s of the global optimum%s.",
                           decimal_of(gap.upper, 3, ROUND_UP).digits, text_string(&share));
    else
        terminal_paragraph(out, TONE_UNSURE, 0,
                           "No bound on the gap to the global optimum is known.");
    text_clear(&share);
    enclosure_clear(&gap);
}

static void append_row(terminal *out, const char *label, const char *value) {
    terminal_cell(out, TONE_PLAIN, 14, "  %s", label);
    terminal_cell(out, TONE_PLAIN, 0, "%s", value);
    terminal_newline(out);
}

static bool is_initial_gain(const double *gain, const drlqr_instance *instance) {
    for (int k = 0; instance->gain && k < instance_gain_size(instance); k++)
        if (gain[k] != expr_double(instance->pool, instance->gain[k], NULL))
            return false;
    return instance->gain != NULL;
}

void global_append_terminal(terminal *out, const global_result *result, const enclosure *cost,
                            const drlqr_instance *instance) {
    append_gap(out, result, cost);
    text value = {0};
    text_printf(&value, "%s over all gains", terminal_enclosure(&result->optimum, 9).digits);
    if (result->boxes > 1)
        text_printf(&value, ", from %lld boxes", (long long)result->boxes);
    append_row(out, "J_star", text_string(&value));
    text_clear(&value);
    if (result->best_gain && !is_initial_gain(result->best_gain, instance)) {
        terminal_matrix(&value, result->best_gain, instance->nu, instance->nx, GAIN_DIGITS);
        text_puts(&value, ", rounded");
        append_row(out, is_beaten(result, cost) ? "better gain" : "best gain", text_string(&value));
        append_row(out, "its cost", terminal_enclosure(&result->best_cost, 9).digits);
        text_clear(&value);
    }
    if (result->confined)
        terminal_paragraph(out, TONE_GOOD, 2,
                           "The minimizer near that gain is proved to be the only global one.");
    if (result->unsearched)
        terminal_paragraph(out, TONE_PLAIN, 2, "Add --global to narrow this bracket.");
    else if (result->reason)
        terminal_paragraph(out, TONE_UNSURE, 2, "The bracket stays wide: %s.", result->reason);
    if (result->reason && result->boxes <= 1 && !result->cut_short && result->best_gain)
        terminal_paragraph(out, TONE_PLAIN, 2,
                           "Its lower end rests on giving each system its own optimal gain, so the "
                           "true gap may be far smaller.");
}
