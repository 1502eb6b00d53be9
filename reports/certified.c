#include "reports/certified.h"

#include <stdlib.h>

#include "reports/region.h"

enum { INDENT = 2, COST_DIGITS = 9 };

/* A bound that underflowed would show as the smallest double, which looks like a fault. */
static decimal failure_text(const certified_result *result) {
    const double bound = result->answer.failure_bound;
    return bound > 0 && bound < 1e-100 ? (decimal){"1e-99"} : decimal_of_double(bound, 3, ROUND_UP);
}

static char *start_text(const certified_result *result) {
    text gain = {0};
    terminal_matrix(&gain, result->offered_start, result->nu, result->nx, CERTIFIED_START_DIGITS);
    return text_take(&gain);
}

static json_t *stages_json(const certified_run *run) {
    json_t *list = json_array();
    for (int i = 0; i < run->count; i++) {
        const certified_stage *stage = &run->stages[i];
        json_t *entry =
            json_pack("{sf sf sf sf}", "smoothness", stage->smoothness, "curvature",
                      stage->curvature, "sigma2", stage->variance, "G_bar", stage->deviation);
        json_object_update_new(entry,
                               json_pack("{sf sf sf sf sf}", "gap", stage->gap, "room", stage->room,
                                         "epsilon", certified_stage_epsilon(run, i), "gamma",
                                         stage->gamma, "steps", stage->steps));
        json_array_append_new(list, entry);
    }
    return list;
}

json_t *certified_json(const certified_result *result) {
    json_t *object = json_prescription(&result->answer.values);
    if (result->answer.values.has_values) {
        json_object_set_new(object, "stages", stages_json(&result->answer.run));
        json_object_set_new(object, "optimum", json_string(result->global ? "global" : "local"));
        json_object_set_new(object, "failure_bound", json_string(failure_text(result).digits));
    }
    json_object_set_new(object, "J_star", json_enclosure(&result->optimum));
    if (result->region.proved)
        json_object_set_new(object, "region", region_json(&result->region, result->nu, result->nx));
    if (result->offered_start) {
        char *gain = start_text(result);
        json_t *offer = json_prescription(&result->offered.values);
        json_object_update_new(offer, json_pack("{ss ss}", "gain", gain, "optimum", "local"));
        json_object_set_new(object, "offered_start", offer);
        free(gain);
    }
    return object;
}

static void append_optimum(terminal *out, const certified_result *result) {
    const enclosure_text optimum = terminal_enclosure(&result->optimum, COST_DIGITS);
    if (result->global) {
        terminal_paragraph(out, TONE_PLAIN, INDENT,
                           "The gap is measured from the global optimum, J_star = %s.",
                           optimum.digits);
        return;
    }
    const bool beaten = arf_cmp(result->optimum.upper, result->region.minimum.lower) < 0;
    terminal_paragraph(out, TONE_UNSURE, INDENT,
                       "The gap is measured from a local minimum of cost %s, which is %s: J_star "
                       "= %s.",
                       terminal_enclosure(&result->region.minimum, COST_DIGITS).digits,
                       beaten ? "not the global one" : "not proved global", optimum.digits);
}

static void append_basis(terminal *out, const certified_result *result) {
    if (prescription_gradients(&result->answer.values) == 0) {
        terminal_paragraph(out, TONE_PLAIN, INDENT,
                           "K0 is proved to be within epsilon already, so no step is needed.");
        return;
    }
    const enclosure *extremes = result->region.extremes;
    terminal_paragraph(out, TONE_PLAIN, INDENT,
                       "Fails with probability at most %s. It rests on constants proved over K0's "
                       "sublevel set: smoothness %s, curvature %s, sigma2 %s, G_bar %s.",
                       failure_text(result).digits,
                       decimal_of(extremes[REGION_SMOOTHNESS].upper, 3, ROUND_UP).digits,
                       decimal_of(extremes[REGION_CURVATURE].lower, 3, ROUND_DOWN).digits,
                       decimal_of(extremes[REGION_SIGMA2].upper, 3, ROUND_UP).digits,
                       decimal_of(extremes[REGION_G_BAR].upper, 3, ROUND_UP).digits);
    const certified_run *run = &result->answer.run;
    if (run->count < 2)
        return;
    const certified_stage *last = &run->stages[run->count - 1];
    terminal_paragraph(
        out, TONE_PLAIN, INDENT,
        "Later steps use those of smaller sets, down to curvature %s, sigma2 %s and G_bar %s.",
        decimal_of_double(last->curvature, 3, ROUND_DOWN).digits,
        decimal_of_double(last->variance, 3, ROUND_UP).digits,
        decimal_of_double(last->deviation, 3, ROUND_UP).digits);
}

void certified_append_terminal(terminal *out, const certified_result *result) {
    if (result->answer.values.has_values) {
        append_basis(out, result);
        append_optimum(out, result);
    }
    if (!result->offered_start)
        return;
    const prescription *offer = &result->offered.values;
    if (prescription_gradients(offer) == 0)
        terminal_paragraph(out, TONE_PLAIN, INDENT,
                           "The nearest start found for which the proof goes through is already "
                           "within epsilon of a local minimum:");
    else
        terminal_paragraph(out, TONE_PLAIN, INDENT,
                           "From the nearest start found for which the proof goes through, eta = "
                           "%s, N = %s and M = %s are proved to reach a local minimum:",
                           offer->eta.digits, offer->steps.digits, offer->batch.digits);
    char *gain = start_text(result);
    terminal_cell(out, TONE_GOOD, 0, "    K0: %s", gain);
    terminal_newline(out);
    free(gain);
}
