#include "src/arith/interval.h"

double norm_up(const double *values, int count) {
    double squares = 0;
    for (int i = 0; i < count; i++)
        squares += values[i] * values[i];
    /* A term meets at most `count` roundings, and loses less than DBL_MIN if it underflows. */
    const double inflated = product_up(squares, 1 + (count + 1) * DBL_EPSILON);
    return above(sqrt(sum_up(inflated, count * DBL_MIN)));
}

interval interval_of_ball(const arb_t ball) {
    if (!arb_is_finite(ball))
        return interval_point(NAN);
    arf_t end;
    arf_init(end);
    arb_get_lbound_arf(end, ball, DBL_MANT_DIG);
    const double lower = arf_get_d(end, ARF_RND_FLOOR);
    arb_get_ubound_arf(end, ball, DBL_MANT_DIG);
    const double upper = arf_get_d(end, ARF_RND_CEIL);
    arf_clear(end);
    return interval_between(lower, upper);
}

void interval_get_ball(arb_t ball, interval x) {
    if (!interval_is_known(x)) {
        arb_indeterminate(ball);
        return;
    }
    arf_t lower, upper;
    arf_init(lower);
    arf_init(upper);
    arf_set_d(lower, x.lower);
    arf_set_d(upper, x.upper);
    arb_set_interval_arf(ball, lower, upper, 2 * DBL_MANT_DIG);
    arf_clear(lower);
    arf_clear(upper);
}
