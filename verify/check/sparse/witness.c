#include "verify/check/sparse/witness.h"

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "verify/check/fields.h"
#include "verify/check/sparse/series.h"
#include "verify/check/system/ball_loop.h"

enum { MOST_NODES = 1 << 16, TOLERANCES = 7 };

static series_shape form_shape(const drlqr_instance *instance) {
    return (series_shape){instance->parameter_count, instance->nx, instance->nx, true};
}

static series_shape gain_shape(const drlqr_instance *instance) {
    return (series_shape){instance->parameter_count, instance->nu, instance->nx, false};
}

json_t *box_witness_to_json(const box_witness *witness, const drlqr_instance *instance) {
    const double tolerances[TOLERANCES] = {witness->model.entries,        witness->model.system,
                                           witness->stability_tolerance,  witness->cost_tolerance,
                                           witness->covariance_tolerance, witness->floor_tolerance,
                                           witness->trial_level};
    const series_shape form = form_shape(instance);
    json_t *object = json_pack(
        "{so so so so}", "state", doubles_to_json(witness->state, instance->nx * instance->nx),
        "input", doubles_to_json(witness->input, instance->nu * instance->nu), "tolerances",
        doubles_to_json(tolerances, TOLERANCES), "U", series_to_json(witness->lyapunov, form));
    if (witness->covariance) {
        json_object_set_new(object, "P", series_to_json(witness->cost_to_go, form));
        json_object_set_new(object, "Sigma", series_to_json(witness->covariance, form));
    }
    if (witness->gain) {
        const double floor[] = {witness->kept, witness->given, witness->stride};
        json_object_set_new(object, "K", series_to_json(witness->gain, gain_shape(instance)));
        json_object_set_new(object, "floor", doubles_to_json(floor, COUNT_OF(floor)));
    }
    return object;
}

static bool read_numbers(box_witness *witness, const json_t *object, int nx, int nu) {
    double tolerances[TOLERANCES];
    witness->state = doubles_new(nx * nx);
    witness->input = doubles_new(nu * nu);
    if (!doubles_from_json(witness->state, json_object_get(object, "state"), nx * nx) ||
        !doubles_from_json(witness->input, json_object_get(object, "input"), nu * nu) ||
        !doubles_from_json(tolerances, json_object_get(object, "tolerances"), TOLERANCES))
        return false;
    for (int k = 0; k < TOLERANCES; k++)
        if (tolerances[k] < 0)
            return false;
    witness->model = (model_tolerance){tolerances[0], tolerances[1]};
    witness->stability_tolerance = tolerances[2];
    witness->cost_tolerance = tolerances[3];
    witness->covariance_tolerance = tolerances[4];
    witness->floor_tolerance = tolerances[5];
    witness->trial_level = tolerances[6];
    return true;
}

/* The witness must be cleared either way. */
static bool read_witness(box_witness *witness, const json_t *object, const box_question *question) {
    const drlqr_instance *instance = question->instance;
    const series_shape form = form_shape(instance);
    witness->lyapunov = series_from_json(json_object_get(object, "U"), form);
    witness->cost_to_go = series_from_json(json_object_get(object, "P"), form);
    witness->covariance = series_from_json(json_object_get(object, "Sigma"), form);
    const bool has_costs = witness->cost_to_go && witness->covariance;
    if (!witness->lyapunov || !read_numbers(witness, object, instance->nx, instance->nu))
        return false;
    if (question->gain)
        return json_object_size(object) == (has_costs ? 6U : 4U);
    double floor[3];
    witness->gain = series_from_json(json_object_get(object, "K"), gain_shape(instance));
    if (json_object_size(object) != 8 || !has_costs || !witness->gain ||
        !doubles_from_json(floor, json_object_get(object, "floor"), COUNT_OF(floor)))
        return false;
    witness->kept = floor[0];
    witness->given = floor[1];
    witness->stride = floor[2];
    return true;
}

static sparse_box *read_partition(int *count, const json_t *list, const drlqr_instance *instance) {
    if (!sparse_applies(instance) || json_array_size(list) > MOST_NODES)
        return NULL;
    const int length = (int)json_array_size(list);
    int *tree = allocate(length + 1, sizeof *tree);
    for (int k = 0; k < length; k++) {
        const json_t *node = json_array_get(list, (size_t)k);
        const json_int_t axis = json_is_integer(node) ? json_integer_value(node) : SPARSE_VARIABLES;
        tree[k] = axis >= SPARSE_LEAF && axis < SPARSE_VARIABLES ? (int)axis : SPARSE_VARIABLES;
    }
    sparse_box *boxes = sparse_partition(count, instance, tree, length);
    free(tree);
    return boxes;
}

/* False if one is misshapen. One that comes too late proves nothing. */
static bool check_boxes(box_findings *parts, const sparse_box *boxes, const json_t *witnesses,
                        const box_question *question) {
    const int count = (int)json_array_size(witnesses);
    int misshapen = 0;
#pragma omp parallel for schedule(dynamic) num_threads(question->limits->threads)                  \
    reduction(+ : misshapen)
    for (int k = 0; k < count; k++) {
        box_witness witness = {0};
        budget_progress(question->limits, "Checking boxes", (double)k / count);
        parts[k] = box_unknown();
        if (!read_witness(&witness, json_array_get(witnesses, (size_t)k), question))
            misshapen++;
        else if (!budget_spent(question->limits))
            parts[k] = box_check(question, &boxes[k], &witness);
        box_witness_clear(&witness);
    }
    return misshapen == 0;
}

static bool check_partition(box_findings *total, const json_t *witness,
                            const box_question *question) {
    const json_t *witnesses = json_object_get(witness, "boxes");
    int count = 0;
    sparse_box *boxes =
        read_partition(&count, json_object_get(witness, "tree"), question->instance);
    box_findings *parts = allocate(count + 1, sizeof *parts);
    interval *masses = allocate(count + 1, sizeof *masses);
    const bool shaped = boxes && json_object_size(witness) == 2 &&
                        json_array_size(witnesses) == (size_t)count &&
                        check_boxes(parts, boxes, witnesses, question);
    for (int k = 0; shaped && k < count; k++)
        masses[k] = sparse_box_mass(&boxes[k], question->instance);
    *total = shaped ? box_total(parts, masses, count) : box_unknown();
    free(boxes);
    free(parts);
    free(masses);
    return shaped;
}

void narrow_gain_by_boxes(gain_findings *findings, const box_findings *total) {
    if (!total->stable)
        return;
    findings->status.stable = VERDICT_PROVED;
    enclosure_narrow(&findings->cost, total->lower, total->upper);
    enclosure_narrow(&findings->cost_max, -INFINITY, total->greatest);
    const sparse_matrix *gradient = total->gradient;
    if (!gradient)
        return;
    arb_mat_t balls;
    arb_mat_init(balls, gradient->rows, gradient->columns);
    for (int k = 0; k < gradient->size; k++)
        interval_get_ball(arb_mat_entry(balls, k / gradient->columns, k % gradient->columns),
                          sparse_entry_range(gradient, k));
    narrow_gradient(findings, balls);
    arb_mat_clear(balls);
}

void narrow_optimal_by_boxes(domain_findings *findings, const box_findings *total) {
    enclosure_narrow(&findings->optimal_mean, total->lower, total->upper);
    enclosure_narrow(&findings->optimal_max, -INFINITY, total->greatest);
}

void box_gain_init(arb_mat_t balls, const drlqr_instance *instance, const arb_mat_struct *gain) {
    ball_gain_init(balls, instance, gain, FINE_PRECISION);
}

bool sparse_gain_witness(gain_findings *findings, const json_t *witness,
                         const drlqr_instance *instance, const arb_mat_struct *gain,
                         const budget *limits) {
    arb_mat_t balls;
    box_gain_init(balls, instance, gain);
    const box_question question = {.instance = instance, .gain = balls, .limits = limits};
    box_findings total;
    const bool shaped = check_partition(&total, witness, &question);
    narrow_gain_by_boxes(findings, &total);
    arb_mat_clear(balls);
    return shaped;
}

bool sparse_optimal_witness(domain_findings *findings, const json_t *witness,
                            const drlqr_instance *instance, const budget *limits) {
    const box_question question = {.instance = instance, .limits = limits};
    box_findings total;
    const bool shaped = check_partition(&total, witness, &question);
    narrow_optimal_by_boxes(findings, &total);
    return shaped;
}
