#include "verify/global/search/start.h"

#include "src/base/memory.h"
#include "verify/global/search/planner.h"

/* Relative to the best cost: what the patches may lose, and how far the outside should clear it. */
static const double START_TOLERANCE = 1e-5, CLEARANCE = 1e-6;

/* The minorant is a round paraboloid. Moves the box to its vertex, and out to where it clears. */
static void fit_box(interval *box, const minorant *sum, double upper) {
    const double curvature = sum->convex[0].lower;
    const double rise = fmax(upper - minorant_beyond(sum, 0), 0) + CLEARANCE * fabs(upper);
    for (int i = 0; i < sum->gains; i++)
        box[i] = interval_about(interval_middle(box[i]) -
                                    interval_middle(sum->linear[i]) / (2 * curvature),
                                1.05 * sqrt(rise / curvature));
}

char *start_region(box_tree *tree, patch_atlas *atlas, double upper, const budget *limits) {
    const working_frame *frame = atlas->frame;
    interval *box = allocate(frame->gains, sizeof *box);
    for (int i = 0; i < frame->gains; i++)
        box[i] = interval_point(frame->working_seed->terms[i]);
#pragma omp parallel for schedule(dynamic) num_threads(limits->threads)
    for (int i = 0; i < atlas->root_count; i++)
        if (!budget_spent(limits))
            atlas_root(atlas, i);
    box_planner planner;
    planner_init(&planner, atlas, limits);
    text plan = {0};
    start_bounds bounds = {-INFINITY, -INFINITY};
    if (planner_plan_start(&plan, &planner, box, START_TOLERANCE * fabs(upper), upper)) {
        fit_box(box, &planner.prover.sum, upper);
        bounds = plan_start_bounds(&planner.prover, text_string(&plan), box);
    }
    const bool proved = bounds.outside > upper;
    if (proved)
        tree_init(tree, box, frame->gains, bounds);
    else
        text_clear(&plan);
    planner_clear(&planner);
    free(box);
    return proved ? text_take(&plan) : NULL;
}
