/* The sections on the instance's K0: whether it stabilizes, and what it costs. */
#include <math.h>
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/certificate/sections.h"
#include "verify/check/fields.h"
#include "verify/check/proof/proof.h"

bool unstable_point_section(certificate_findings *found, const json_t *claim, const json_t *witness,
                            const budget *limits) {
    (void)claim;
    (void)limits;
    const int dimension = domain_dimension(found->instance);
    found->unstable_point = doubles_new(dimension);
    if (!doubles_from_json(found->unstable_point, witness, dimension) ||
        !unstable_point_check(witness, found->instance))
        return fail(&found->reason, "the gain is not proved unstable at 'unstable_point'");
    found->stable = VERDICT_REFUTED;
    enclosure_set_doubles(&found->cost, INFINITY, INFINITY);
    return true;
}

static bool check_proof(certificate_findings *found, const json_t *proof, const budget *limits) {
    gain_findings findings;
    gain_findings_init(&findings, found->instance);
    const bool valid =
        gain_proof_check(&findings, proof, found->instance, NULL, limits, &found->reason);
    found->stable = findings.status.stable;
    found->unstable_point = findings.status.witness;
    findings.status.witness = NULL;
    enclosure_set(&found->cost, &findings.cost);
    gain_findings_clear(&findings);
    return valid;
}

bool stability_section(certificate_findings *found, const json_t *claim, const json_t *witness,
                       const budget *limits) {
    const char *claimed = json_string_value(json_object_get(claim, "verdict"));
    if (!claimed || json_object_size(claim) != 1)
        return fail(&found->reason, "the claim on 'stabilizes' is missing, or is not a verdict");
    if (witness && found->stable == VERDICT_UNDECIDED && !check_proof(found, witness, limits))
        return false;
    if (strcmp(claimed, "undecided") != 0 && strcmp(claimed, verdict_name(found->stable)) != 0)
        return fail(&found->reason, "the claim on 'stabilizes' does not hold: it is %s",
                    verdict_name(found->stable));
    return true;
}

bool cost_section(certificate_findings *found, const json_t *claim, const json_t *witness,
                  const budget *limits) {
    (void)witness;
    (void)limits;
    return claim_check(claim, "cost", &found->cost, &found->reason);
}
