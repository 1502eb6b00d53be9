#include "verify/empirical/bounds/cell_deviation.h"

#include "src/arith/ball_matrix.h"
#include "src/problem/cell/moments.h"
#include "src/problem/cell/system.h"

enum { MOST_HALVINGS = 44 };

static cell halve_toward(cell box, const double *point) {
    for (int axis = 0; axis < box.dimension; axis++)
        box = cell_half(&box, axis, point[axis] > box.centre[axis]);
    return box;
}

/* `loop` was solved on all systems of the cell at once. */
static void raise_part(arb_t part, const ball_loop *loop, const arb_mat_t mean, const arb_t mass,
                       slong prec) {
    arb_mat_t deviation;
    arb_mat_init(deviation, arb_mat_nrows(mean), arb_mat_ncols(mean));
    arb_t least;
    arb_init(least);
    arf_t lower;
    arf_init(lower);
    arb_mat_sub(deviation, loop->gradient, mean, prec);
    for (slong i = 0; i < arb_mat_nrows(mean) * arb_mat_ncols(mean); i++) {
        arb_get_abs_lbound_arf(lower, deviation->entries + i, prec);
        arb_set_arf(deviation->entries + i, lower);
    }
    ball_matrix_dot(least, deviation, deviation, prec);
    arb_mul(least, least, mass, prec);
    arb_get_lbound_arf(lower, least, prec);
    if (arb_is_finite(least) && arf_cmp(lower, arb_midref(part)) > 0)
        arb_set_arf(part, lower);
    arf_clear(lower);
    arb_clear(least);
    arb_mat_clear(deviation);
}

bool variance_near_point(arb_t part, const drlqr_instance *instance, ball_loop *loop,
                         const arb_mat_t gain, const arb_mat_t mean, const double *point,
                         const budget *limits, slong prec) {
    if (instance->domain != DOMAIN_PARAMETERS || instance->parameter_count > CELL_MAX_DIMENSION)
        return false;
    taylor_basis basis;
    taylor_basis_init(&basis, instance->parameter_count, 1);
    taylor_model model;
    taylor_init(&model, &basis, instance->nx, instance->nx + instance->nu);
    arb_mat_t systems;
    arb_mat_init(systems, instance->nx, instance->nx + instance->nu);
    arb_ptr moments = _arb_vec_init(basis.count);
    arb_zero(part);
    cell box = cell_whole(instance->parameter_count);
    for (int halvings = 0; halvings < MOST_HALVINGS && !budget_spent(limits); halvings++) {
        box = halve_toward(box, point);
        if (!taylor_system(&model, NULL, instance, &box, prec))
            continue;
        taylor_range(systems, &model, prec);
        cell_moments(moments, &basis, instance, &box, prec);
        if (ball_loop_solve(loop, systems, gain, prec) == VERDICT_PROVED)
            raise_part(part, loop, mean, moments, prec);
    }
    _arb_vec_clear(moments, basis.count);
    arb_mat_clear(systems);
    taylor_clear(&model);
    taylor_basis_clear(&basis);
    return true;
}
