#include "verify/search/global/start.h"

#include "src/base/memory.h"
#include "verify/search/global/planner.h"

/* Relative to the best cost: what the pieces may lose, and how far the outside should clear it. */
static const double START_TOLERANCE = 1e-5, CLEARANCE = 1e-6;

/* The minorant is a paraboloid along the axes, since Sigma_w is diagonal in the frame. */
static double curvature(const minorant *sum, int index) {
    return sum->convex[index % sum->nx * (sum->nx + 1)].lower;
}

static interval vertex(const minorant *sum, int index) {
    return interval_scale(sum->linear[index], -0.5 / curvature(sum, index));
}

/* Moves the box towards the vertex, and widens it until the outside clears the best cost. */
static start_bounds fit_box(interval *box, box_prover *prover, const char *plan, double upper) {
    const minorant *sum = &prover->sum;
    for (int i = 0; i < sum->gains; i++)
        box[i] = interval_point(interval_middle(box[i]) + interval_middle(vertex(sum, i)));
    const double least = plan_start_bounds(prover, plan, box).everywhere;
    const double rise = fmax(upper - least, 0) + CLEARANCE * fabs(upper);
    for (int i = 0; i < sum->gains; i++)
        box[i] = interval_about(box[i].lower, 1.01 * (interval_magnitude(vertex(sum, i)) +
                                                      sqrt(rise / curvature(sum, i))));
    return plan_start_bounds(prover, plan, box);
}

char *start_region(box_tree *tree, piece_atlas *atlas, double upper, const budget *limits) {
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
    if (planner_plan_start(&plan, &planner, box, START_TOLERANCE * fabs(upper), upper))
        bounds = fit_box(box, &planner.prover, text_string(&plan), upper);
    const bool proved = bounds.outside > upper;
    if (proved)
        tree_init(tree, box, frame->gains, bounds);
    else
        text_clear(&plan);
    planner_clear(&planner);
    free(box);
    return proved ? text_take(&plan) : NULL;
}
