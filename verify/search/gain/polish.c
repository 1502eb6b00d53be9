#include "verify/search/gain/polish.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/domain.h"
#include "verify/check/system/ball_loop.h"

enum { SETTLED_BITS = 72, MOST_STEPS = 12, MOST_STATES = 16 };
static const double NARROW = 1e-6;

static bool is_narrow(const drlqr_instance *instance, const dr_objective *rule) {
    const int size = instance_theta_size(instance);
    const double reach = NARROW * dense_frobenius(rule->thetas, size);
    for (ptrdiff_t k = size; k < (ptrdiff_t)rule->count * size; k++)
        if (!(fabs(rule->thetas[k] - rule->thetas[k % size]) <= reach))
            return false;
    return true;
}

/* On a narrow Theta the system at this point is the mean system, to second order. */
static void mean_point(double *point, const drlqr_instance *instance, const dr_objective *rule) {
    domain_centre(point, instance);
    if (rule->kind != RULE_GAUSS)
        return;
    doubles_zero(point, rule->dimension);
    for (ptrdiff_t i = 0; i < rule->count; i++)
        dense_add(point, rule->masses[i], rule->points + i * rule->dimension, rule->dimension);
}

/* The error is squared at each step, so after a step this small twice as many bits are right. */
static bool is_last_step(const arb_mat_t step, const arb_mat_t gain) {
    mag_t moved, size;
    mag_init(moved);
    mag_init(size);
    arb_mat_bound_frobenius_norm(moved, step);
    arb_mat_bound_frobenius_norm(size, gain);
    mag_mul_2exp_si(size, size, -SETTLED_BITS);
    const bool last = mag_cmp(moved, size) <= 0;
    mag_clear(moved);
    mag_clear(size);
    return last;
}

static bool converge(arb_mat_t gain, ball_loop *loop, const arb_mat_t theta) {
    arb_mat_t step;
    arb_mat_init(step, arb_mat_nrows(gain), arb_mat_ncols(gain));
    bool settled = false;
    for (int i = 0; i < MOST_STEPS && !settled; i++) {
        if (ball_loop_solve_cost(loop, theta, gain, HIGH_PRECISION) != VERDICT_PROVED ||
            !arb_mat_approx_solve(step, loop->curvature, loop->residual, HIGH_PRECISION))
            break;
        arb_mat_sub(gain, gain, step, HIGH_PRECISION);
        arb_mat_get_mid(gain, gain);
        settled = is_last_step(step, gain);
    }
    arb_mat_clear(step);
    return settled;
}

bool polish_gain(arb_mat_t gain, const drlqr_instance *instance, const dr_objective *rule) {
    if (instance->nx > MOST_STATES || !is_narrow(instance, rule))
        return false;
    double *centre = doubles_new(domain_dimension(instance));
    arb_mat_t theta, moved;
    ball_weights weights;
    ball_loop loop;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    arb_mat_init(moved, instance->nu, instance->nx);
    ball_weights_init(&weights, instance, HIGH_PRECISION);
    ball_loop_init(&loop, &weights);
    mean_point(centre, instance, rule);
    arb_mat_set(moved, gain);
    const bool settled = domain_system_ball(theta, instance, centre, HIGH_PRECISION) &&
                         converge(moved, &loop, theta);
    if (settled)
        arb_mat_set(gain, moved);
    ball_loop_clear(&loop);
    ball_weights_clear(&weights);
    arb_mat_clear(theta);
    arb_mat_clear(moved);
    free(centre);
    return settled;
}
