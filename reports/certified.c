#include "reports/certified.h"

#include <stdlib.h>

#include "reports/region.h"

enum { INDENT = 2, COST_DIGITS = 9 };

/* The bound is at most delta, and rounding must not take it past that. One that underflowed would
 * show as the smallest double, which looks like a fault. */
static decimal failure_text(const certified_result *result) {
    const double bound = result->answer.failure_bound;
    const decimal rounded =
        bound > 0 && bound < 1e-100 ? (decimal){"1e-99"} : decimal_of_double(bound, 3, ROUND_UP);
    return interval_of_decimal(rounded.digits).upper <= target_double(result->goal.delta) ||
                   bound == 0
               ? rounded
               : target_decimal(result->goal.delta);
}

static char *start_text(const certified_result *result) {
    text gain = {0};
    terminal_matrix(&gain, result->offered.gain, result->nu, result->nx, CERTIFIED_START_DIGITS);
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

static json_t *anchors_json(const anchor_chain *chain) {
    static const char *const keys[CHAIN_CONSTANT_COUNT] = {
        "loop_gain", "curvature",   "smoothness", "third_derivative",
        "sigma",     "sigma_slope", "G_bar",      "G_bar_slope"};
    json_t *list = json_array();
    for (int k = 0; k < chain->count; k++) {
        const chain_anchor *anchor = &chain->anchors[k];
        json_t *entry = json_pack("{sf sf}", "gradient", anchor->slope.upper, "miss", anchor->miss);
        for (int i = 0; i < CHAIN_CONSTANT_COUNT; i++)
            json_object_set_new(entry, keys[i], json_real(anchor->constants[i]));
        json_array_append_new(list, entry);
    }
    return list;
}

/* Initializes `minimum`. */
static void local_minimum(enclosure *minimum, const certified_result *result) {
    enclosure_init(minimum);
    enclosure_set_doubles(minimum, result->answer.basis.lowest, result->answer.basis.highest);
}

static void add_basis(json_t *object, const certified_result *result) {
    enclosure minimum;
    local_minimum(&minimum, result);
    json_object_set_new(object, "stages", stages_json(&result->answer.basis.run));
    json_object_set_new(object, "anchors", anchors_json(&result->answer.basis.chain));
    json_object_set_new(object, "optimum", json_string(result->answer.global ? "global" : "local"));
    json_object_set_new(object, "minimum", json_enclosure(&minimum));
    json_object_set_new(object, "failure_bound", json_string(failure_text(result).digits));
    enclosure_clear(&minimum);
}

json_t *certified_json(const certified_result *result) {
    json_t *object = json_prescription(&result->answer.values);
    if (result->answer.values.has_values)
        add_basis(object, result);
    json_object_set_new(object, "J_star", json_enclosure(&result->optimum));
    if (result->region.proved)
        json_object_set_new(object, "region", region_json(&result->region, result->nu, result->nx));
    if (result->offered.gain) {
        char *gain = start_text(result);
        json_t *offer = json_prescription(&result->offered.answer.values);
        json_object_update_new(offer, json_pack("{ss ss}", "gain", gain, "optimum", "local"));
        json_object_set_new(object, "offered_start", offer);
        free(gain);
    }
    return object;
}

static void append_optimum(terminal *out, const certified_result *result) {
    const enclosure_text optimum = terminal_enclosure(&result->optimum, COST_DIGITS);
    if (result->answer.global) {
        terminal_paragraph(out, TONE_PLAIN, INDENT,
                           "The gap is measured from the global optimum, J_star = %s.",
                           optimum.digits);
        return;
    }
    enclosure minimum;
    local_minimum(&minimum, result);
    const enclosure_text cost = terminal_enclosure(&minimum, COST_DIGITS);
    if (arf_is_finite(result->optimum.lower))
        terminal_paragraph(out, TONE_UNSURE, INDENT,
                           "The gap is measured from a local minimum of cost %s, which is %s: "
                           "J_star = %s.",
                           cost.digits,
                           arf_cmp(result->optimum.upper, minimum.lower) < 0 ? "not the global one"
                                                                             : "not proved global",
                           optimum.digits);
    else
        terminal_paragraph(out, TONE_UNSURE, INDENT,
                           "The gap is measured from a local minimum of cost %s, which is not "
                           "proved global.",
                           cost.digits);
    enclosure_clear(&minimum);
}

static void append_chain(terminal *out, const certified_result *result) {
    const anchor_chain *chain = &result->answer.basis.chain;
    const double *last = chain->anchors[chain->count - 1].constants;
    terminal_paragraph(
        out, TONE_PLAIN, INDENT,
        "Fails with probability at most %s. It rests on constants proved at %d gains "
        "on the path from K0. At the last, in the norm of the update, the Hessian's "
        "eigenvalues lie in [%s, %s], and one gradient's error has a root mean "
        "square of at most %s.",
        failure_text(result).digits, chain->count,
        decimal_of_double(last[CHAIN_CURVATURE], 3, ROUND_DOWN).digits,
        decimal_of_double(last[CHAIN_SMOOTHNESS], 3, ROUND_UP).digits,
        decimal_of_double(last[CHAIN_SIGMA], 3, ROUND_UP).digits);
}

static void append_basis(terminal *out, const certified_result *result) {
    if (prescription_gradients(&result->answer.values) == 0) {
        terminal_paragraph(out, TONE_PLAIN, INDENT,
                           "K0 is proved to be within epsilon already, so no step is needed.");
        return;
    }
    if (result->answer.basis.chain.count > 0) {
        append_chain(out, result);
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
    const certified_run *run = &result->answer.basis.run;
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
    if (!result->offered.gain)
        return;
    const prescription *offer = &result->offered.answer.values;
    if (prescription_gradients(offer) == 0)
        terminal_paragraph(out, TONE_PLAIN, INDENT,
                           "The nearest start found for which the proof goes through is already "
                           "within epsilon of a local minimum:");
    else
        terminal_paragraph(out, TONE_PLAIN, INDENT,
                           "From this start, which is nearer a minimum, eta = %s, N = %s and M = "
                           "%s are proved to reach it:",
                           offer->eta.digits, offer->steps.digits, offer->batch.digits);
    char *gain = start_text(result);
    terminal_cell(out, TONE_GOOD, 0, "    K0: %s", gain);
    terminal_newline(out);
    free(gain);
}
