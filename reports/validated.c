#include "reports/validated.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "reports/table.h"

enum { OFFER_DIGITS = 6 };

static char *offer_text(const validated_offer *offer) {
    text gain = {0};
    terminal_matrix(&gain, offer->gain, offer->nu, offer->nx, OFFER_DIGITS);
    return text_take(&gain);
}

static json_t *reference_json(const validated_result *result) {
    return json_pack("{s:s, s:o, s:o, s:s, s:i}", "kind",
                     result->reference_is_proved ? "proved_lower_bound" : "local_minimum", "cost",
                     json_measurement(result->reference), "global_gap",
                     json_measurement(result->global_gap), "cost_rule", result->cost_rule,
                     "cost_systems", result->cost_systems);
}

static json_t *measured_json(const validated_result *result) {
    return json_pack(
        "{s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "start_cost", json_measurement(result->start_cost),
        "optimum_cost", json_measurement(result->optimum_cost), "cost_error",
        json_measurement(result->cost_error), "gap_error", json_measurement(result->gap_error),
        "smoothness", json_measurement(result->smoothness), "curvature",
        json_measurement(result->curvature), "variance", json_measurement(result->variance));
}

static json_t *validation_json(const validated_result *result) {
    return json_pack("{s:i, s:f, s:I, s:I, s:f, s:o, s:o, s:I}", "attempts", result->attempts,
                     "risk", result->risk, "trials", (json_int_t)result->trials, "failures",
                     (json_int_t)result->failures, "failure_bound", result->failure_bound,
                     "median_gap", json_measurement(result->median_gap), "worst_gap",
                     json_measurement(result->worst_gap), "search_trials",
                     (json_int_t)result->search_trials);
}

static json_t *trade_json(const validated_result *result) {
    json_t *rows = json_array();
    for (int i = 0; i < result->trade_count; i++) {
        const validated_trade *row = &result->trades[i];
        json_array_append_new(rows, json_pack("{s:f, s:I, s:I, s:b}", "eta", row->eta, "N",
                                              (json_int_t)row->steps, "M", (json_int_t)row->batch,
                                              "validated", i == 0));
    }
    return rows;
}

json_t *validated_json(const validated_result *result) {
    json_t *object = json_prescription(&result->prescription);
    if (result->prescription.has_values) {
        json_object_set_new(object, "confidence", json_real(result->confidence));
        json_object_set_new(object, "optimum",
                            json_string(result->reference_is_proved ? "global" : "local"));
        json_object_set_new(object, "trade", trade_json(result));
    }
    if (result->has_optimum) {
        json_object_set_new(object, "reference", reference_json(result));
        json_object_set_new(object, "measured", measured_json(result));
    }
    if (result->attempts > 0)
        json_object_set_new(object, "validation", validation_json(result));
    if (result->offer.gain) {
        char *gain = offer_text(&result->offer);
        json_object_set_new(object, "offered_start", json_pack("{s:s}", "gain", gain));
        free(gain);
    }
    return object;
}

static void append_reference(terminal *out, const validated_result *result) {
    if (result->reference_is_proved)
        terminal_paragraph(
            out, TONE_PLAIN, 2,
            "The gap is measured from %s, a proved lower bound of the global optimum.",
            decimal_of_double(result->reference, 9, ROUND_DOWN).digits);
    else if (isfinite(result->global_gap))
        terminal_paragraph(out, TONE_UNSURE, 2,
                           "The gap is measured from %.9g, the local minimum that descent from K0 "
                           "reaches. The gap to the global optimum may be as large as %s.",
                           result->reference,
                           decimal_of_double(result->global_gap, 3, ROUND_UP).digits);
    else
        terminal_paragraph(out, TONE_PLAIN, 2,
                           "The gap is measured from %.9g, the local minimum that descent from K0 "
                           "reaches, by %s. It is not proved to be global.",
                           result->reference, result->cost_rule);
}

static decimal in_table(double value, int digits) {
    return table_notation(decimal_of_double(value, digits, ROUND_NEAREST));
}

static void append_trade(terminal *out, const validated_result *result) {
    if (result->trade_count < 2)
        return;
    terminal_paragraph(out, TONE_PLAIN, 2, "With parallel hardware, larger batches save steps:");
    terminal_cell(out, TONE_HEADING, 0, "    %10s %10s %10s %10s", "eta", "N", "M", "N*M");
    terminal_newline(out);
    for (int i = 0; i < result->trade_count; i++) {
        const validated_trade *row = &result->trades[i];
        const double gradients = (double)row->steps * (double)row->batch;
        terminal_cell(out, TONE_PLAIN, 0, "    %10s %10s %10s %10s  %s",
                      in_table(row->eta, 2).digits, in_table((double)row->steps, DBL_DIG).digits,
                      in_table((double)row->batch, DBL_DIG).digits,
                      in_table(gradients, TABLE_DIGITS).digits, i == 0 ? "validated" : "predicted");
        terminal_newline(out);
    }
}

void validated_append_evidence(terminal *out, const validated_result *result) {
    if (result->offer.gain) {
        char *gain = offer_text(&result->offer);
        terminal_paragraph(out, TONE_PLAIN, 2, "Start from the minimum below it instead:");
        terminal_cell(out, TONE_GOOD, 0, "    K0: %s", gain);
        terminal_newline(out);
        free(gain);
    }
    if (!result->has_optimum)
        return;
    if (!result->prescription.has_values) {
        terminal_paragraph(out, TONE_PLAIN, 2,
                           "Measured: curvature from %.3g to %.3g, gradient variance %.3g, and a "
                           "local minimum %.3g below the cost of K0.",
                           result->curvature, result->smoothness, result->variance,
                           result->start_cost - result->optimum_cost);
        return;
    }
    if (result->trades[0].steps == 0)
        terminal_paragraph(out, TONE_PLAIN, 2, "K0 is within epsilon already: its gap is %.3g.",
                           result->median_gap);
    else
        terminal_paragraph(
            out, TONE_PLAIN, 2,
            "%" PRId64 " of %" PRId64 " fresh trials failed (attempt %d; median gap "
            "%.3g). With %.10g%% confidence, a run fails with probability at most %s. Stability is "
            "tested, not proved; 'certify --gain' can prove it for the gain that you train.",
            result->failures, result->trials, result->attempts, result->median_gap,
            100 * result->confidence, decimal_of_double(result->failure_bound, 3, ROUND_UP).digits);
    append_reference(out, result);
    append_trade(out, result);
}
