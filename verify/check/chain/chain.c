#include "verify/check/chain/chain.h"

#include "src/base/error.h"
#include "src/base/memory.h"
#include "verify/check/fields.h"

enum { MOST_TREE_LENGTH = 1 << 14, TOLERANCE_COUNT = 3 };

static int gain_size_of(const chain_findings *found) {
    return instance_gain_size(found->frame->instance);
}

void chain_findings_init(chain_findings *found, const chain_frame *frame, interval eta) {
    *found = (chain_findings){.frame = frame, .proved.eta = eta};
    found->offset = doubles_new(gain_size_of(found));
    found->gradient = doubles_new(gain_size_of(found));
}

void chain_findings_clear(chain_findings *found) {
    free(found->offset);
    free(found->gradient);
}

/* How far a noise-free step from the last anchor can end from `offset`. */
static double miss_of(const chain_findings *found, const double *offset) {
    const interval eta = found->proved.eta;
    double *apart = doubles_new(gain_size_of(found));
    for (int k = 0; k < gain_size_of(found); k++) {
        const interval reached =
            interval_sub(interval_point(found->offset[k]), interval_scale(eta, found->gradient[k]));
        apart[k] = interval_magnitude(interval_sub(reached, interval_point(offset[k])));
    }
    const double miss = sum_up(norm_up(apart, gain_size_of(found)),
                               product_up(interval_magnitude(eta), found->gradient_error));
    free(apart);
    return miss;
}

static bool may_follow(const chain_findings *found, const double *offset) {
    for (int k = 0; found->proved.count == 0 && k < gain_size_of(found); k++)
        if (offset[k] != 0)
            return false;
    return found->proved.count < MAX_ANCHORS;
}

bool chain_append(chain_findings *found, const anchor_witness *witness, const budget *limits) {
    double *gradient = doubles_new(gain_size_of(found)), error = 0;
    chain_anchor anchor;
    const bool proved = may_follow(found, witness->offset) &&
                        anchor_enclose(&anchor, gradient, &error, witness, found->frame, limits);
    if (proved) {
        anchor.miss = found->proved.count ? miss_of(found, witness->offset) : 0;
        found->proved.anchors[found->proved.count++] = anchor;
        doubles_copy(found->offset, witness->offset, gain_size_of(found));
        doubles_copy(found->gradient, gradient, gain_size_of(found));
        found->gradient_error = error;
    }
    free(gradient);
    return proved;
}

json_t *anchor_witness_json(const anchor_witness *witness, int gain_size) {
    const anchor_tolerance *aim = &witness->tolerance;
    json_t *tree = json_array();
    for (int i = 0; i < witness->tree_length; i++)
        json_array_append_new(tree, json_integer(witness->tree[i]));
    return json_pack("{so so s[fff]}", "offset", doubles_to_json(witness->offset, gain_size),
                     "partition", tree, "tolerances", aim->cost, aim->gradient, aim->hessian);
}

static bool read_tree(anchor_witness *witness, const json_t *list) {
    if (!json_is_array(list) || json_array_size(list) > MOST_TREE_LENGTH)
        return false;
    witness->tree_length = (int)json_array_size(list);
    witness->tree = allocate(witness->tree_length + 1, sizeof *witness->tree);
    for (int i = 0; i < witness->tree_length; i++) {
        const json_t *item = json_array_get(list, (size_t)i);
        const json_int_t axis = json_integer_value(item);
        if (!json_is_integer(item) || axis < SPARSE_LEAF || axis >= SPARSE_VARIABLES)
            return false;
        witness->tree[i] = (int)axis;
    }
    return true;
}

static bool read_anchor(anchor_witness *witness, const json_t *json, int gain_size) {
    double aims[TOLERANCE_COUNT] = {0};
    *witness = (anchor_witness){.offset = doubles_new(gain_size)};
    const bool read =
        json_object_size(json) == 3 &&
        doubles_from_json(witness->offset, json_object_get(json, "offset"), gain_size) &&
        doubles_from_json(aims, json_object_get(json, "tolerances"), TOLERANCE_COUNT) &&
        read_tree(witness, json_object_get(json, "partition"));
    witness->tolerance = (anchor_tolerance){aims[0], aims[1], aims[2]};
    return read && aims[0] > 0 && aims[1] > 0 && aims[2] >= 0;
}

bool chain_check(chain_findings *found, const json_t *list, const budget *limits,
                 drlqr_error *error) {
    bool holds = json_array_size(list) > 0 || fail(error, "the chain is not a list of anchors");
    for (size_t i = 0; holds && i < json_array_size(list); i++) {
        anchor_witness witness;
        budget_progress(limits, "Checking the anchors", (double)i / (double)json_array_size(list));
        if (!read_anchor(&witness, json_array_get(list, i), gain_size_of(found)))
            holds = fail(error, "anchor %zu of the chain is misshapen", i);
        else if (!chain_append(found, &witness, limits))
            holds = fail(error, "nothing is proved at anchor %zu of the chain", i);
        anchor_witness_clear(&witness);
    }
    return holds;
}
