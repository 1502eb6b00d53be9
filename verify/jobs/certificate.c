#include "verify/jobs/certificate.h"

#include <math.h>

#include "src/base/decimal.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/certificate/format.h"

enum { COST_DIGITS = 13, EXTREME_DIGITS = 5 };

/* Relative room at each end of a claim. */
static const double COST_ROOM = 4 * CERTIFY_COST_TOLERANCE, EXTREME_ROOM = 1e-3;

static decimal moved(const arf_t end, double share, double amount, int digits, rounding direction) {
    arf_t result;
    arf_init(result);
    arf_set(result, end);
    if (arf_is_finite(end)) {
        const double step = share * fabs(arf_get_d(end, ARF_RND_UP)) + amount;
        arf_set_d(result, direction == ROUND_UP ? step : -step);
        arf_add(result, result, end, 64, direction == ROUND_UP ? ARF_RND_CEIL : ARF_RND_FLOOR);
    }
    const decimal digits_of = decimal_of(result, digits, direction);
    arf_clear(result);
    return digits_of;
}

/* Each end moves out by `share` of itself and by `amount`. */
static json_t *claim(const enclosure *value, double share, double amount, int digits) {
    return json_pack("{ss ss}", "lower",
                     moved(value->lower, share, amount, digits, ROUND_DOWN).digits, "upper",
                     moved(value->upper, share, amount, digits, ROUND_UP).digits);
}

static double width(const enclosure *value) {
    return enclosure_is_finite(value) ? enclosure_upper(value) - enclosure_lower(value) : 0;
}

/* Widened by its own width, the claim contains any enclosure that is no wider than this one. */
static json_t *cost_claim(const enclosure *cost) {
    return claim(cost, COST_ROOM, width(cost), COST_DIGITS);
}

static json_t *region_claims(const region_findings *region) {
    json_t *claims = json_pack("{sf}", "level", region->level);
    for (int i = 0; i < REGION_EXTREME_COUNT; i++)
        json_object_set_new(claims, region_extreme_name((region_extreme)i),
                            claim(&region->extremes[i], EXTREME_ROOM, 0, EXTREME_DIGITS));
    if (region->convex)
        json_object_set_new(claims, "minimizer",
                            json_pack("{ss so}", "distance",
                                      decimal_of_double(2 * region->distance, 2, ROUND_UP).digits,
                                      "cost", cost_claim(&region->minimum)));
    return claims;
}

static json_t *all_claims(const certification *result) {
    json_t *claims =
        json_pack("{s{ss} so so}", "stabilizes", "verdict", verdict_name(result->status.stable),
                  "cost", cost_claim(&result->cost), "J_star",
                  claim(&global_result_of(result->search)->optimum, COST_ROOM, 0, COST_DIGITS));
    if (result->region.proved)
        json_object_set_new(claims, "region", region_claims(&result->region));
    return claims;
}

static json_t *all_witnesses(const certification *result, const drlqr_instance *instance) {
    json_t *witnesses = json_object();
    if (result->status.stable == VERDICT_REFUTED) {
        json_t *point = json_array();
        for (int i = 0; i < domain_dimension(instance); i++)
            json_array_append_new(point, json_real(result->status.witness[i]));
        json_object_set_new(witnesses, "unstable_point", point);
    }
    if (result->region.proved)
        json_object_set_new(witnesses, "region", region_witness_json(&result->witness, instance));
    if (result->core.patch_count > 0)
        json_object_set_new(witnesses, "core", region_witness_json(&result->core, instance));
    return witnesses;
}

/* The claims are laid out for people; the witnesses, which can be long, take a line each. */
static void append_member(text *out, const char *key, json_t *value, size_t layout) {
    char *dump = json_dumps(value, layout | JSON_ENCODE_ANY);
    text_printf(out, ",\n\"%s\": %s", key, dump ? dump : "null");
    free(dump);
    json_decref(value);
}

bool certificate_append(text *out, const certification *result, const drlqr_instance *instance,
                        drlqr_error *error) {
    text yaml = {0};
    instance_append_yaml(&yaml, instance);
    json_t *source = json_string(text_string(&yaml));
    text_clear(&yaml);
    if (!source)
        return fail(error, "the instance cannot be saved, as its name is not UTF-8");
    text_printf(out, "{\n\"format\": \"%s\",\n\"version\": %d", CERTIFICATE_FORMAT,
                CERTIFICATE_VERSION);
    append_member(out, "instance", source, 0);
    append_member(out, "claims", all_claims(result), JSON_INDENT(2));
    append_member(out, "witnesses", all_witnesses(result, instance), JSON_COMPACT);
    append_member(out, "global", global_certificate(result->search), JSON_COMPACT);
    text_puts(out, "\n}\n");
    return true;
}
