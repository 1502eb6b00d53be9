#include "verify/check/margin/findings.h"

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "src/problem/variant.h"

void margin_findings_init(margin_findings *findings) {
    *findings = (margin_findings){.lower = {"0"}, .upper = {"inf"}, .proofs = json_array()};
}

void margin_findings_clear(margin_findings *findings) {
    drlqr_instance_free(findings->failing);
    free(findings->point);
    json_decref(findings->proofs);
}

bool margin_check_upper(margin_findings *findings, const drlqr_instance *instance, decimal width,
                        const double *point) {
    fmpq_t exact;
    fmpq_init(exact);
    const failure_kind failure = expr_parse_decimal(exact, width.digits, NULL)
                                     ? failure_check(instance, exact, point)
                                     : FAILURE_UNPROVED;
    if (failure != FAILURE_UNPROVED) {
        drlqr_instance_free(findings->failing);
        free(findings->point);
        findings->upper = width;
        findings->failure = failure;
        findings->failing = instance_support_at_width(instance, exact, NULL);
        findings->point = doubles_clone(point, domain_dimension(instance));
    }
    fmpq_clear(exact);
    return failure != FAILURE_UNPROVED;
}
