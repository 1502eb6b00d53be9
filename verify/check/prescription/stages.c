#include "verify/check/prescription/stages.h"

#include "src/arith/interval.h"

static double room_below(double level, const region_findings *region) {
    return below(level - enclosure_upper(&region->minimum));
}

static certified_stage constants_of(const region_findings *region) {
    return (certified_stage){.smoothness = enclosure_upper(&region->extremes[REGION_SMOOTHNESS]),
                             .variance = enclosure_upper(&region->extremes[REGION_SIGMA2]),
                             .deviation = enclosure_upper(&region->extremes[REGION_G_BAR]),
                             .curvature = enclosure_lower(&region->extremes[REGION_CURVATURE])};
}

void stages_begin(stage_findings *found, double start_cost) {
    const region_findings *region = &found->region;
    found->run = (certified_run){.stages = {constants_of(region)}, .count = region->convex};
    found->run.stages[0].gap = above(start_cost - enclosure_lower(&region->minimum));
    found->run.stages[0].room = room_below(region->level, region);
    found->level = region->level;
}

/* The outer region's centre lies in its component, so the centre's component at a lower level lies
 * inside that one, and the outer constants hold on it too. */
bool stages_append(stage_findings *found, const region_findings *inner) {
    certified_run *run = &found->run;
    if (run->count < 1 || run->count == MAX_STAGES || !inner->proved ||
        !(inner->level < found->level))
        return false;
    const certified_stage own = constants_of(inner), last = run->stages[run->count - 1];
    const double room = room_below(inner->level, &found->region);
    run->stages[run->count++] =
        (certified_stage){.smoothness = fmin(own.smoothness, last.smoothness),
                          .variance = fmin(own.variance, last.variance),
                          .deviation = fmin(own.deviation, last.deviation),
                          .curvature = fmax(own.curvature, last.curvature),
                          .gap = room / 2,
                          .room = room};
    found->level = inner->level;
    return true;
}
