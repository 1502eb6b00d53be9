#include "verify/jobs/recheck.h"

#include <math.h>

#include "verify/check/certificate/claim.h"
#include "verify/check/proof/proof.h"
#include "verify/jobs/certify.h"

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

bool recheck_file(certificate_findings *found, const char *path, const budget *limits,
                  drlqr_error *error) {
    json_t *document = certificate_load(path, error);
    if (!document)
        return false;
    const json_t *cost = json_object_get(json_object_get(document, "claims"), "cost");
    json_object_set_new(json_object_get(document, "witnesses"), "gain",
                        json_pack("[{sf}]", "search", needed_tolerance(cost)));
    certificate_check(found, document, limits);
    json_decref(document);
    return true;
}
