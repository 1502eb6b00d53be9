#include "verify/check/region/findings.h"

#include "src/base/memory.h"

const char *region_extreme_name(region_extreme which) {
    static const char *const names[] = {"smoothness", "curvature", "sigma2", "G_bar"};
    return names[which];
}

void region_findings_init(region_findings *findings) {
    *findings = (region_findings){0};
    for (int i = 0; i < REGION_EXTREME_COUNT; i++)
        enclosure_init(&findings->extremes[i]);
    enclosure_init(&findings->minimum);
}

void region_findings_clear(region_findings *findings) {
    for (int i = 0; i < REGION_EXTREME_COUNT; i++)
        enclosure_clear(&findings->extremes[i]);
    enclosure_clear(&findings->minimum);
    free(findings->reason);
    free(findings->centre);
    free(findings->offered_start);
}
