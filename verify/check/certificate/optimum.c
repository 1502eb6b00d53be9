/* The section on J_star. Its witnesses are the certificate's `global`, and perhaps a convex core.
 */
#include <math.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "verify/check/certificate/sections.h"
#include "verify/check/global/check.h"
#include "verify/check/region/check.h"

static bool check_global(certificate_findings *found, const json_t *section, const json_t *json,
                         const budget *limits) {
    const drlqr_instance *instance = found->instance;
    if (!json)
        return global_check(&found->global, section, instance, NULL, -INFINITY, limits,
                            &found->reason);
    region_witness witness;
    region_findings core;
    double *shape = NULL;
    region_findings_init(&core);
    bool holds = region_witness_read(&witness, json, instance, &found->reason);
    if (holds && !(shape = region_check_core(&core, &witness, instance, limits)))
        holds = fail(&found->reason, "the witness of the core fails: %s", core.reason);
    holds = holds && global_check(&found->global, section, instance,
                                  &(gain_ellipsoid){witness.centre, shape},
                                  enclosure_lower(&core.minimum), limits, &found->reason);
    free(shape);
    region_findings_clear(&core);
    region_witness_clear(&witness);
    return holds;
}

bool optimum_section(certificate_findings *found, const json_t *claim, const json_t *witness,
                     const budget *limits) {
    return check_global(found, json_object_get(found->document, "global"), witness, limits) &&
           claim_check(claim, "J_star", &found->global.optimum, &found->reason);
}
