#include "verify/search/prescription/stages.h"

#include "src/arith/ball_matrix.h"
#include "verify/search/region/prove.h"

/* The last stage needs at least this much room, over epsilon. A stage is worth proving when its
 * room is smaller than the one before by LEAST_RATIO, and the ratios aim at USUAL_RATIO. */
static const double LAST_ROOM = 8, LEAST_RATIO = 2, USUAL_RATIO = 3;

void stage_proof_init(stage_proof *proof) {
    *proof = (stage_proof){.regions = json_array()};
    region_findings_init(&proof->found.region);
}

void stage_proof_clear(stage_proof *proof) {
    region_findings_clear(&proof->found.region);
    json_decref(proof->regions);
}

void stages_prove_first(stage_proof *proof, const basin *near_minimum, const arb_mat_t gain,
                        double cost, double margin) {
    region_witness witness = {0};
    stage_proof_clear(proof);
    stage_proof_init(proof);
    region_prove(&proof->found.region, &witness, near_minimum, gain, cost, margin);
    stages_begin(&proof->found, cost);
    if (proof->found.run.count > 0)
        json_array_append_new(proof->regions,
                              region_witness_json(&witness, near_minimum->instance));
    region_witness_clear(&witness);
}

static void add_stage(stage_proof *proof, const basin *near_minimum, double height) {
    const drlqr_instance *instance = near_minimum->instance;
    const region_findings *outer = &proof->found.region;
    arb_mat_t centre;
    region_findings inner;
    region_witness witness = {0};
    arb_mat_init(centre, instance->nu, instance->nx);
    ball_matrix_set_doubles(centre, outer->centre);
    region_findings_init(&inner);
    region_prove(&inner, &witness, near_minimum, centre, enclosure_upper(&outer->minimum), height);
    if (stages_append(&proof->found, &inner))
        json_array_append_new(proof->regions, region_witness_json(&witness, instance));
    region_witness_clear(&witness);
    region_findings_clear(&inner);
    arb_mat_clear(centre);
}

void stages_extend(stage_proof *proof, const basin *near_minimum, double epsilon) {
    const certified_run *run = &proof->found.run;
    const double first = run->stages[0].room;
    const double span = first / fmax(LAST_ROOM * epsilon, LEAST_MARGIN * fabs(proof->found.level));
    if (!(run->count > 0 && span >= LEAST_RATIO && run->stages[0].gap < first))
        return;
    const int count = (int)fmin(ceil(log(span) / log(USUAL_RATIO)), MAX_STAGES - run->count);
    for (int i = 1; i <= count && !budget_spent(near_minimum->limits); i++)
        add_stage(proof, near_minimum, first / pow(span, (double)i / count));
}

bool basis_take_stages(prescription_basis *basis, const stage_proof *proof) {
    if (proof->found.run.count == 0)
        return false;
    basis->chain.count = 0;
    basis->run = proof->found.run;
    basis->lowest = enclosure_lower(&proof->found.region.minimum);
    basis->highest = enclosure_upper(&proof->found.region.minimum);
    return true;
}

json_t *stages_witness(const stage_proof *proof, const certified_run *chosen) {
    json_t *list = json_array();
    for (int i = 0; i < chosen->count; i++)
        json_array_append_new(
            list, json_pack("{sO sf sf}", "region", json_array_get(proof->regions, (size_t)i),
                            "gamma", chosen->stages[i].gamma, "steps", chosen->stages[i].steps));
    return list;
}
