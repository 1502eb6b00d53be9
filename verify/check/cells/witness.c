#include "verify/check/cells/witness.h"

#include <string.h>

#include "src/base/memory.h"
#include "verify/check/cells/cost.h"
#include "verify/check/fields.h"

enum { MAX_TREE_LENGTH = 1 << 20 };

typedef struct {
    cell_method method;
    cell *cells;
    int count;
    const budget *limits;
    /* The question: the cost of this gain, or else the optimal cost from these. */
    const arb_mat_struct *gain;
    const json_t *centre_gains;
    const bool *silent; /* NULL unless they are reset */
} subdivision;

/* Returns the text after the tree of `box`, or NULL. */
static const char *read_tree(subdivision *parts, const char *tree, const cell *box) {
    if (*tree == '.') {
        parts->cells[parts->count++] = *box;
        return tree + 1;
    }
    const int axis = *tree++ - '0';
    if (axis < 0 || axis >= box->dimension || !cell_can_split(box, axis))
        return NULL;
    for (int side = 0; tree && side < 2; side++) {
        const cell half = cell_half(box, axis, side);
        tree = read_tree(parts, tree, &half);
    }
    return tree;
}

/* False, with nothing to clear, for a misshapen witness. */
static bool subdivision_read(subdivision *parts, const json_t *witness,
                             const drlqr_instance *instance) {
    const char *tree = json_string_value(json_object_get(witness, "tree"));
    int degree;
    slong bits, prec;
    if (!tree || strlen(tree) > MAX_TREE_LENGTH ||
        !integer_field(&degree, witness, "degree", instance->parameter_count > 0,
                       cell_max_degree(instance)) ||
        !precision_field(&bits, witness, "bits") || !precision_field(&prec, witness, "precision"))
        return false;
    const cell whole = cell_whole(instance->parameter_count);
    parts->cells = allocate((ptrdiff_t)strlen(tree) / 2 + 1, sizeof(cell));
    const char *rest = read_tree(parts, tree, &whole);
    if (!rest || *rest) {
        free(parts->cells);
        return false;
    }
    cell_method_init(&parts->method, instance, degree, bits, prec);
    return true;
}

static void subdivision_clear(subdivision *parts) {
    cell_method_clear(&parts->method);
    free(parts->cells);
}

static bool check_optimal(cell_cost *state, const subdivision *parts, int index) {
    const int size = instance_gain_size(parts->method.instance);
    double *gain = doubles_new(size);
    if (parts->silent)
        cell_reset_silent_states(state, parts->silent);
    const bool enclosed =
        doubles_from_json(gain, json_array_get(parts->centre_gains, (size_t)index), size) &&
        cell_check_optimal(state, gain) == OPTIMUM_ENCLOSED;
    free(gain);
    return enclosed;
}

static bool check_cell(enclosure *integral, const subdivision *parts, int index) {
    if (budget_spent(parts->limits))
        return false;
    cell_cost state;
    cell_cost_init(&state, NULL, &parts->method, &parts->cells[index]);
    const bool passed =
        parts->gain ? cell_check_gain(&state, parts->gain) : check_optimal(&state, parts, index);
    enclosure_set(integral, &state.integral);
    cell_cost_clear(&state);
    return passed;
}

/* Initializes `mean` to the sum over the cells. True when every one passed. */
static bool check_cells(enclosure *mean, const subdivision *parts) {
    enclosure *integrals = allocate(parts->count, sizeof *integrals);
    int passed = 0;
#pragma omp parallel for schedule(dynamic) num_threads(parts->limits->threads) reduction(+ : passed)
    for (int i = 0; i < parts->count; i++) {
        budget_progress(parts->limits, "Checking cells", (double)i / parts->count);
        enclosure_init(&integrals[i]);
        passed += check_cell(&integrals[i], parts, i);
    }
    enclosure_init(mean);
    enclosure_set_doubles(mean, 0, 0);
    for (int i = 0; i < parts->count; i++) {
        cell_add_integral(mean, &integrals[i], parts->method.prec);
        enclosure_clear(&integrals[i]);
    }
    free(integrals);
    return passed == parts->count;
}

bool cells_gain_witness(gain_findings *findings, const json_t *witness,
                        const drlqr_instance *instance, const arb_mat_struct *gain,
                        const budget *limits) {
    arb_mat_t balls;
    subdivision parts = {.limits = limits, .gain = balls};
    if (json_object_size(witness) != 4 || !subdivision_read(&parts, witness, instance))
        return false;
    ball_gain_init(balls, instance, gain, parts.method.prec);
    enclosure mean;
    if (check_cells(&mean, &parts))
        findings->status.stable = VERDICT_PROVED;
    enclosure_intersect(&findings->cost, &mean);
    enclosure_clear(&mean);
    arb_mat_clear(balls);
    subdivision_clear(&parts);
    return true;
}

bool cells_optimal_witness(domain_findings *findings, const json_t *witness,
                           const drlqr_instance *instance, const budget *limits) {
    const json_t *reset = json_object_get(witness, "reset");
    subdivision parts = {.limits = limits, .centre_gains = json_object_get(witness, "gains")};
    if (json_object_size(witness) != 6 || !json_is_boolean(reset) ||
        !json_is_array(parts.centre_gains) || !subdivision_read(&parts, witness, instance))
        return false;
    bool *silent = allocate(instance->nx, sizeof *silent);
    if (json_is_true(reset) && find_silent_states(silent, instance))
        parts.silent = silent;
    enclosure mean;
    check_cells(&mean, &parts);
    arf_max(findings->optimal_mean.lower, findings->optimal_mean.lower, mean.lower);
    enclosure_clear(&mean);
    free(silent);
    subdivision_clear(&parts);
    return true;
}
