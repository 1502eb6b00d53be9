#include "reports/audit.h"

#include <math.h>

#include "reports/advice.h"
#include "reports/audit/words.h"
#include "reports/estimates.h"
#include "src/problem/domain.h"
#include "verify/jobs/caveats.h"

static json_t *said(void (*say)(text *, const audit *), const audit *result) {
    text words = {0};
    say(&words, result);
    json_t *value = json_user_text(text_string(&words));
    text_clear(&words);
    return value;
}

/* JSON has no number for infinity. */
static json_t *number_or_inf(double value) {
    return value == INFINITY ? json_string("inf") : json_measurement(value);
}

static json_t *numbers(const double *values, int count) {
    json_t *list = json_array();
    for (int i = 0; i < count; i++)
        json_array_append_new(list, json_measurement(values[i]));
    return list;
}

static json_t *gain_json(const double *gain, const drlqr_instance *instance) {
    return gain ? json_matrix(gain, instance->nu, instance->nx) : json_null();
}

static json_t *point_json(const double *point, const drlqr_instance *instance) {
    text words = {0};
    domain_append_point(&words, instance, point);
    json_t *object = json_pack("{s:o, s:o}", "description", json_user_text(text_string(&words)),
                               "position", numbers(point, domain_dimension(instance)));
    text_clear(&words);
    if (instance->domain != DOMAIN_PARAMETERS)
        return object;
    json_t *values = json_object();
    for (int i = 0; i < instance->parameter_count; i++)
        json_object_set_new(values, instance->parameters[i].name,
                            json_measurement(domain_parameter_value(instance, i, point[i])));
    json_object_set_new(object, "parameters", values);
    return object;
}

static json_t *instance_json(const audit *result) {
    static const char *const origins[] = {"absent", "given", "mean_lqr", "annealed"};
    const drlqr_instance *instance = result->instance;
    json_t *notes = json_array();
    for (int i = 0; i < instance->note_count; i++)
        json_array_append_new(notes, json_user_text(instance->notes[i]));
    return json_pack("{s:o, s:i, s:i, s:o, s:s, s:o}", "name", json_user_text(instance->name), "nx",
                     instance->nx, "nu", instance->nu, "K0", gain_json(result->start, instance),
                     "K0_origin", origins[instance->gain_origin], "notes", notes);
}

static json_t *quantities_json(const quantities *proved) {
    json_t *object = json_object();
    for (quantity which = 0; which < QUANTITY_COUNT; which++)
        json_object_set_new(object, quantity_name(which), json_enclosure(&proved->values[which]));
    return object;
}

static json_t *constants_json(const audit *result) {
    static const formula others[] = {FORMULA_COST_BOUND, FORMULA_R_G, FORMULA_STEPS_GD,
                                     FORMULA_ANNEAL_ROUNDS, FORMULA_DOMINANCE};
    json_t *object = json_object();
    for (edition version = 0; version < EDITION_COUNT; version++) {
        json_t *values = json_object();
        for (size_t i = 0; i < CONSTANT_COUNT + sizeof others / sizeof *others; i++) {
            const formula which = i < CONSTANT_COUNT ? (formula)i : others[i - CONSTANT_COUNT];
            json_object_set_new(values, formula_name(which),
                                json_enclosure(&result->constants[version][which]));
        }
        json_object_set_new(object, edition_name(version), values);
    }
    if (!audit_certified_bound(result, CHECK_L_K))
        return object;
    json_t *certified = json_object();
    for (check_id which = 0; which < CHECK_COUNT; which++)
        if (audit_certified_bound(result, which))
            json_object_set_new(certified, check_name(which),
                                json_enclosure(audit_certified_bound(result, which)));
    json_object_set_new(
        certified, "curvature",
        json_enclosure(&result->advice.certified.region.extremes[REGION_CURVATURE]));
    json_object_set_new(object, "certified", certified);
    return object;
}

static json_t *hypothesis_json(const audit *result, hypothesis_id which) {
    const hypothesis *claim = &result->theorem.hypotheses[which];
    const stability *status = &result->theorem.quantities.status;
    json_t *object = json_verdict(claim->verdict);
    if (claim->has_factor) {
        json_object_set_new(object, "value", json_enclosure(&claim->value));
        json_object_set_new(object, "limit", json_enclosure(&claim->limit));
        json_object_set_new(object, "factor", json_enclosure(&claim->factor));
    }
    if (claim->detail)
        json_object_set_new(object, "detail", json_user_text(claim->detail));
    if (which == HYPOTHESIS_STABILIZES && claim->verdict == VERDICT_REFUTED && status->witness)
        json_object_set_new(object, "witness", point_json(status->witness, result->instance));
    return object;
}

static json_t *hypotheses_json(const audit *result) {
    json_t *object = json_object();
    for (hypothesis_id which = 0; which < HYPOTHESIS_COUNT; which++)
        json_object_set_new(object, hypothesis_name(which), hypothesis_json(result, which));
    return object;
}

static json_t *repaired_hypotheses_json(const audit *result) {
    const hypothesis_id which = HYPOTHESIS_REPAIRED_HETEROGENEITY;
    return json_pack("{s:o}", hypothesis_name(which), hypothesis_json(result, which));
}

static json_t *measured_json(const observations *seen) {
    return json_pack("{s:o, s:o, s:o, s:o}", "hessian_norm", json_measurement(seen->hessian.norm),
                     "hessian_norm_analytic", json_measurement(seen->hessian.analytic), "variance",
                     json_measurement(seen->checks[CHECK_SIGMA2].at_start), "deviation_max",
                     json_measurement(seen->checks[CHECK_G_BAR].at_start));
}

static json_t *probing_json(const observations *seen) {
    static const char *const rules[] = {
        [RULE_EXACT] = "exact", [RULE_GAUSS] = "gauss", [RULE_SAMPLED] = "sampled"};
    if (seen->skipped)
        return json_pack("{s:s}", "skipped", seen->skipped);
    return json_pack("{s:s, s:i, s:o, s:s, s:b}", "rule", rules[seen->rule], "systems",
                     seen->rule_systems, "cost_error", json_measurement(seen->rule_error),
                     "differences", seen->hessian.in_mpfr ? "mpfr" : "double", "whole_hessian",
                     !seen->hessian.along_leading_only);
}

static json_t *witness_json(const audit *result, check_id which) {
    const drlqr_instance *instance = result->instance;
    const check *found = &result->observed.checks[which];
    const probe *witness = &found->witness;
    text words = {0};
    say_witness(&words, result, which);
    json_t *object =
        json_pack("{s:o, s:o, s:b, s:o}", "description", json_user_text(text_string(&words)), "K",
                  gain_json(witness->gain, instance), "is_K0", witness->at_start, "confirmed",
                  json_enclosure(&found->confirmed));
    text_clear(&words);
    if (check_uses_point(which))
        json_object_set_new(object, "point", point_json(witness->point, instance));
    if (which == CHECK_L_THETA)
        json_object_set_new(
            object, "theta_change",
            json_matrix(witness->direction, instance->nx, instance->nx + instance->nu));
    else if (which < CHECK_L_THETA)
        json_object_set_new(object, "K_change", gain_json(witness->direction, instance));
    return object;
}

static json_t *tail_json(const tail_curve *tail) {
    return json_pack("{s:i, s:f, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "batch", TAIL_BATCH,
                     "confidence", tail->confidence, "sigma2", json_measurement(tail->variance),
                     "G_bar", json_measurement(tail->deviation), "threshold",
                     numbers(tail->threshold, TAIL_POINTS), "bound",
                     numbers(tail->bound, TAIL_POINTS), "frequency",
                     numbers(tail->frequency, TAIL_POINTS), "lower",
                     numbers(tail->low, TAIL_POINTS), "upper", numbers(tail->high, TAIL_POINTS));
}

/* A finite bound past the range of doubles becomes a decimal string. */
static json_t *bound_json(const check *found, check_id which) {
    const double bound = check_bound(found, which);
    return isinf(bound) ? json_string(decimal_of(found->bound.upper, 12, ROUND_UP).digits)
                        : json_measurement(bound);
}

static json_t *check_json(const audit *result, check_id which) {
    const check *found = &result->observed.checks[which];
    const tail_curve *tail = &result->observed.tail;
    const bool violated = found->outcome == OUTCOME_VIOLATED;
    json_t *object = json_pack("{s:s, s:o, s:o, s:o, s:o, s:i}", "verdict",
                               outcome_name(violated ? OUTCOME_VIOLATED : OUTCOME_CONSISTENT),
                               "observed", number_or_inf(found->observed), "bound",
                               bound_json(found, which), "ratio", number_or_inf(found->ratio),
                               "at_K0", number_or_inf(found->at_start), "probes", found->probes);
    if (found->outcome == OUTCOME_UNCONFIRMED)
        json_object_set_new(object, "unconfirmed", json_true());
    if (violated)
        json_object_set_new(object, "witness", witness_json(result, which));
    if (check_is_vacuous(found, which))
        json_object_set_new(object, "untested", json_true());
    const char *caveat = check_caveat(&result->observed, which);
    if (caveat)
        json_object_set_new(object, "caveat", json_string(caveat));
    if (which == CHECK_BERNSTEIN && tail->batches > 0) {
        json_object_set_new(object, "printed_bound", json_measurement(tail->printed_bound));
        json_object_set_new(object, "constants",
                            json_string(tail_bound_is_measured(result) ? "measured" : "printed"));
        json_object_set_new(object, "threshold", json_measurement(tail->threshold[tail->shown]));
        json_object_set_new(
            object, "interval",
            numbers((const double[]){tail->low[tail->shown], tail->high[tail->shown]}, 2));
        json_object_set_new(object, "tail", tail_json(tail));
    }
    return object;
}

static json_t *checks_json(const audit *result) {
    json_t *object = json_object();
    for (check_id which = 0; which < CHECK_COUNT && !result->observed.skipped; which++)
        json_object_set_new(object, check_name(which), check_json(result, which));
    return object;
}

static json_t *prescriptions_json(const audit *result) {
    json_t *object = json_object();
    for (edition version = 0; version < EDITION_COUNT; version++)
        json_object_set_new(object, edition_name(version),
                            json_prescription(&result->theorem.prescriptions[version]));
    json_t *prescribed = advice_json(&result->advice, result->instance);
    json_object_update_missing(object, json_object_get(prescribed, "prescriptions"));
    json_decref(prescribed);
    return object;
}

/* Apart from `prescriptions`, whose values are all for the plain update. */
static json_t *preconditioned_json(const audit *result) {
    if (!result->preconditioned.asked[METHOD_CERTIFIED])
        return NULL;
    json_t *prescribed = advice_json(&result->preconditioned, result->instance);
    json_t *object = json_incref(json_object_get(prescribed, "prescriptions"));
    json_decref(prescribed);
    return object;
}

static json_t *scaling_json(const bound_inputs *inputs) {
    return json_pack("{s:o, s:o}", "cost",
                     json_measurement(arf_get_d(inputs->cost_scale.upper, ARF_RND_NEAR)), "noise",
                     json_measurement(arf_get_d(inputs->noise_scale.upper, ARF_RND_NEAR)));
}

static json_t *readings_json(void) {
    json_t *list = json_array();
    for (int i = 0; audit_readings[i]; i++)
        json_array_append_new(list, json_string(audit_readings[i]));
    return list;
}

void audit_add_json(json_t *document, const audit *result) {
    const theorem *applied = &result->theorem;
    const target *goal = &applied->goal;
    const struct {
        const char *key;
        json_t *value;
    } members[] = {
        {"answer", said(say_answer, result)},
        {"applies", json_verdict(applied->applies)},
        {"instance", instance_json(result)},
        {"epsilon", target_has_epsilon(goal) ? json_string(target_decimal(goal->epsilon).digits)
                                             : json_null()},
        {"delta", json_string(target_decimal(goal->delta).digits)},
        {"scaling", scaling_json(&applied->inputs)},
        {"cut_short", json_boolean(applied->quantities.cut_short || result->observed.cut_short)},
        {"method", json_user_text(applied->quantities.method)},
        {"quantities", quantities_json(&applied->quantities)},
        {"gap", json_enclosure(&applied->gap)},
        {"best_gain", gain_json(applied->quantities.best_gain, result->instance)},
        {"estimates", estimates_json(&result->estimates)},
        {"constants", constants_json(result)},
        {"hypotheses", hypotheses_json(result)},
        {"repaired_applies", json_verdict(applied->repaired_applies)},
        {"repaired_hypotheses", repaired_hypotheses_json(result)},
        {"measured", measured_json(&result->observed)},
        {"probing", probing_json(&result->observed)},
        {"checks", checks_json(result)},
        {"prescriptions", prescriptions_json(result)},
        {"preconditioned", preconditioned_json(result)},
        {"readings", readings_json()},
    };
    for (size_t i = 0; i < sizeof members / sizeof *members; i++)
        if (members[i].value)
            json_object_set_new(document, members[i].key, members[i].value);
}
