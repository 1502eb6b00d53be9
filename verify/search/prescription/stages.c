#include "verify/search/prescription/stages.h"

#include "src/arith/ball_matrix.h"
#include "src/arith/interval.h"
#include "verify/search/region/prove.h"

/* The last stage needs at least this much room, over epsilon. A stage is worth proving when its
 * room is smaller than the one before by LEAST_RATIO, and the ratios aim at USUAL_RATIO. */
static const double LAST_ROOM = 8, LEAST_RATIO = 2, USUAL_RATIO = 3;

static double room_below(double level, const region_findings *region) {
    return below(level - enclosure_upper(&region->minimum));
}

static certified_stage constants_of(const region_findings *region) {
    return (certified_stage){.smoothness = enclosure_upper(&region->extremes[REGION_SMOOTHNESS]),
                             .variance = enclosure_upper(&region->extremes[REGION_SIGMA2]),
                             .deviation = enclosure_upper(&region->extremes[REGION_G_BAR]),
                             .curvature = enclosure_lower(&region->extremes[REGION_CURVATURE])};
}

certified_run stages_begin(const region_findings *region, double start_cost) {
    certified_run run = {.stages = {constants_of(region)}, .count = 1};
    run.stages[0].gap = above(start_cost - enclosure_lower(&region->minimum));
    run.stages[0].room = room_below(region->level, region);
    return run;
}

/* The outer region's centre lies in its component, so the centre's component at a lower level lies
 * inside that one, and the outer constants hold on it too. */
static void add_stage(certified_run *run, double *level, const region_findings *outer,
                      const basin *near_minimum, double height) {
    arb_mat_t centre;
    region_findings inner;
    region_witness witness = {0};
    arb_mat_init(centre, near_minimum->instance->nu, near_minimum->instance->nx);
    ball_matrix_set_doubles(centre, outer->centre);
    region_findings_init(&inner);
    region_prove(&inner, &witness, near_minimum, centre, enclosure_upper(&outer->minimum), height);
    if (inner.proved && inner.level < *level) {
        const certified_stage own = constants_of(&inner), last = run->stages[run->count - 1];
        const double room = room_below(inner.level, outer);
        run->stages[run->count++] =
            (certified_stage){.smoothness = fmin(own.smoothness, last.smoothness),
                              .variance = fmin(own.variance, last.variance),
                              .deviation = fmin(own.deviation, last.deviation),
                              .curvature = fmax(own.curvature, last.curvature),
                              .gap = room / 2,
                              .room = room};
        *level = inner.level;
    }
    region_witness_clear(&witness);
    region_findings_clear(&inner);
    arb_mat_clear(centre);
}

void stages_extend(certified_run *run, const region_findings *region, const basin *near_minimum,
                   double epsilon) {
    const double first = run->stages[0].room,
                 span = first / fmax(LAST_ROOM * epsilon, LEAST_MARGIN * fabs(region->level));
    if (!(span >= LEAST_RATIO && run->stages[0].gap < first))
        return;
    const int count = (int)fmin(ceil(log(span) / log(USUAL_RATIO)), MAX_STAGES - run->count);
    double level = region->level;
    for (int i = 1; i <= count && !budget_spent(near_minimum->limits); i++)
        add_stage(run, &level, region, near_minimum, first / pow(span, (double)i / count));
}
