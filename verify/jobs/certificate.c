#include "verify/jobs/certificate.h"

#include <math.h>
#include <string.h>

#include "src/base/decimal.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/output.h"
#include "src/problem/domain.h"
#include "verify/check/certificate/format.h"
#include "verify/check/fields.h"

enum { COST_DIGITS = 13, EXTREME_DIGITS = 5 };

/* Relative room at each end of a claim. */
static const double COST_ROOM = 4 * CERTIFY_COST_TOLERANCE, EXTREME_ROOM = 1e-3;
/* Further room for a cost, relative to the width of its enclosure. */
static const double WIDTH_ROOM = 1e-3;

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
static json_t *widened(const enclosure *value, double share, double amount, int digits) {
    return json_pack("{ss ss}", "lower",
                     moved(value->lower, share, amount, digits, ROUND_DOWN).digits, "upper",
                     moved(value->upper, share, amount, digits, ROUND_UP).digits);
}

json_t *certificate_claim(const enclosure *value, double share, int digits) {
    return widened(value, share, 0, digits);
}

static double width(const enclosure *value) {
    return enclosure_is_finite(value) ? enclosure_upper(value) - enclosure_lower(value) : 0;
}

static json_t *cost_claim(const enclosure *cost) {
    return widened(cost, COST_ROOM, WIDTH_ROOM * width(cost), COST_DIGITS);
}

static json_t *region_claims(const region_findings *region) {
    json_t *claims = json_pack("{sf}", "level", region->level);
    for (int i = 0; i < REGION_EXTREME_COUNT; i++)
        json_object_set_new(claims, region_extreme_name((region_extreme)i),
                            certificate_claim(&region->extremes[i], EXTREME_ROOM, EXTREME_DIGITS));
    if (region->convex)
        json_object_set_new(claims, "minimizer",
                            json_pack("{ss so}", "distance",
                                      decimal_of_double(2 * region->distance, 2, ROUND_UP).digits,
                                      "cost", cost_claim(&region->minimum)));
    return claims;
}

static void set_member(json_t *certificate, const char *part, const char *key, json_t *value) {
    json_object_set_new(json_object_get(certificate, part), key, value);
}

void certificate_add(json_t *certificate, const char *key, json_t *claim, json_t *witness) {
    set_member(certificate, "claims", key, claim);
    set_member(certificate, "witnesses", key, witness);
}

json_t *certificate_new(const drlqr_instance *instance) {
    text yaml = {0};
    instance_append_yaml(&yaml, instance);
    json_t *certificate = json_pack(
        "{ss si ss s{s{ss} s{ss ss} s{ss ss}} s{} s{ss ss sb}}", "format", CERTIFICATE_FORMAT,
        "version", CERTIFICATE_VERSION, "instance", text_string(&yaml), "claims", "stabilizes",
        "verdict", "undecided", "cost", "lower", "-inf", "upper", "inf", "J_star", "lower", "-inf",
        "upper", "inf", "witnesses", "global", "lower", "-inf", "upper", "inf", "confined", false);
    text_clear(&yaml);
    return certificate;
}

void certificate_add_gain(json_t *certificate, const drlqr_instance *instance,
                          const stability *status, const enclosure *cost, json_t *proof) {
    set_member(certificate, "claims", "stabilizes",
               json_pack("{ss}", "verdict", verdict_name(status->stable)));
    set_member(certificate, "claims", "cost", cost_claim(cost));
    if (status->stable == VERDICT_REFUTED)
        set_member(certificate, "witnesses", "unstable_point",
                   doubles_to_json(status->witness, domain_dimension(instance)));
    else if (proof)
        set_member(certificate, "witnesses", "gain", json_incref(proof));
}

static void add_margin(json_t *certificate, const margin_findings *margin, int dimension) {
    json_t *point = margin->failing ? doubles_to_json(margin->point, dimension) : NULL;
    certificate_add(
        certificate, "margin",
        json_pack("{ss ss}", "lower", margin->lower.digits, "upper", margin->upper.digits),
        json_pack("{so* sO}", "point", point, "parts", margin->proofs));
}

void certificate_add_optimum(json_t *certificate, const drlqr_instance *instance,
                             const global_search *search, const region_witness *core) {
    set_member(certificate, "claims", "J_star",
               certificate_claim(&global_result_of(search)->optimum, COST_ROOM, COST_DIGITS));
    json_object_set_new(certificate, "global", global_certificate(search));
    if (core->patch_count > 0)
        set_member(certificate, "witnesses", "core", region_witness_json(core, instance));
}

json_t *certificate_of(const certification *result, const drlqr_instance *instance) {
    json_t *certificate = certificate_new(instance);
    certificate_add_gain(certificate, instance, &result->status, &result->cost, result->proof);
    certificate_add_optimum(certificate, instance, result->search, &result->core);
    if (result->region.proved)
        certificate_add(certificate, "region", region_claims(&result->region),
                        region_witness_json(&result->witness, instance));
    if (result->has_margin && instance->gain)
        add_margin(certificate, &result->margin, domain_dimension(instance));
    return certificate;
}

bool certificate_can_save(const char *path, drlqr_error *error) {
    output_file file;
    const bool opened = output_open(&file, path, error);
    if (opened)
        output_discard(&file);
    return opened;
}

static int append_bytes(const char *bytes, size_t length, void *out) {
    text_append(out, bytes, length);
    return 0;
}

/* The claims are laid out for people; the witnesses, which can be long, take a line each. */
bool certificate_save(const json_t *certificate, const char *path, drlqr_error *error) {
    static const char *const keys[] = {"format", "version",   "instance",
                                       "claims", "witnesses", "global"};
    text content = {0};
    bool whole = true;
    for (int i = 0; whole && i < COUNT_OF(keys); i++) {
        const size_t layout = strcmp(keys[i], "claims") == 0 ? JSON_INDENT(2) : JSON_COMPACT;
        text_printf(&content, "%s\n\"%s\": ", i ? "," : "{", keys[i]);
        whole = json_dump_callback(json_object_get(certificate, keys[i]), append_bytes, &content,
                                   layout | JSON_ENCODE_ANY) == 0;
    }
    text_puts(&content, "\n}\n");
    const bool saved = whole ? output_write(path, &content, error)
                             : fail_at(error, path, 0, "the certificate cannot be written as JSON");
    text_clear(&content);
    return saved;
}
