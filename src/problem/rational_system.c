#include "src/problem/rational_system.h"

#include "src/problem/domains/domains.h"

bool rational_system(fmpq_mat_t system, const drlqr_instance *instance, const double *point) {
    return domain_definition_of(instance)->system_rational(system, instance, point);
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
