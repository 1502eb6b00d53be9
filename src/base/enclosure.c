#include "src/base/enclosure.h"

#include <math.h>

void enclosure_init(enclosure *value) {
    arf_init(value->lower);
    arf_init(value->upper);
    enclosure_set_doubles(value, -INFINITY, INFINITY);
}

void enclosure_clear(enclosure *value) {
    arf_clear(value->lower);
    arf_clear(value->upper);
}

void enclosure_set(enclosure *target, const enclosure *source) {
    arf_set(target->lower, source->lower);
    arf_set(target->upper, source->upper);
}

void enclosure_set_ball(enclosure *target, const arb_t ball, slong prec) {
    if (arb_is_finite(ball))
        arb_get_interval_arf(target->lower, target->upper, ball, prec);
    else
        enclosure_set_doubles(target, -INFINITY, INFINITY);
}

void enclosure_set_doubles(enclosure *target, double lower, double upper) {
    arf_set_d(target->lower, isnan(lower) ? -INFINITY : lower);
    arf_set_d(target->upper, isnan(upper) ? INFINITY : upper);
}

void enclosure_get_ball(arb_t ball, const enclosure *source, slong prec) {
    if (enclosure_is_finite(source))
        arb_set_interval_arf(ball, source->lower, source->upper, prec);
    else
        arb_zero_pm_inf(ball);
}

void enclosure_intersect(enclosure *target, const enclosure *other) {
    arf_max(target->lower, target->lower, other->lower);
    arf_min(target->upper, target->upper, other->upper);
}

bool enclosure_is_finite(const enclosure *value) {
    return arf_is_finite(value->lower) && arf_is_finite(value->upper);
}

double enclosure_lower(const enclosure *value) {
    return arf_get_d(value->lower, ARF_RND_FLOOR);
}

double enclosure_upper(const enclosure *value) {
    return arf_get_d(value->upper, ARF_RND_CEIL);
}

verdict enclosure_at_most(const enclosure *left, const enclosure *right) {
    if (arf_is_finite(left->upper) && arf_cmp(left->upper, right->lower) <= 0)
        return VERDICT_PROVED;
    return arf_cmp(left->lower, right->upper) > 0 ? VERDICT_REFUTED : VERDICT_UNDECIDED;
}
