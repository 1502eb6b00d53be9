/* The section on the margin of K0. Its witness has the `point` that fails at the upper end, and the
 * `parts` that are stable up to the lower end. */
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/certificate/sections.h"
#include "verify/check/fields.h"
#include "verify/check/margin/failure.h"
#include "verify/check/margin/sweep.h"
#include "verify/check/proof/proof.h"

static bool read_width(fmpq_t width, const char *source) {
    return claim_is_decimal(source) && expr_parse_decimal(width, source, NULL) &&
           fmpq_sgn(width) >= 0;
}

static bool check_upper(failure_kind *failure, certificate_findings *found, const char *upper,
                        const json_t *position) {
    if (strcmp(upper, "inf") == 0)
        return !position || fail(&found->reason, "the margin has a 'point' but no upper end");
    const int dimension = domain_dimension(found->instance);
    double *point = doubles_new(dimension);
    fmpq_t width;
    fmpq_init(width);
    if (read_width(width, upper) && doubles_from_json(point, position, dimension))
        *failure = failure_check(found->instance, width, point);
    fmpq_clear(width);
    free(point);
    return *failure != FAILURE_UNPROVED ||
           fail(&found->reason, "the gain is not proved to fail at the margin's upper end");
}

static bool is_proved_stable(const drlqr_instance *instance, const json_t *proof,
                             const budget *limits) {
    gain_findings findings;
    gain_findings_init(&findings, instance);
    const bool stable = gain_proof_check(&findings, proof, instance, NULL, limits, NULL) &&
                        findings.status.stable == VERDICT_PROVED;
    gain_findings_clear(&findings);
    return stable;
}

static bool part_reaches(const fmpq_t lower, const width_sweep *sweep, int part,
                         const json_t *witness, const budget *limits) {
    fmpq_t width;
    fmpq_init(width);
    const bool wide = json_object_size(witness) == 2 &&
                      read_width(width, json_string_value(json_object_get(witness, "width"))) &&
                      fmpq_cmp(width, lower) >= 0;
    drlqr_instance *swept = wide ? width_sweep_part(sweep, part, width) : NULL;
    const bool stable = swept && is_proved_stable(swept, json_object_get(witness, "proof"), limits);
    drlqr_instance_free(swept);
    fmpq_clear(width);
    return stable;
}

static bool parts_reach(const fmpq_t lower, const drlqr_instance *instance, const json_t *parts,
                        const budget *limits) {
    width_sweep sweep;
    width_sweep_init(&sweep, instance);
    bool stable = json_array_size(parts) == (size_t)sweep.part_count;
    for (int part = 0; stable && part < sweep.part_count; part++)
        stable = part_reaches(lower, &sweep, part, json_array_get(parts, (size_t)part), limits);
    width_sweep_clear(&sweep);
    return stable;
}

/* What follows from the stability of Theta itself. */
static bool needs_no_parts(const fmpq_t lower, const certificate_findings *found) {
    return fmpq_is_zero(lower) || (found->stable == VERDICT_PROVED && fmpq_cmp_ui(lower, 1) <= 0 &&
                                   found->instance->domain != DOMAIN_SET);
}

static bool check_lower(certificate_findings *found, const char *lower, const json_t *parts,
                        const budget *limits) {
    const bool bare = json_array_size(parts) == 0;
    fmpq_t width;
    fmpq_init(width);
    const bool holds =
        strcmp(lower, "inf") == 0
            ? bare && domain_dimension(found->instance) == 0 && found->stable == VERDICT_PROVED
            : read_width(width, lower) &&
                  (bare ? needs_no_parts(width, found)
                        : parts_reach(width, found->instance, parts, limits));
    fmpq_clear(width);
    return holds ||
           fail(&found->reason, "the gain is not proved to stabilize up to the margin's lower end");
}

bool margin_section(certificate_findings *found, const json_t *claim, const json_t *witness,
                    const budget *limits) {
    const char *lower = json_string_value(json_object_get(claim, "lower"));
    const char *upper = json_string_value(json_object_get(claim, "upper"));
    const json_t *parts = json_object_get(witness, "parts");
    if (!lower || !upper || json_object_size(claim) != 2 || !found->instance->gain)
        return fail(&found->reason, "the claim on 'margin' is not an enclosure about a gain");
    if (!has_only_keys(witness, "margin", (const char *[]){"point", "parts", NULL}, &found->reason))
        return false;
    if (!json_is_array(parts))
        return fail(&found->reason, "the margin's 'parts' are missing, or are not a list");
    failure_kind failure = FAILURE_UNPROVED;
    if (!check_upper(&failure, found, upper, json_object_get(witness, "point")) ||
        !check_lower(found, lower, parts, limits))
        return false;
    certificate_state(found, "margin", "The gain's margin is in [%s, %s].%s", lower, upper,
                      failure == FAILURE_UNSTABLE    ? " At the upper end a system is unstable."
                      : failure == FAILURE_UNDEFINED ? " At the upper end the model is undefined."
                                                     : "");
    return true;
}
