/* Stability at one point of Theta: in balls, then in fractions where the balls straddle the circle.
 */
#include "src/enclose/ball_loop.h"
#include "src/instance/domain.h"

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

static bool rational_variable(fmpq_t value, const drlqr_instance *instance, int index,
                              double coordinate) {
    arf_t dyadic;
    fmpq_t lower, width;
    arf_init(dyadic);
    fmpq_init(lower);
    fmpq_init(width);
    arf_set_d(dyadic, coordinate);
    arf_get_fmpq(value, dyadic);
    bool known = true;
    if (instance->domain == DOMAIN_PARAMETERS) {
        const parameter *range = &instance->parameters[index];
        known = expr_rational(lower, instance->pool, range->lower, NULL) &&
                expr_rational(width, instance->pool, range->upper, NULL);
        fmpq_sub(width, width, lower);
        fmpq_mul(value, value, width);
        fmpq_add(value, value, lower);
    }
    arf_clear(dyadic);
    fmpq_clear(lower);
    fmpq_clear(width);
    return known;
}

/* [A B] before discretization. */
static bool rational_system(fmpq_mat_t system, const drlqr_instance *instance,
                            const double *point) {
    const int size = instance_theta_size(instance), dimension = domain_dimension(instance);
    if (instance->domain == DOMAIN_SET)
        return instance_rationals(system, instance, instance->entries + (slong)point[0] * size);
    fmpq *variables = _fmpq_vec_init(dimension + 1);
    bool known = true;
    for (int i = 0; known && i < dimension; i++)
        known = rational_variable(variables + i, instance, i, point[i]);
    for (int k = 0; known && k < size; k++)
        known = expr_rational(fmpq_mat_entry(system, k / system->c, k % system->c), instance->pool,
                              instance->entries[k], variables);
    _fmpq_vec_clear(variables, dimension + 1);
    return known;
}

/* exp(M) in place, when M is nilpotent. */
static bool nilpotent_exponential(fmpq_mat_t matrix) {
    fmpq_mat_t term, next, sum;
    fmpz_t order;
    fmpq_mat_init(term, matrix->r, matrix->r);
    fmpq_mat_init(next, matrix->r, matrix->r);
    fmpq_mat_init(sum, matrix->r, matrix->r);
    fmpz_init(order);
    fmpq_mat_one(term);
    for (slong k = 1; k <= matrix->r; k++) {
        fmpq_mat_add(sum, sum, term);
        fmpq_mat_mul(next, term, matrix);
        fmpz_set_si(order, k);
        fmpq_mat_scalar_div_fmpz(term, next, order);
    }
    fmpq_mat_set(matrix, sum);
    const bool nilpotent = fmpq_mat_is_zero(term);
    fmpq_mat_clear(term);
    fmpq_mat_clear(next);
    fmpq_mat_clear(sum);
    fmpz_clear(order);
    return nilpotent;
}

/* Takes M = [A B; 0 0] to a matrix whose first rows are theta, when that is rational. */
static bool discretize(fmpq_mat_t matrix, const drlqr_instance *instance) {
    if (instance->time == TIME_DISCRETE)
        return true;
    fmpq_t step;
    fmpq_mat_t identity, divisor, dividend;
    fmpq_init(step);
    fmpq_mat_init(identity, matrix->r, matrix->r);
    fmpq_mat_init(divisor, matrix->r, matrix->r);
    fmpq_mat_init(dividend, matrix->r, matrix->r);
    bool known = expr_rational(step, instance->pool, instance->dt, NULL);
    if (instance->time == TIME_TUSTIN)
        fmpq_div_2exp(step, step, 1);
    fmpq_mat_scalar_mul_fmpq(matrix, matrix, step);
    fmpq_mat_one(identity);
    fmpq_mat_add(dividend, identity, matrix);
    fmpq_mat_sub(divisor, identity, matrix);
    if (instance->time == TIME_EULER)
        fmpq_mat_set(matrix, dividend);
    else if (instance->time == TIME_TUSTIN)
        known = known && fmpq_mat_solve_fraction_free(matrix, divisor, dividend);
    else
        known = known && nilpotent_exponential(matrix);
    fmpq_clear(step);
    fmpq_mat_clear(identity);
    fmpq_mat_clear(divisor);
    fmpq_mat_clear(dividend);
    return known;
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
        } else if (discretize(square, instance)) {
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
