#include "verify/search/region/cover.h"

#include "src/base/memory.h"
#include "src/base/text.h"
#include "verify/check/region/box.h"

/* Work counts boxes times coefficients, for one patch and for all. */
static const double MOST_PATCH_WORK = 3e8, MOST_WORK = 2e9, BOX_OVERHEAD = 200;
/* A lone patch may come close to the limit of its expansion; it is cheaper to add than to strain
 * one of many. */
static const double LONE_LOOP_GAIN = 0.9, GROWN_LOOP_GAIN = 0.55;
/* A box this small on the boundary, this far from all other patches, starts a new one. */
static const double SEED_RADIUS = 0.13, SEED_DISTANCE = 0.8;

typedef struct {
    region_witness *witness;
    const basin *near_minimum;
    const cover_request *request;
    double work, work_limit;
    double slack; /* how far the bounds may lie from the extremes seen; 0 keeps any box */
    double smoothness, curvature; /* the extremes seen at centres of boxes */
    double centre_curvature;
    bool convex;
    cover_outcome outcome;
    text marks;
} cover_search;

/* Shrinks the patch until it works, if the search may grow. */
static cover_outcome add_patch(cover_search *search, const double *centre, double radius) {
    const int d = instance_gain_size(search->near_minimum->instance);
    const bool grow = search->request->grow;
    region_witness *witness = search->witness;
    if (witness->patch_count == MAX_PATCHES || !(norm_up(centre, d) <= MOST_EXTENT))
        return COVER_HOPELESS;
    patch_witness *patch = &witness->patches[witness->patch_count];
    *patch = (patch_witness){.centre = doubles_clone(centre, d), .radius = radius};
    patch_outcome outcome = PATCH_TOO_WIDE;
    while (patch->radius >= 16 * LEAST_RADIUS && patch->radius <= MOST_EXTENT) {
        outcome =
            propose_cells(patch, search->near_minimum, witness, search->request->cost_tolerance,
                          grow ? GROWN_LOOP_GAIN : LONE_LOOP_GAIN);
        if (outcome != PATCH_TOO_WIDE || !grow)
            break;
        patch->radius *= 0.85;
    }
    if (outcome != PATCH_PROPOSED) {
        patch_witness_clear(patch);
        return outcome == PATCH_TOO_WIDE ? COVER_TOO_WIDE : COVER_HOPELESS;
    }
    search->work += 100.0 * patch->cell_count * (monomial_count(d, patch->degree) + BOX_OVERHEAD);
    witness->patch_count++;
    return COVER_PROPOSED;
}

/* Splitting will never show such a box to be above the level. */
static bool centre_is_low(const patch_box *box, const patch_view *view) {
    return box->cost[0] - 2 * view->model->error.value <= view->region->level;
}

/* Whether the sublevel set leaves the patch at this box, with no other patch to take it over. */
static bool is_exit(const patch_box *box, const patch_view *view) {
    const int d = view->model->plan.basis.variables;
    if (box->radius > SEED_RADIUS || box_may_be_kept(box, view) || !centre_is_low(box, view))
        return false;
    double point[MAX_GAIN_SIZE];
    box_position(point, box, view);
    for (int i = 0; i < view->region->patch_count; i++)
        if (i != view->index && patch_distance(&view->region->patches[i], point, d) < SEED_DISTANCE)
            return false;
    return true;
}

static void observe(cover_search *search, const patch_box *box, const patch_model *model) {
    const metric *norm = &model->frame.distance;
    search->smoothness =
        eigenvalue_above(box->hessian, model->error.bend, norm, norm->n, search->smoothness);
    search->curvature =
        eigenvalue_below(box->hessian, model->error.bend, norm, norm->n, search->curvature);
    if (isnan(search->centre_curvature))
        search->centre_curvature = fabs(search->curvature);
}

static bool is_tight(const cover_search *search, const patch_box *box, const patch_model *model) {
    const metric *norm = &model->frame.distance;
    const double spread = box_hessian_spread(box, model);
    const double most = search->smoothness * search->slack;
    const double least = search->curvature > 1e-3 * search->centre_curvature
                             ? search->curvature / search->slack
                             : (search->curvature - 0.1 * search->centre_curvature) * search->slack;
    return eigenvalue_is_below(box->hessian, spread, norm, norm->n, most) &&
           eigenvalue_is_above(box->hessian, spread, norm, norm->n, least);
}

static char choose_mark(cover_search *search, const patch_box *box, const patch_view *view) {
    if (box_is_elsewhere(box, view))
        return BOX_ELSEWHERE;
    if (box_is_above(box, view))
        return BOX_ABOVE;
    const bool within = norm_up(box->centre, view->model->plan.basis.variables) < 1;
    if (box->depth == 0 || (centre_is_low(box, view) && (within || box->radius < SEED_RADIUS / 4)))
        observe(search, box, view->model);
    if (box_may_be_kept(box, view) && (search->slack == 0 || is_tight(search, box, view->model)))
        return BOX_KEPT;
    if (is_exit(box, view)) {
        double point[MAX_GAIN_SIZE];
        box_position(point, box, view);
        search->outcome =
            search->request->grow
                ? add_patch(search, point, 1.4 * view->region->patches[view->index].radius)
                : COVER_TOO_NARROW;
    }
    return BOX_SPLIT;
}

/* False when it ran out of work or depth, or set an outcome. */
static bool mark_boxes(cover_search *search, const patch_box *box, const patch_view *view) {
    const patch_model *model = view->model;
    const char mark = choose_mark(search, box, view);
    text_append(&search->marks, &mark, 1);
    search->work += model->plan.basis.start[model->plan.degree + 1] + BOX_OVERHEAD;
    if (mark == BOX_KEPT && !eigenvalue_is_above(box->hessian, box_hessian_spread(box, model), NULL,
                                                 model->plan.basis.variables, 0))
        search->convex = false;
    if (mark != BOX_SPLIT)
        return true;
    bool marked = search->outcome == COVER_PROPOSED && box->depth < MAX_BOX_DEPTH &&
                  search->work < search->work_limit && !budget_spent(search->near_minimum->limits);
    for (int side = 0; marked && side < 2; side++) {
        patch_box half;
        box_init_half(&half, box, side, model);
        marked = mark_boxes(search, &half, view);
        box_clear(&half);
    }
    return marked;
}

/* Tries for tight bounds first, and settles for looser ones where those cost too much. */
static void mark_patch(cover_search *search, int index, const patch_model *model) {
    static const double slacks[] = {1.3, 4, 0};
    const bool was_convex = search->convex;
    const bool divisible = model->plan.basis.variables <= MOST_BOX_DIMENSION;
    patch_box root;
    box_init_root(&root, model);
    const patch_view view =
        patch_view_of(search->witness, index, model, search->request->gain, &root);
    bool marked = false;
    for (int i = divisible ? search->request->loose : 2;
         !marked && search->outcome == COVER_PROPOSED && i < COUNT_OF(slacks); i++) {
        text_clear(&search->marks);
        search->slack = slacks[i];
        search->convex = was_convex;
        search->work_limit = search->work + MOST_PATCH_WORK;
        marked = (divisible || view.sealed) && mark_boxes(search, &root, &view);
    }
    search->witness->patches[index].boxes = text_take(&search->marks);
    if (!marked && search->outcome == COVER_PROPOSED)
        search->outcome = COVER_TOO_NARROW;
    box_clear(&root);
}

cover_outcome propose_cover(region_witness *witness, bool *convex, const basin *near_minimum,
                            const cover_request *request) {
    const double origin[MAX_GAIN_SIZE] = {0};
    cover_search search = {.witness = witness,
                           .near_minimum = near_minimum,
                           .request = request,
                           .smoothness = -INFINITY,
                           .curvature = INFINITY,
                           .centre_curvature = NAN,
                           .convex = true};
    while (witness->patch_count > 0)
        patch_witness_clear(&witness->patches[--witness->patch_count]);
    budget_progress(near_minimum->limits, "Covering the sublevel set", -1);
    search.outcome = add_patch(&search, origin, request->radius);
    for (int i = 0; search.outcome == COVER_PROPOSED && i < witness->patch_count; i++) {
        patch_model model;
        if (patch_model_init(&model, near_minimum->instance, witness, &witness->patches[i],
                             near_minimum->limits, NULL) &&
            search.work < MOST_WORK)
            mark_patch(&search, i, &model);
        else
            search.outcome = COVER_HOPELESS;
        patch_model_clear(&model);
        budget_progress(near_minimum->limits, "Covering the sublevel set",
                        (i + 1.0) / (witness->patch_count + 1));
    }
    *convex = search.convex;
    return search.outcome;
}
