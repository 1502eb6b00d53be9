#include "verify/jobs/target.h"

#include "src/base/error.h"
#include "src/expr/expr.h"

enum { CONVERSION_BITS = 4 * DECIMAL_MAX_DIGITS };

void target_init(target *goal) {
    fmpq_init(goal->epsilon);
    fmpq_init(goal->delta);
    fmpq_set_si(goal->delta, 1, 20);
    goal->default_epsilon = true;
}

void target_clear(target *goal) {
    fmpq_clear(goal->epsilon);
    fmpq_clear(goal->delta);
}

void target_set(target *goal, const target *source) {
    fmpq_set(goal->epsilon, source->epsilon);
    fmpq_set(goal->delta, source->delta);
    goal->default_epsilon = source->default_epsilon;
}

static bool read_number(fmpq_t value, const char *name, const char *source, drlqr_error *error) {
    drlqr_error cause;
    return !source || expr_parse_decimal(value, source, &cause) ||
           fail(error, "%s must be a decimal number: %s", name, cause.message);
}

bool target_read(target *goal, const char *epsilon, const char *delta, drlqr_error *error) {
    if (!read_number(goal->epsilon, "epsilon", epsilon, error) ||
        !read_number(goal->delta, "delta", delta, error))
        return false;
    if (epsilon && !target_has_epsilon(goal))
        return fail(error, "epsilon must be positive, not %s", epsilon);
    if (delta && (fmpq_sgn(goal->delta) <= 0 || fmpq_cmp_ui(goal->delta, 1) >= 0))
        return fail(error, "delta is a probability and must lie in (0, 1), not %s", delta);
    goal->default_epsilon = !epsilon;
    return true;
}

bool target_has_epsilon(const target *goal) {
    return fmpq_sgn(goal->epsilon) > 0;
}

decimal target_decimal(const fmpq_t value) {
    arf_t near;
    arf_init(near);
    arf_set_fmpq(near, value, CONVERSION_BITS, ARF_RND_NEAR);
    const decimal result = decimal_of(near, DECIMAL_MAX_DIGITS, ROUND_NEAREST);
    arf_clear(near);
    return result;
}

double target_double(const fmpq_t value) {
    arf_t below;
    arf_init(below);
    arf_set_fmpq(below, value, CONVERSION_BITS, ARF_RND_FLOOR);
    const double result = arf_get_d(below, ARF_RND_FLOOR);
    arf_clear(below);
    return result;
}
