/* The section on a `certified` prescription. Its witness holds the `anchors` of a chain, or the
 * `stages` of a run, or nothing if the cost and J_star show that no step is needed. */
#include <stdio.h>
#include <string.h>

#include "src/arith/ball_matrix.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "verify/check/certificate/sections.h"
#include "verify/check/chain/chain.h"
#include "verify/check/fields.h"
#include "verify/check/prescription/promise.h"
#include "verify/check/prescription/stages.h"
#include "verify/check/region/check.h"

enum { COST_DIGITS = 9 };

typedef struct {
    promise promised;
    decimal epsilon, delta;
    prescription values;
    double *left, *right; /* NULL for the plain update */
} prescription_claim;

static bool read_decimal(decimal *value, const json_t *claim, const char *key, drlqr_error *error) {
    const char *digits = json_string_value(json_object_get(claim, key));
    if (!claim_is_decimal(digits) || strlen(digits) >= sizeof value->digits || *digits == '-' ||
        !interval_is_known(interval_of_decimal(digits)))
        return fail(error, "the prescription's '%s' is missing, or is not a decimal in a string",
                    key);
    snprintf(value->digits, sizeof value->digits, "%s", digits);
    return true;
}

static bool read_matrix(double **matrix, const json_t *rows, int n) {
    *matrix = doubles_new(n * n);
    bool read = json_array_size(rows) == (size_t)n;
    for (int i = 0; read && i < n; i++)
        read = doubles_from_json(*matrix + i * n, json_array_get(rows, (size_t)i), n);
    return read;
}

static bool read_preconditioner(prescription_claim *claim, const json_t *json,
                                const drlqr_instance *instance, drlqr_error *error) {
    return !json ||
           (json_object_size(json) == 2 &&
            read_matrix(&claim->left, json_object_get(json, "left"), instance->nu) &&
            read_matrix(&claim->right, json_object_get(json, "right"), instance->nx)) ||
           fail(error, "the prescription's preconditioner is misshapen");
}

static bool read_claim(prescription_claim *claim, const json_t *json,
                       const drlqr_instance *instance, drlqr_error *error) {
    static const char *const keys[] = {"epsilon", "delta",          "eta", "N", "M",
                                       "optimum", "preconditioner", NULL};
    const char *optimum = json_string_value(json_object_get(json, "optimum"));
    if (!has_only_keys(json, "prescription", keys, error) ||
        !read_decimal(&claim->epsilon, json, "epsilon", error) ||
        !read_decimal(&claim->delta, json, "delta", error) ||
        !read_decimal(&claim->values.eta, json, "eta", error) ||
        !read_decimal(&claim->values.steps, json, "N", error) ||
        !read_decimal(&claim->values.batch, json, "M", error))
        return false;
    if (!optimum || (strcmp(optimum, "global") != 0 && strcmp(optimum, "local") != 0))
        return fail(error, "the prescription's 'optimum' is neither \"global\" nor \"local\"");
    claim->promised =
        (promise){interval_of_decimal(claim->epsilon.digits).lower,
                  interval_of_decimal(claim->delta.digits).lower, strcmp(optimum, "global") == 0};
    return read_preconditioner(claim, json_object_get(json, "preconditioner"), instance, error);
}

static bool check_anchors(prescription_basis *basis, certificate_findings *found,
                          const prescription_claim *claim, const json_t *anchors,
                          const budget *limits) {
    if (chain_obstacle(found->instance))
        return fail(&found->reason, "no chain applies: %s", chain_obstacle(found->instance));
    chain_frame frame;
    chain_findings chain;
    bool holds = chain_frame_init(&frame, found->instance, claim->left, claim->right) ||
                 fail(&found->reason, "the preconditioner is not proved positive definite");
    chain_findings_init(&chain, &frame, interval_of_decimal(claim->values.eta.digits));
    holds = holds && chain_check(&chain, anchors, limits, &found->reason) &&
            (basis_take_chain(basis, &chain.proved) ||
             fail(&found->reason, "no minimizer is proved to lie near the chain's last anchor"));
    if (holds) {
        enclosure cost;
        enclosure_init(&cost);
        enclosure_set_doubles(&cost, chain.proved.anchors[0].cost.lower,
                              chain.proved.anchors[0].cost.upper);
        enclosure_intersect(&found->cost, &cost);
        found->stable = VERDICT_PROVED;
        enclosure_clear(&cost);
    }
    chain_findings_clear(&chain);
    chain_frame_clear(&frame);
    return holds;
}

/* The first stage's region is about K0, and each later one about the centre of that. */
static bool check_stage(stage_findings *stages, certificate_findings *found, const json_t *json,
                        const budget *limits) {
    const drlqr_instance *instance = found->instance;
    const int index = stages->run.count;
    const double cost = enclosure_upper(index ? &stages->region.minimum : &found->cost);
    region_witness witness;
    region_findings inner;
    arb_mat_t gain;
    region_findings_init(&inner);
    arb_mat_init(gain, instance->nu, instance->nx);
    if (index)
        ball_matrix_set_doubles(gain, stages->region.centre);
    else
        instance_balls(gain, instance, instance->gain, FINE_PRECISION);
    const bool read = region_witness_read(&witness, json, instance, &found->reason);
    if (read) {
        region_check(index ? &inner : &stages->region, &witness, instance, gain, cost, limits);
        if (index)
            stages_append(stages, &inner);
        else
            stages_begin(stages, cost);
    }
    region_witness_clear(&witness);
    region_findings_clear(&inner);
    arb_mat_clear(gain);
    return read && (stages->run.count > index ||
                    fail(&found->reason, "the region of stage %d is not proved", index + 1));
}

static bool read_stage_numbers(certified_stage *stage, const json_t *json, drlqr_error *error) {
    const json_t *gamma = json_object_get(json, "gamma"), *steps = json_object_get(json, "steps");
    stage->gamma = json_number_value(gamma);
    stage->steps = json_number_value(steps);
    return (json_is_number(gamma) && json_is_number(steps) && json_object_size(json) == 3) ||
           fail(error, "a stage of the prescription is misshapen");
}

static bool check_stages(prescription_basis *basis, certificate_findings *found,
                         const prescription_claim *claim, const json_t *list,
                         const budget *limits) {
    if (claim->left || found->stable != VERDICT_PROVED || json_array_size(list) == 0)
        return fail(&found->reason, "stages need the plain update and a K0 proved to stabilize");
    stage_findings stages = {0};
    region_findings_init(&stages.region);
    bool holds = true;
    for (size_t i = 0; holds && i < json_array_size(list); i++) {
        const json_t *stage = json_array_get(list, i);
        holds = check_stage(&stages, found, json_object_get(stage, "region"), limits) &&
                read_stage_numbers(&stages.run.stages[i], stage, &found->reason);
    }
    basis->run = stages.run;
    basis->lowest = enclosure_lower(&stages.region.minimum);
    basis->highest = enclosure_upper(&stages.region.minimum);
    region_findings_clear(&stages.region);
    return holds;
}

static bool check_witness(prescription_basis *basis, certificate_findings *found,
                          const prescription_claim *claim, const json_t *witness,
                          const budget *limits) {
    const json_t *anchors = json_object_get(witness, "anchors");
    const json_t *stages = json_object_get(witness, "stages");
    if (!json_is_object(witness) || json_object_size(witness) != (anchors || stages ? 1U : 0U))
        return fail(&found->reason, "the witness of the prescription is missing or misshapen");
    if (found->stable == VERDICT_PROVED)
        basis->start_cost = enclosure_upper(&found->cost);
    basis->optimum = enclosure_lower(&found->global.optimum);
    return anchors ? check_anchors(basis, found, claim, anchors, limits)
                   : !stages || check_stages(basis, found, claim, stages, limits);
}

static void state(certificate_findings *found, const prescription_claim *claim,
                  const prescription_basis *basis) {
    const prescription *values = &claim->values;
    char *reference =
        claim->promised.global
            ? string_copy("the global optimum")
            : string_printf("a local minimum, whose cost is in [%s, %s]",
                            decimal_of_double(basis->lowest, COST_DIGITS, ROUND_DOWN).digits,
                            decimal_of_double(basis->highest, COST_DIGITS, ROUND_UP).digits);
    if (strcmp(values->steps.digits, "0") == 0)
        certificate_state(found, "prescription",
                          "With no training, the gain costs at most %s more than %s.",
                          claim->epsilon.digits, reference);
    else
        certificate_state(found, "prescription",
                          "Except with probability %s, %s SGD from the gain, with eta = %s, N = %s "
                          "and M = %s, ends within %s of %s.",
                          claim->delta.digits, claim->left ? "preconditioned" : "plain",
                          values->eta.digits, values->steps.digits, values->batch.digits,
                          claim->epsilon.digits, reference);
    free(reference);
}

bool prescription_section(certificate_findings *found, const json_t *json, const json_t *witness,
                          const budget *limits) {
    prescription_claim claim = {0};
    prescription_basis basis = basis_empty();
    const bool holds =
        read_claim(&claim, json, found->instance, &found->reason) &&
        check_witness(&basis, found, &claim, witness, limits) &&
        (promise_failure_bound(&claim.promised, &claim.values, &basis) <= claim.promised.delta ||
         fail(&found->reason, "the prescription is not proved to reach its epsilon and delta"));
    if (holds)
        state(found, &claim, &basis);
    free(claim.left);
    free(claim.right);
    return holds;
}
