/* The section on a region of gains about K0. */
#include "src/base/decimal.h"
#include "src/base/error.h"
#include "src/base/precision.h"
#include "verify/check/certificate/sections.h"
#include "verify/check/region/check.h"

static bool check_minimizer(const json_t *claims, const region_findings *region,
                            drlqr_error *error) {
    if (!has_only_keys(claims, "minimizer", (const char *[]){"distance", "cost", NULL}, error))
        return false;
    if (!region->convex)
        return fail(error, "a minimizer is claimed, but the curvature is not proved positive");
    arf_t distance;
    arf_init(distance);
    const bool near = claim_read_bound(distance, json_object_get(claims, "distance"), true) &&
                      arf_cmp_d(distance, region->distance) >= 0;
    arf_clear(distance);
    if (!near)
        return fail(error, "the minimizer's distance is proved only to be at most %s",
                    decimal_of_double(region->distance, 3, ROUND_UP).digits);
    return claim_check(json_object_get(claims, "cost"), "cost", &region->minimum, error);
}

static bool check_region_claims(const json_t *claims, const region_findings *region,
                                drlqr_error *error) {
    static const char *const keys[] = {"level", "smoothness", "curvature", "sigma2",
                                       "G_bar", "minimizer",  NULL};
    const json_t *level = json_object_get(claims, "level");
    const json_t *minimizer = json_object_get(claims, "minimizer");
    if (!region->proved)
        return fail(error, "the witness of the region fails: %s", region->reason);
    if (!has_only_keys(claims, "region", keys, error))
        return false;
    if (!json_is_number(level) || json_number_value(level) != region->level)
        return fail(error, "the claim on 'level' is not the witness's level");
    for (int i = 0; i < REGION_EXTREME_COUNT; i++) {
        const char *name = region_extreme_name((region_extreme)i);
        if (!claim_check(json_object_get(claims, name), name, &region->extremes[i], error))
            return false;
    }
    return !minimizer || check_minimizer(minimizer, region, error);
}

bool region_section(certificate_findings *found, const json_t *claims, const json_t *json,
                    const budget *limits) {
    const drlqr_instance *instance = found->instance;
    if (found->stable != VERDICT_PROVED)
        return fail(&found->reason, "a region is claimed about a gain not proved to stabilize");
    region_witness witness;
    bool holds = region_witness_read(&witness, json, instance, &found->reason);
    if (holds) {
        arb_mat_t gain;
        arb_mat_init(gain, instance->nu, instance->nx);
        instance_balls(gain, instance, instance->gain, CLAIM_PRECISION);
        region_check(&found->region, &witness, instance, gain, enclosure_upper(&found->cost),
                     limits);
        region_raise_minimum(&found->region, enclosure_lower(&found->global.optimum));
        holds = check_region_claims(claims, &found->region, &found->reason);
        arb_mat_clear(gain);
    }
    region_witness_clear(&witness);
    return holds;
}
