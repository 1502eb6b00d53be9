#include "src/problem/rational_system.h"

#include "src/problem/domain.h"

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

bool rational_system(fmpq_mat_t system, const drlqr_instance *instance, const double *point) {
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

bool rational_cayley(fmpq_mat_t matrix) {
    fmpq_mat_t divisor, dividend;
    fmpq_mat_init(divisor, matrix->r, matrix->r);
    fmpq_mat_init(dividend, matrix->r, matrix->r);
    fmpq_mat_one(divisor);
    fmpq_mat_add(dividend, divisor, matrix);
    fmpq_mat_sub(divisor, divisor, matrix);
    const bool regular = fmpq_mat_solve_fraction_free(matrix, divisor, dividend);
    fmpq_mat_clear(divisor);
    fmpq_mat_clear(dividend);
    return regular;
}

bool rational_discretize(fmpq_mat_t matrix, const drlqr_instance *instance) {
    if (instance->time == TIME_DISCRETE)
        return true;
    fmpq_t step;
    fmpq_init(step);
    const bool known = expr_rational(step, instance->pool, instance->dt, NULL);
    if (instance->time == TIME_TUSTIN)
        fmpq_div_2exp(step, step, 1);
    fmpq_mat_scalar_mul_fmpq(matrix, matrix, step);
    fmpq_clear(step);
    if (instance->time != TIME_EULER)
        return known && (instance->time == TIME_TUSTIN ? rational_cayley(matrix)
                                                       : nilpotent_exponential(matrix));
    for (slong i = 0; i < matrix->r; i++)
        fmpq_add_si(fmpq_mat_entry(matrix, i, i), fmpq_mat_entry(matrix, i, i), 1);
    return known;
}
