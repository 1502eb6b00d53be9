#include "verify/check/wide/witness.h"

#include "src/base/memory.h"
#include "src/problem/wide/model.h"
#include "verify/check/fields.h"
#include "verify/check/wide/optimal_floor.h"
#include "verify/check/wide/robust_loop.h"

static bool check_side(robust_analysis *state, robust_side side, const json_t *witness) {
    const int n = state->nominal.weights->nx, groups = state->spread.groups;
    double *scales = doubles_new(groups + n * n), *bound = scales + groups;
    bool read = doubles_from_json(scales, json_object_get(witness, "forcing"), groups);
    if (read)
        robust_set_forcing(state, side, scales);
    if (read && json_object_size(witness) > 1) {
        read = json_object_size(witness) == 3 &&
               symmetric_from_json(bound, json_object_get(witness, "bound"), n) &&
               doubles_from_json(scales, json_object_get(witness, "scales"), groups);
        if (read)
            robust_check_bound(state, side, bound, scales);
    }
    free(scales);
    return read;
}

static bool check_sides(gain_findings *findings, robust_analysis *state, const json_t *sides,
                        const budget *limits) {
    const ball_weights *weights = state->nominal.weights;
    bool read = json_is_array(sides) && json_array_size(sides) <= SIDE_COUNT;
    for (robust_side side = 0; read && side < json_array_size(sides) && !budget_spent(limits);
         side++)
        read = check_side(state, side, json_array_get(sides, side));
    robust_loop result;
    robust_loop_init(&result, weights->nx, weights->nu);
    if (read && robust_conclude(&result, state))
        robust_loop_narrow(findings, &result);
    robust_loop_clear(&result);
    return read;
}

/* False, with nothing to clear, for a misshapen witness or no model. */
static bool read_model(wide_model *model, slong *prec, const json_t *witness,
                       const drlqr_instance *instance) {
    int terms;
    return wide_model_applies(instance) && precision_field(prec, witness, "precision") &&
           integer_field(&terms, witness, "terms", 1, WIDE_MOST_TERMS) &&
           wide_model_init(model, instance, terms, *prec);
}

bool wide_gain_witness(gain_findings *findings, const json_t *witness,
                       const drlqr_instance *instance, const arb_mat_struct *gain,
                       const budget *limits) {
    slong prec;
    wide_model model;
    if (json_object_size(witness) != 3 || !read_model(&model, &prec, witness, instance))
        return false;
    ball_weights weights;
    arb_mat_t balls;
    robust_analysis state;
    ball_weights_init(&weights, instance, prec);
    ball_gain_init(balls, instance, gain, prec);
    robust_analysis_init(&state, &model, &weights, balls, prec);
    const bool read = check_sides(findings, &state, json_object_get(witness, "sides"), limits);
    robust_analysis_clear(&state);
    arb_mat_clear(balls);
    ball_weights_clear(&weights);
    wide_model_clear(&model);
    return read;
}

bool wide_optimal_witness(domain_findings *findings, const json_t *witness,
                          const drlqr_instance *instance, const budget *limits) {
    slong prec;
    wide_model model;
    if (json_object_size(witness) != 5 || !read_model(&model, &prec, witness, instance))
        return false;
    const int nx = instance->nx, groups = model.spread.groups;
    double *value = doubles_new(nx * nx + groups), *scales = value + nx * nx, discount = 0;
    const bool read = symmetric_from_json(value, json_object_get(witness, "value"), nx) &&
                      doubles_from_json(&discount, json_object_get(witness, "discount"), 1) &&
                      doubles_from_json(scales, json_object_get(witness, "scales"), groups);
    ball_weights weights;
    ball_weights_init(&weights, instance, prec);
    if (read && noise_is_semidefinite(instance) &&
        (discount == 0 || cost_is_semidefinite(instance)) && !budget_spent(limits))
        optimal_floor_raise(findings->optimal_mean.lower, &(floor_witness){value, scales, discount},
                            &model, &weights, prec);
    ball_weights_clear(&weights);
    free(value);
    wide_model_clear(&model);
    return read;
}
