#include "verify/check/region/check.h"

#include "src/arith/ball_matrix.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "verify/check/proof/proof.h"
#include "verify/check/region/box.h"
#include "verify/check/system/ball_loop.h"

/* The extremes so far. Each starts empty, and each end only moves toward the extreme. */
typedef struct {
    interval extremes[REGION_EXTREME_COUNT];
    interval centre_cost;
    double centre_gradient;
    int cells, boxes;
    const budget *limits;
    drlqr_error error;
} tally;

bool region_locate(double *point, const region_witness *witness, const drlqr_instance *instance,
                   const arb_mat_t gain) {
    const int nx = instance->nx, d = instance_gain_size(instance);
    arb_mat_t map, offset;
    arb_mat_init(map, d, d);
    arb_mat_init(offset, d, 1);
    ball_matrix_set_doubles(offset, witness->centre);
    for (int i = 0; i < d; i++)
        arb_sub(arb_mat_entry(offset, i, 0), arb_mat_entry(gain, i / nx, i % nx),
                arb_mat_entry(offset, i, 0), FINE_PRECISION);
    const bool invertible = region_coordinates(map, instance, witness, 1);
    arb_mat_mul(offset, map, offset, FINE_PRECISION);
    const double doubt = split_balls(point, offset);
    arb_mat_clear(map);
    arb_mat_clear(offset);
    return invertible && doubt < GEOMETRY_SLACK / 16;
}

static bool check_layout(const region_witness *witness, const double *gain, int d,
                         drlqr_error *error) {
    bool covered = false;
    for (int i = 0; i < witness->patch_count; i++) {
        const patch_witness *patch = &witness->patches[i];
        if (!(patch->radius >= LEAST_RADIUS && patch->radius <= MOST_EXTENT &&
              norm_up(patch->centre, d) <= MOST_EXTENT))
            return fail(error, "patch %d is out of range", i);
        covered = covered || patch_distance(patch, gain, d) + GEOMETRY_SLACK / patch->radius < 1;
    }
    for (int i = 0; i < d; i++)
        if (witness->patches[0].centre[i] != 0)
            return fail(error, "the first patch is off the centre");
    return covered || fail(error, "the gain lies in no patch");
}

/* The Hessian at a gain of the region bounds the extremes from within. */
static void record_reached(tally *sum, const patch_box *box, const patch_view *view) {
    const metric *norm = &view->model->frame.distance;
    const double spread = view->model->error.bend;
    const interval stiff = rayleigh_quotient(box->hessian, spread, norm, view->region->stiff);
    const interval soft = rayleigh_quotient(box->hessian, spread, norm, view->region->soft);
    if (stiff.lower > sum->extremes[REGION_SMOOTHNESS].lower)
        sum->extremes[REGION_SMOOTHNESS].lower = stiff.lower;
    if (soft.upper < sum->extremes[REGION_CURVATURE].upper)
        sum->extremes[REGION_CURVATURE].upper = soft.upper;
}

static void keep(tally *sum, const patch_box *box, const patch_model *model) {
    const metric *norm = &model->frame.distance;
    const double spread = box_hessian_spread(box, model);
    double *most = &sum->extremes[REGION_SMOOTHNESS].upper;
    double *least = &sum->extremes[REGION_CURVATURE].lower;
    *most = eigenvalue_above(box->hessian, spread, norm, norm->n, *most);
    *least = eigenvalue_below(box->hessian, spread, norm, norm->n, *least);
}

/* Checks the subtree that starts at *marks, and moves past it. */
static bool check_box(tally *sum, const char **marks, const patch_box *box,
                      const patch_view *view) {
    const char mark = *(*marks)++;
    if (box_centre_is_inside(box, view))
        record_reached(sum, box, view);
    if (mark == BOX_SPLIT) {
        bool proved = box->depth < MAX_BOX_DEPTH && !budget_spent(sum->limits);
        for (int side = 0; proved && side < 2; side++) {
            patch_box half;
            box_init_half(&half, box, side, view->model);
            proved = check_box(sum, marks, &half, view);
            box_clear(&half);
        }
        return proved;
    }
    sum->boxes++;
    if (mark == BOX_KEPT && box_may_be_kept(box, view)) {
        keep(sum, box, view->model);
        return true;
    }
    return (mark == BOX_ELSEWHERE && box_is_elsewhere(box, view)) ||
           (mark == BOX_ABOVE && box_is_above(box, view));
}

static void add_noise(interval *extreme, interval patch, bool centre_inside) {
    extreme->upper = larger(extreme->upper, patch.upper);
    if (centre_inside)
        extreme->lower = larger(extreme->lower, patch.lower);
}

static bool check_cover(tally *sum, const region_witness *witness, int index,
                        const patch_model *model, const double *gain) {
    patch_box root;
    box_init_root(&root, model);
    const patch_view view = patch_view_of(witness, index, model, gain, &root);
    const char *marks = witness->patches[index].boxes;
    const bool covered = check_box(sum, &marks, &root, &view) && *marks == '\0';
    const interval cost = interval_about(model->cost[0], model->error.centre_value);
    add_noise(&sum->extremes[REGION_SIGMA2], model->variance, cost.upper <= witness->level);
    add_noise(&sum->extremes[REGION_G_BAR], model->deviation, cost.upper <= witness->level);
    if (index == 0) {
        sum->centre_cost = cost;
        sum->centre_gradient = patch_centre_gradient(model);
    }
    box_clear(&root);
    return covered || fail(&sum->error, "box %d is not what its mark says", sum->boxes);
}

static bool check_patches(tally *sum, const region_witness *witness, const drlqr_instance *instance,
                          const arb_mat_t gain, double gain_cost) {
    double point[MAX_GAIN_SIZE];
    if (region_obstacle(instance))
        return fail(&sum->error, "%s", region_obstacle(instance));
    /* Strictly below, so as to be below the level's decimal too. */
    if (!(gain_cost < witness->level || witness->level == INFINITY))
        return fail(&sum->error, "the gain's cost is not proved to be within the level");
    if (!region_locate(point, witness, instance, gain))
        return fail(&sum->error, "the coordinates of the gains are singular");
    bool proved = check_layout(witness, point, instance_gain_size(instance), &sum->error);
    for (int i = 0; proved && i < witness->patch_count; i++) {
        budget_progress(sum->limits, "Checking the region", (double)i / witness->patch_count);
        patch_model model;
        proved = patch_model_init(&model, instance, witness, &witness->patches[i], sum->limits,
                                  &sum->error) &&
                 check_cover(sum, witness, i, &model, point);
        sum->cells += witness->patches[i].cell_count;
        patch_model_clear(&model);
    }
    return proved && (sum->centre_cost.upper <= witness->level ||
                      fail(&sum->error, "the centre's cost is not proved to be within the level"));
}

void region_narrow_minimum(region_findings *findings, const enclosure *centre_cost) {
    enclosure minimum;
    enclosure_init(&minimum);
    enclosure_set_doubles(&minimum, below(enclosure_lower(centre_cost) - findings->drop),
                          enclosure_upper(centre_cost));
    enclosure_intersect(&findings->minimum, &minimum);
    enclosure_clear(&minimum);
}

void region_raise_minimum(region_findings *findings, double least) {
    if (findings->convex && least > enclosure_lower(&findings->minimum))
        arf_set_d(findings->minimum.lower, least);
}

/* A proof that is missing or misshapen leaves the minimum as wide as it was. */
static void check_centre(region_findings *findings, const region_witness *witness,
                         const drlqr_instance *instance, const budget *limits) {
    arb_mat_t centre;
    gain_findings found;
    arb_mat_init(centre, instance->nu, instance->nx);
    ball_matrix_set_doubles(centre, witness->centre);
    gain_findings_init(&found, instance);
    if (gain_proof_check(&found, witness->centre_proof, instance, centre, limits, NULL))
        region_narrow_minimum(findings, &found.cost);
    gain_findings_clear(&found);
    arb_mat_clear(centre);
}

/* By strong convexity the minimizer lies within |gradient| / mu of the centre, and its cost within
 * |gradient|^2 / (2 mu) below the centre's. */
static void enclose_minimizer(region_findings *findings, const tally *sum,
                              const region_witness *witness, const drlqr_instance *instance) {
    findings->convex = true;
    const double distance = inflate(sum->centre_gradient / sum->extremes[REGION_CURVATURE].lower);
    findings->drop = inflate(distance * sum->centre_gradient / 2);
    /* The centre is shown in decimals, which may be half a unit in the last place away. */
    findings->distance =
        inflate(distance + DBL_EPSILON * norm_up(witness->centre, instance_gain_size(instance)));
    enclosure_set_doubles(&findings->minimum, below(sum->centre_cost.lower - findings->drop),
                          sum->centre_cost.upper);
    if (cost_is_semidefinite(instance) && noise_is_semidefinite(instance))
        region_raise_minimum(findings, 0);
    check_centre(findings, witness, instance, sum->limits);
}

void region_check(region_findings *findings, const region_witness *witness,
                  const drlqr_instance *instance, const arb_mat_t gain, double gain_cost,
                  const budget *limits) {
    tally sum = {.extremes = {[REGION_SMOOTHNESS] = {-INFINITY, -INFINITY},
                              [REGION_CURVATURE] = {INFINITY, INFINITY}},
                 .limits = limits};
    findings->proved = check_patches(&sum, witness, instance, gain, gain_cost);
    if (!findings->proved) {
        findings->reason = string_copy(budget_spent(limits) ? "time ran out" : sum.error.message);
        return;
    }
    findings->level = witness->level;
    findings->centre = doubles_clone(witness->centre, instance_gain_size(instance));
    findings->ellipsoids = witness->patch_count;
    findings->cells = sum.cells;
    findings->boxes = sum.boxes;
    sum.extremes[REGION_SMOOTHNESS].lower =
        fmax(sum.extremes[REGION_SMOOTHNESS].lower, sum.extremes[REGION_CURVATURE].lower);
    for (int i = 0; i < REGION_EXTREME_COUNT; i++)
        enclosure_set_doubles(&findings->extremes[i], sum.extremes[i].lower, sum.extremes[i].upper);
    if (sum.extremes[REGION_CURVATURE].lower > 0 && isfinite(sum.centre_gradient))
        enclose_minimizer(findings, &sum, witness, instance);
}

/* The map to w, rounded, is stretched by more than the rounding can have shrunk it. */
static bool inscribe_ellipsoid(double *shape, const region_witness *witness,
                               const drlqr_instance *instance) {
    const int d = instance_gain_size(instance);
    const double stretch = 1 + 0x1p-20;
    arb_mat_t map, inverse;
    arb_t norm;
    arb_mat_init(map, d, d);
    arb_mat_init(inverse, d, d);
    arb_init(norm);
    bool inside = region_coordinates(map, instance, witness, witness->patches[0].radius);
    split_balls(shape, map);
    for (int i = 0; i < d * d; i++)
        shape[i] *= stretch;
    ball_matrix_set_doubles(inverse, shape);
    inside = inside && arb_mat_inv(inverse, inverse, FINE_PRECISION);
    arb_mat_mul(map, map, inverse, FINE_PRECISION);
    ball_matrix_spectral_norm(norm, map, FINE_PRECISION);
    inside = inside && interval_of_ball(norm).upper < 1;
    arb_mat_clear(map);
    arb_mat_clear(inverse);
    arb_clear(norm);
    return inside;
}

double *region_check_core(region_findings *findings, const region_witness *witness,
                          const drlqr_instance *instance, const budget *limits) {
    const int d = instance_gain_size(instance);
    if (witness->level == INFINITY && witness->patch_count == 1) {
        arb_mat_t centre;
        arb_mat_init(centre, instance->nu, instance->nx);
        ball_matrix_set_doubles(centre, witness->centre);
        region_check(findings, witness, instance, centre, INFINITY, limits);
        arb_mat_clear(centre);
    }
    double *shape = findings->convex ? doubles_new(d * d) : NULL;
    if (shape && inscribe_ellipsoid(shape, witness, instance))
        return shape;
    if (!findings->reason)
        findings->reason = string_copy("it is not one ellipsoid on which the cost is convex");
    free(shape);
    return NULL;
}
