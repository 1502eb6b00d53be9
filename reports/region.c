#include "reports/region.h"

#include "reports/command_line.h"
#include <stdlib.h>

enum { INDENT = 2, NAME_WIDTH = 13, VALUE_WIDTH = 26, DIGITS = 4, GAIN_DIGITS = 6 };

static char *offer_text(const region_findings *region, int nu, int nx) {
    text gain = {0};
    terminal_matrix(&gain, region->offered_start, nu, nx, GAIN_DIGITS);
    return text_take(&gain);
}

json_t *region_json(const region_findings *region, int nu, int nx) {
    json_t *object = json_verdict(region->proved ? VERDICT_PROVED : VERDICT_UNDECIDED);
    for (int i = 0; i < REGION_EXTREME_COUNT; i++)
        json_object_set_new(object, region_extreme_name((region_extreme)i),
                            json_enclosure(&region->extremes[i]));
    if (!region->proved) {
        json_object_set_new(object, "reason", json_user_text(region->reason));
        if (region->offered_start) {
            char *gain = offer_text(region, nu, nx);
            json_object_set_new(object, "offered_start", json_pack("{ss}", "gain", gain));
            free(gain);
        }
        return object;
    }
    json_object_update_new(object, json_pack("{sf sb si si si}", "level", region->level, "convex",
                                             region->convex, "ellipsoids", region->ellipsoids,
                                             "cells", region->cells, "boxes", region->boxes));
    if (region->convex)
        json_object_set_new(object, "minimizer",
                            json_pack("{so ss so}", "K", json_matrix(region->centre, nu, nx),
                                      "distance",
                                      decimal_of_double(region->distance, 3, ROUND_UP).digits,
                                      "cost", json_enclosure(&region->minimum)));
    return object;
}

void region_append_extremes(terminal *out, const region_findings *region) {
    static const char *const meanings[REGION_EXTREME_COUNT] = {
        [REGION_SMOOTHNESS] = "largest eigenvalue of the Hessian of J_DR",
        [REGION_CURVATURE] = "smallest eigenvalue",
        [REGION_SIGMA2] = "largest variance of a sampled gradient",
        [REGION_G_BAR] = "largest deviation of a sampled gradient"};
    for (int i = 0; i < REGION_EXTREME_COUNT; i++) {
        terminal_cell(out, TONE_PLAIN, INDENT, " ");
        terminal_cell(out, TONE_PLAIN, NAME_WIDTH, "%s", region_extreme_name((region_extreme)i));
        terminal_cell(out, TONE_PLAIN, VALUE_WIDTH, "%s",
                      terminal_enclosure(&region->extremes[i], DIGITS).digits);
        terminal_cell(out, TONE_PLAIN, 0, "%s", meanings[i]);
        terminal_newline(out);
    }
}

void region_append_offer(terminal *out, const region_findings *region, int nu, int nx) {
    if (!region->offered_start)
        return;
    char *gain = offer_text(region, nu, nx);
    terminal_paragraph(out, TONE_PLAIN, 0, "Start from that minimum instead:");
    text word = {0};
    command_line_word(&word, gain);
    terminal_cell(out, TONE_GOOD, 0, "    --gain%s", word.data);
    text_clear(&word);
    terminal_newline(out);
    free(gain);
}
