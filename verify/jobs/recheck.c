/* Version 1 has no witnesses for costs, and its instance may be any YAML. It is brought up to the
 * present version by searching for what it lacks, and its claims then meet the same checker. */
#include "verify/jobs/recheck.h"

#include <math.h>
#include <string.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "src/problem/domain.h"
#include "verify/check/certificate/claim.h"
#include "verify/check/certificate/format.h"
#include "verify/check/fields.h"
#include "verify/check/system/ball_loop.h"
#include "verify/jobs/certify.h"
#include "verify/search/global/ends.h"

/* Searches divide their time among stages, so one that used this share may have been stopped. */
static const double HURRIED_SHARE = 0.25;

typedef struct {
    json_t *claims, *witnesses, *global;
    const drlqr_instance *instance;
    const budget *limits;
} old_certificate;

/* The accuracy that the claim on the cost calls for; 0 when it claims nothing. */
static double needed_tolerance(const json_t *json) {
    enclosure claim;
    enclosure_init(&claim);
    claim_read(&claim, json);
    const double lower = enclosure_lower(&claim), upper = enclosure_upper(&claim);
    enclosure_clear(&claim);
    if (lower == -INFINITY && upper == INFINITY)
        return 0;
    return fmin(fmax((upper - lower) / fabs(upper) / 4, CERTIFY_COST_TOLERANCE), 0.1);
}

static void supply_gain(const old_certificate *old) {
    if (!old->instance->gain || json_object_get(old->witnesses, "unstable_point"))
        return;
    const json_t *stabilizes =
        json_object_get(json_object_get(old->claims, "stabilizes"), "verdict");
    const double tolerance = needed_tolerance(json_object_get(old->claims, "cost"));
    if (tolerance == 0 && json_is_string(stabilizes) &&
        strcmp(json_string_value(stabilizes), "undecided") == 0)
        return;
    const budget part = budget_share(old->limits, SHARE_MISSING_WITNESS);
    enclosure cost;
    stability status;
    enclosure_init(&cost);
    json_object_set_new(old->witnesses, "gain",
                        enclose_cost_with_proof(&cost, &status, old->instance, NULL, tolerance,
                                                &part, DEFAULT_PRECISION));
    if (status.stable == VERDICT_REFUTED)
        json_object_set_new(old->witnesses, "unstable_point",
                            doubles_to_json(status.witness, domain_dimension(old->instance)));
    free(status.witness);
    enclosure_clear(&cost);
}

static double number_of(const json_t *value) {
    return json_is_string(value) ? strtod(json_string_value(value), NULL)
                                 : json_number_value(value);
}

/* Gives `section` the proof of the cost of one of its gains, if that has the right shape. */
static void supply_cost(json_t *section, const char *gain_key, const char *proof_key,
                        double tolerance, const old_certificate *old) {
    const json_t *entries = json_object_get(section, gain_key);
    const int size = instance_gain_size(old->instance);
    double *gain = doubles_new(size);
    for (int i = 0; i < size; i++)
        gain[i] = number_of(json_array_get(entries, (size_t)i));
    if (json_array_size(entries) == (size_t)size && dense_is_finite(gain, size) &&
        tolerance >= 1e-15 && tolerance < 1) {
        const budget part = budget_share(old->limits, SHARE_MISSING_WITNESS);
        json_t *proof;
        prove_gain_cost(&proof, old->instance, gain, tolerance, &part);
        json_object_set_new(section, proof_key, proof);
    }
    free(gain);
}

static json_t *floor_proof(double claimed, const old_certificate *old) {
    if (claimed <= 0 && cost_is_semidefinite(old->instance))
        return json_array();
    const budget part = budget_share(old->limits, SHARE_MISSING_WITNESS);
    json_t *proof;
    prove_mean_lqr_bound(&proof, old->instance, &part);
    return proof;
}

static void supply_global(const old_certificate *old) {
    const double lower = number_of(json_object_get(old->global, "lower"));
    supply_cost(old->global, "gain", "cost", number_of(json_object_get(old->global, "tolerance")),
                old);
    json_object_del(old->global, "tolerance");
    if (!json_object_get(old->global, "branching") && lower > -INFINITY)
        json_object_set_new(old->global, "floor", floor_proof(lower, old));
}

static void supply_witnesses(const old_certificate *old) {
    supply_gain(old);
    if (json_object_get(json_object_get(old->claims, "region"), "minimizer"))
        supply_cost(json_object_get(old->witnesses, "region"), "centre", "centre_cost",
                    CERTIFY_COST_TOLERANCE, old);
    supply_cost(json_object_get(old->witnesses, "core"), "centre", "centre_cost",
                CERTIFY_COST_TOLERANCE, old);
    supply_global(old);
}

/* An instance that cannot be read is left for the checker to reject. */
static void upgrade(json_t *document, const budget *limits) {
    const char *yaml = json_string_value(json_object_get(document, "instance"));
    drlqr_instance *instance = yaml ? instance_parse_sealed(yaml, NULL, NULL) : NULL;
    if (!instance)
        return;
    text plain = {0};
    instance_append_yaml(&plain, instance);
    json_object_set_new(document, "instance", json_string(text_string(&plain)));
    text_clear(&plain);
    supply_witnesses(&(old_certificate){json_object_get(document, "claims"),
                                        json_object_get(document, "witnesses"),
                                        json_object_get(document, "global"), instance, limits});
    json_object_set_new(document, "version", json_integer(CERTIFICATE_VERSION));
    drlqr_instance_free(instance);
}

bool recheck_file(certificate_findings *found, const char *path, const budget *limits,
                  drlqr_error *error) {
    json_t *document = certificate_load(path, error);
    if (!document)
        return false;
    bool hurried = false;
    if (certificate_version(document) < CERTIFICATE_VERSION) {
        const budget early = budget_share(limits, HURRIED_SHARE * SHARE_MISSING_WITNESS);
        upgrade(document, limits);
        hurried = budget_spent(&early);
    }
    certificate_check(found, document, limits);
    found->cut_short |= hurried && !found->accepted;
    json_decref(document);
    return true;
}
