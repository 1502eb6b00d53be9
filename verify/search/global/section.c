/* Writes the section that verify/check/global/check.c reads. */
#include "verify/search/global/search.h"

/* 17 digits, which read back as the same double. */
static json_t *exact_number(double value) {
    return json_sprintf("%.17g", value);
}

static json_t *exact_numbers(const double *values, int count) {
    json_t *list = json_array();
    for (int i = 0; i < count; i++)
        json_array_append_new(list, exact_number(values[i]));
    return list;
}

json_t *branching_section(const global_search *search, const box_tree *tree, start_bounds wanted) {
    const working_frame *frame = search->frame;
    json_t *lower = json_array(), *upper = json_array();
    for (int i = 0; i < tree->gains; i++) {
        json_array_append_new(lower, exact_number(tree->root[i].lower));
        json_array_append_new(upper, exact_number(tree->root[i].upper));
    }
    text nodes = {0};
    tree_append(&nodes, tree, wanted);
    json_t *section =
        json_pack("{s:o, s:o, s:o, s:o, s:o, s:s, s:s}", "states",
                  exact_numbers(frame->states, frame->nx * frame->nx), "inputs",
                  exact_numbers(frame->inputs, frame->nu * frame->nu), "seed",
                  exact_numbers(frame->seed, frame->gains), "start_lower", lower, "start_upper",
                  upper, "start_plan", search->start_plan, "tree", text_string(&nodes));
    text_clear(&nodes);
    return section;
}

json_t *bracket_section(const global_search *search, double lower, bool confined, bool with_gain) {
    const incumbent *best = &search->best;
    const double upper = with_gain ? best->cost.upper : INFINITY;
    json_t *section = json_pack("{s:o, s:o, s:b}", "lower", exact_number(lower), "upper",
                                exact_number(upper), "confined", confined);
    if (upper < INFINITY) {
        json_object_set_new(section, "gain",
                            exact_numbers(best->gain, instance_gain_size(best->instance)));
        json_object_set(section, "cost", best->proof);
    }
    return section;
}

json_t *global_certificate(const global_search *search) {
    const global_result *result = &search->result;
    json_t *section =
        bracket_section(search, enclosure_lower(&result->optimum), result->confined, true);
    if (search->branching)
        json_object_set_new(section, "branching", json_deep_copy(search->branching));
    if (search->floor_proof)
        json_object_set(section, "floor", search->floor_proof);
    return section;
}
