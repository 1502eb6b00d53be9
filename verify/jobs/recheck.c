/* Version 1 has no witnesses for costs, and its instance may be any YAML. It is brought up to the
 * present version by searching for what it lacks, and its claims then meet the same checker.
 *
 * Its claims are as tight as the backends that made them, which today's choice of backends may not
 * match in every digit. So those go first, and that choice only if they fall short. */
#include "verify/jobs/recheck.h"

#include <math.h>
#include <string.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "src/problem/domain.h"
#include "verify/check/certificate/claim.h"
#include "verify/check/certificate/format.h"
#include "verify/check/fields.h"
#include "verify/check/system/ball_loop.h"
#include "verify/jobs/certify.h"
#include "verify/search/enclose/dispatch.h"

/* Searches divide their time among stages, so one that used this share may have been stopped. */
static const double HURRIED_SHARE = 0.25;

/* As version 1 had them. */
enum { SUBDIVIDED_PARAMETERS = 6 };
static const double FLOOR_TOLERANCE = 1e-4;

typedef struct {
    json_t *claims, *witnesses, *global;
    const drlqr_instance *instance;
    const budget *limits;
} old_certificate;

static bool was_subdivided(const drlqr_instance *instance) {
    return instance->domain == DOMAIN_PARAMETERS &&
           instance->parameter_count <= SUBDIVIDED_PARAMETERS;
}

/* Initializes the findings, with their proof, and aims at a cost from `lower` to `upper`. */
static void find_cost(gain_findings *findings, const gain_request *request, double lower,
                      double upper, const old_certificate *old) {
    const drlqr_instance *instance = old->instance;
    const budget part = budget_share(old->limits, SHARE_MISSING_WITNESS);
    const slong prec =
        request->cost_tolerance < CERTIFY_COST_TOLERANCE ? FINE_PRECISION : DEFAULT_PRECISION;
    gain_findings_init(findings, instance);
    findings->proof = json_array();
    wide_backend.gain(findings, instance, request, &part, prec);
    if (was_subdivided(instance) && findings->status.stable != VERDICT_REFUTED)
        subdivision_backend.gain(findings, instance, request, &part, prec);
    if (enclosure_lower(&findings->cost) < lower || enclosure_upper(&findings->cost) > upper ||
        findings->status.stable == VERDICT_UNDECIDED)
        dispatch_gain(findings, instance, request, &part, prec);
}

static json_t *find_floor(double claimed, const old_certificate *old) {
    const drlqr_instance *instance = old->instance;
    const budget part = budget_share(old->limits, SHARE_MISSING_WITNESS);
    json_t *proof = json_array();
    domain_findings findings;
    domain_findings_init(&findings, instance);
    findings.proof = json_incref(proof);
    if (enclosure_lower(&findings.optimal_mean) < claimed)
        wide_backend.domain(&findings, instance, FLOOR_TOLERANCE, &part, DEFAULT_PRECISION);
    if (enclosure_lower(&findings.optimal_mean) < claimed && was_subdivided(instance))
        subdivision_backend.domain(&findings, instance, FLOOR_TOLERANCE, &part, DEFAULT_PRECISION);
    if (enclosure_lower(&findings.optimal_mean) < claimed)
        dispatch_domain(&findings, instance, FLOOR_TOLERANCE, &part, DEFAULT_PRECISION);
    domain_findings_clear(&findings);
    return proof;
}

static void supply_gain(const old_certificate *old) {
    const char *stabilizes =
        json_string_value(json_object_get(json_object_get(old->claims, "stabilizes"), "verdict"));
    enclosure claim;
    enclosure_init(&claim);
    claim_read(&claim, json_object_get(old->claims, "cost"));
    const double lower = enclosure_lower(&claim), upper = enclosure_upper(&claim);
    enclosure_clear(&claim);
    const double sign_alone =
        cost_is_semidefinite(old->instance) && noise_is_semidefinite(old->instance) ? 0 : -INFINITY;
    const bool claims_nothing =
        lower <= sign_alone && upper == INFINITY && stabilizes && !strcmp(stabilizes, "undecided");
    if (!old->instance->gain || json_object_get(old->witnesses, "unstable_point"))
        return;
    if (claims_nothing) {
        json_object_set_new(old->witnesses, "gain", json_array());
        return;
    }
    const gain_request request = {
        .cost_tolerance =
            fmin(fmax((upper - lower) / fabs(upper) / 4, CERTIFY_COST_TOLERANCE), 0.1)};
    gain_findings findings;
    find_cost(&findings, &request, lower, upper, old);
    if (findings.status.stable == VERDICT_REFUTED)
        json_object_set_new(
            old->witnesses, "unstable_point",
            doubles_to_json(findings.status.witness, domain_dimension(old->instance)));
    else
        json_object_set(old->witnesses, "gain", findings.proof);
    gain_findings_clear(&findings);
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
        const json_t *upper = json_object_get(section, "upper");
        arb_mat_t exact;
        gain_findings findings;
        arb_mat_init(exact, old->instance->nu, old->instance->nx);
        ball_matrix_set_doubles(exact, gain);
        find_cost(&findings, &(gain_request){.gain = exact, .cost_tolerance = tolerance}, -INFINITY,
                  upper ? number_of(upper) : INFINITY, old);
        json_object_set(section, proof_key, findings.proof);
        gain_findings_clear(&findings);
        arb_mat_clear(exact);
    }
    free(gain);
}

static void supply_global(const old_certificate *old) {
    const double lower = number_of(json_object_get(old->global, "lower"));
    supply_cost(old->global, "gain", "cost", number_of(json_object_get(old->global, "tolerance")),
                old);
    json_object_del(old->global, "tolerance");
    if (!json_object_get(old->global, "branching") && lower > -INFINITY)
        json_object_set_new(old->global, "floor", find_floor(lower, old));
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
