/* Stability at one point of Theta: in balls, then in fractions where the balls straddle the circle.
 */
#include "src/problem/domain.h"
#include "src/problem/rational_system.h"
#include "verify/check/system/ball_loop.h"

static verdict stability_in_balls(const drlqr_instance *instance, const double *point,
                                  const arb_mat_t gain, bool *inside, slong prec) {
    const slong nx = instance->nx, nu = instance->nu;
    arb_mat_t theta, initial, closed_loop;
    arb_mat_init(theta, nx, nx + nu);
    arb_mat_init(initial, nu, nx);
    arb_mat_init(closed_loop, nx, nx);
    if (!gain)
        instance_balls(initial, instance, instance->gain, prec);
    *inside = domain_system_ball(theta, instance, point, prec);
    ball_closed_loop(closed_loop, theta, gain ? gain : initial, prec);
    const verdict stable = *inside ? ball_stability(closed_loop, prec) : VERDICT_UNDECIDED;
    arb_mat_clear(theta);
    arb_mat_clear(initial);
    arb_mat_clear(closed_loop);
    return stable;
}

/* In continuous time, (A - B K) v = 0 makes v a fixed point of the discrete loop as well. */
static bool has_fixed_point(const fmpq_mat_t continuous_loop) {
    fmpq_t determinant;
    fmpq_init(determinant);
    fmpq_mat_det(determinant, continuous_loop);
    const bool singular = fmpq_is_zero(determinant);
    fmpq_clear(determinant);
    return singular;
}

static verdict stability_in_fractions(const drlqr_instance *instance, const double *point,
                                      const arb_mat_t gain) {
    const slong nx = instance->nx, order = nx + instance->nu;
    fmpq_mat_t square, theta, feedback, lower, closed_loop;
    fmpq_mat_init(square, order, order);
    fmpq_mat_init(feedback, order, nx); /* [I; -K] */
    fmpq_mat_init(closed_loop, nx, nx);
    fmpq_mat_window_init(theta, square, 0, 0, nx, order);
    fmpq_mat_window_init(lower, feedback, nx, 0, order, nx);
    fmpq_mat_one(feedback);
    verdict stable = VERDICT_UNDECIDED;
    if (rational_system(theta, instance, point) &&
        (gain ? ball_matrix_get_rationals(lower, gain)
              : instance_rationals(lower, instance, instance->gain))) {
        fmpq_mat_neg(lower, lower);
        fmpq_mat_mul(closed_loop, theta, feedback);
        if (instance->time != TIME_DISCRETE && has_fixed_point(closed_loop)) {
            stable = VERDICT_REFUTED;
        } else if (rational_discretize(square, instance)) {
            fmpq_mat_mul(closed_loop, theta, feedback);
            stable = rational_stability(closed_loop);
        }
    }
    fmpq_mat_window_clear(theta);
    fmpq_mat_window_clear(lower);
    fmpq_mat_clear(square);
    fmpq_mat_clear(feedback);
    fmpq_mat_clear(closed_loop);
    return stable;
}

verdict point_stability(const drlqr_instance *instance, const double *point, const arb_mat_t gain,
                        slong prec) {
    bool inside = false;
    verdict stable = stability_in_balls(instance, point, gain, &inside, prec);
    if (stable == VERDICT_UNDECIDED && inside)
        stable = stability_in_fractions(instance, point, gain);
    if (stable == VERDICT_UNDECIDED)
        stable = stability_in_balls(instance, point, gain, &inside, 4 * prec);
    return stable;
}
