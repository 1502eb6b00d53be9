#include "verify/check/proof/proof.h"

#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/cells/witness.h"
#include "verify/check/fields.h"
#include "verify/check/sparse/witness.h"
#include "verify/check/system/ball_stability.h"
#include "verify/check/system/set.h"
#include "verify/check/wide/witness.h"

typedef struct {
    const char *name;
    gain_witness_check *gain;       /* or NULL */
    optimal_witness_check *optimal; /* or NULL */
} witness_kind;

static const witness_kind KINDS[] = {
    {"systems", set_gain_witness, set_optimal_witness},
    {"cells", cells_gain_witness, cells_optimal_witness},
    {"sparse", sparse_gain_witness, sparse_optimal_witness},
    {"perturbation", wide_gain_witness, wide_optimal_witness},
};

void proof_add(json_t *proof, const char *kind, json_t *witness) {
    json_array_append_new(proof, json_pack("{so}", kind, witness));
}

/* The kind of an item of a proof, and its witness. A kind that is not known has no checks. */
static witness_kind kind_of(const json_t **witness, const json_t *item) {
    for (int i = 0; i < COUNT_OF(KINDS) && json_object_size(item) == 1; i++)
        if ((*witness = json_object_get(item, KINDS[i].name)))
            return KINDS[i];
    return (witness_kind){.name = "unknown"};
}

bool gain_proof_check(gain_findings *findings, const json_t *proof, const drlqr_instance *instance,
                      const arb_mat_struct *gain, const budget *limits, drlqr_error *error) {
    if (!json_is_array(proof))
        return fail(error, "the proof of a gain's cost is missing, or is not a list");
    if (!gain && !instance->gain && json_array_size(proof) > 0)
        return fail(error, "there is a proof about the gain, but the instance has none");
    for (size_t i = 0; i < json_array_size(proof); i++) {
        const json_t *witness = NULL;
        const witness_kind kind = kind_of(&witness, json_array_get(proof, i));
        if (!kind.gain || !kind.gain(findings, witness, instance, gain, limits))
            return fail(error, "a gain's witness of kind '%s' is misshapen", kind.name);
    }
    gain_findings_conclude(findings);
    return true;
}

bool optimal_proof_check(domain_findings *findings, const json_t *proof,
                         const drlqr_instance *instance, const budget *limits, drlqr_error *error) {
    if (!json_is_array(proof))
        return fail(error, "the proof of the systems' optimal costs is missing, or is not a list");
    for (size_t i = 0; i < json_array_size(proof); i++) {
        const json_t *witness = NULL;
        const witness_kind kind = kind_of(&witness, json_array_get(proof, i));
        if (!kind.optimal || !kind.optimal(findings, witness, instance, limits))
            return fail(error, "an optimal cost's witness of kind '%s' is misshapen", kind.name);
    }
    return true;
}

bool unstable_point_check(const json_t *point, const drlqr_instance *instance) {
    const int dimension = domain_dimension(instance);
    double *position = doubles_new(dimension + 1);
    const bool unstable =
        instance->gain && doubles_from_json(position, point, dimension) &&
        point_stability(instance, position, NULL, DEFAULT_PRECISION) == VERDICT_REFUTED;
    free(position);
    return unstable;
}
