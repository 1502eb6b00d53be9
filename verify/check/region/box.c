#include "verify/check/region/box.h"

#include "src/base/memory.h"

static int dimension_of(const patch_model *model) {
    return model->plan.basis.variables;
}

static void examine(patch_box *box, const patch_model *model) {
    const monomials *basis = &model->plan.basis;
    box->hessian = doubles_new(basis->variables * basis->variables);
    polynomial_hessian(box->hessian, box->cost, basis);
    box->rest = (majorant){0};
    double power = box->radius * box->radius;
    for (int j = 3; j <= model->plan.degree; j++) {
        /* Below the root, the higher forms are too small to be worth the sharper bound. */
        const double size = box->depth == 0 || j == 3 ? form_bound_sharp(box->cost, basis, j)
                                                      : form_bound(box->cost, basis, j);
        power = inflate(power * box->radius);
        majorant_add(&box->rest, power, majorant_term(size, j));
    }
    box->rest = majorant_inflate(box->rest);
}

void box_init_root(patch_box *box, const patch_model *model) {
    *box = (patch_box){.radius = 1};
    for (int i = 0; i < dimension_of(model); i++)
        box->half[i] = 1;
    box->cost = doubles_clone(model->cost, model->plan.basis.start[model->plan.degree + 1]);
    examine(box, model);
}

void box_init_half(patch_box *box, const patch_box *parent, int side, const patch_model *model) {
    const expansion_plan *plan = &model->plan;
    const int d = dimension_of(model), axis = parent->depth % d;
    *box = *parent;
    box->depth++;
    box->half[axis] /= 2;
    const double step = side ? box->half[axis] : -box->half[axis];
    box->centre[axis] += step;
    box->radius = norm_up(box->half, d);
    box->cost = doubles_new(plan->basis.start[plan->degree + 1]);
    polynomial_shift(box->cost, parent->cost, &plan->basis, plan->degree, axis, step);
    examine(box, model);
}

void box_clear(patch_box *box) {
    free(box->cost);
    free(box->hessian);
}

/* A lower bound on the cost, where the linear and quadratic terms lose at most `loss`. */
static double cost_below(const patch_box *box, const patch_model *model, double loss) {
    return below(box->cost[0] - inflate(loss + box->rest.value + model->error.value));
}

patch_view patch_view_of(const region_witness *region, int index, const patch_model *model,
                         const double *gain, const patch_box *root) {
    const int d = dimension_of(model);
    const double rise = eigenvalue_below(root->hessian, 0, NULL, d, INFINITY) / 2;
    const double boundary = below(cost_below(root, model, norm_up(root->cost + 1, d)) + rise);
    const bool sealed =
        region->patch_count == 1 && (region->level == INFINITY || boundary > region->level);
    return (patch_view){region, index, model, gain, sealed};
}

double patch_distance(const patch_witness *patch, const double *point, int d) {
    double squares = 0;
    for (int i = 0; i < d; i++)
        squares += (point[i] - patch->centre[i]) * (point[i] - patch->centre[i]);
    return sqrt(squares) / patch->radius;
}

void box_position(double *point, const patch_box *box, const patch_view *view) {
    const patch_witness *patch = &view->region->patches[view->index];
    for (int i = 0; i < dimension_of(view->model); i++)
        point[i] = patch->centre[i] + patch->radius * box->centre[i];
}

/* The least (side -1) or greatest (side 1) of |w| on the box. */
static double extent(const patch_box *box, int d, double side) {
    double squares = 0;
    for (int i = 0; i < d; i++) {
        const double reach = larger(fabs(box->centre[i]) + side * box->half[i], 0);
        squares += reach * reach;
    }
    return sqrt(squares);
}

/* The box's radius in z, with slack. */
static double reach_of(const patch_box *box, const patch_view *view) {
    return view->region->patches[view->index].radius * box->radius + GEOMETRY_SLACK;
}

bool box_is_elsewhere(const patch_box *box, const patch_view *view) {
    const int d = dimension_of(view->model);
    const double nearest = extent(box, d, -1) - GEOMETRY_SLACK;
    double point[MAX_GAIN_SIZE];
    box_position(point, box, view);
    bool elsewhere = nearest > 1;
    for (int i = 0; !elsewhere && i < view->region->patch_count; i++) {
        const patch_witness *other = &view->region->patches[i];
        elsewhere = i != view->index &&
                    patch_distance(other, point, d) + reach_of(box, view) / other->radius < nearest;
    }
    return elsewhere;
}

/* Separates the box from the segment by a plane. Any normal will do; the best points from the
 * segment's nearest point to the box. */
static bool misses_segment(const patch_box *box, const patch_view *view) {
    const int d = dimension_of(view->model);
    double point[MAX_GAIN_SIZE], normal[MAX_GAIN_SIZE], along = 0, length = DBL_MIN;
    box_position(point, box, view);
    for (int i = 0; i < d; i++) {
        along += point[i] * view->gain[i];
        length += view->gain[i] * view->gain[i];
    }
    const double share = smaller(larger(along / length, 0), 1);
    double box_height = 0, gain_height = 0;
    for (int i = 0; i < d; i++) {
        normal[i] = point[i] - share * view->gain[i];
        box_height += normal[i] * point[i];
        gain_height += normal[i] * view->gain[i];
    }
    return box_height - larger(gain_height, 0) > inflate(reach_of(box, view) * norm_up(normal, d));
}

bool box_is_above(const patch_box *box, const patch_view *view) {
    const int d = dimension_of(view->model);
    double loss = 0;
    for (int i = 0; i < d; i++)
        loss += fabs(box->cost[1 + i]) * box->half[i];
    if (!(cost_below(box, view->model, loss) > view->region->level))
        return false;
    loss -= eigenvalue_below(box->hessian, 0, NULL, d, 0) * box->radius * box->radius / 2;
    return cost_below(box, view->model, loss) > view->region->level && misses_segment(box, view);
}

bool box_may_be_kept(const patch_box *box, const patch_view *view) {
    return view->sealed || extent(box, dimension_of(view->model), 1) + GEOMETRY_SLACK < 1;
}

bool box_centre_is_inside(const patch_box *box, const patch_view *view) {
    return extent(box, dimension_of(view->model), 0) + GEOMETRY_SLACK < 1 &&
           sum_up(box->cost[0], view->model->error.value) <= view->region->level;
}

double box_hessian_spread(const patch_box *box, const patch_model *model) {
    return inflate(box->rest.bend / (box->radius * box->radius) + model->error.bend);
}
