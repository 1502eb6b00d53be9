#include "src/arith/taylor/range.h"

#include <math.h>

bool range_is_integer(slong *value, const enclosure *range) {
    if (!arf_equal(range->lower, range->upper) || !arf_is_int(range->lower) ||
        arf_cmpabs_2exp_si(range->lower, 30) > 0)
        return false;
    *value = arf_get_si(range->lower, ARF_RND_DOWN);
    return true;
}

static void ball_apply(arb_t value, expr_op op, const arb_t x, const arb_t y, slong prec) {
    static void (*const unary[])(arb_ptr, arb_srcptr, slong) = {
        [EXPR_NEG] = arb_neg_round, [EXPR_SIN] = arb_sin,  [EXPR_COS] = arb_cos,
        [EXPR_TAN] = arb_tan,       [EXPR_EXP] = arb_exp,  [EXPR_LOG] = arb_log,
        [EXPR_SQRT] = arb_sqrt,     [EXPR_TANH] = arb_tanh};
    static void (*const binary[])(arb_ptr, arb_srcptr, arb_srcptr, slong) = {
        [EXPR_ADD] = arb_add, [EXPR_SUB] = arb_sub, [EXPR_MUL] = arb_mul, [EXPR_DIV] = arb_div,
        [EXPR_POW] = arb_pow, [EXPR_MIN] = arb_min, [EXPR_MAX] = arb_max};
    if (op >= EXPR_NEG)
        unary[op](value, x, prec);
    else if (op == EXPR_POW && arb_is_zero(x) && arb_is_positive(y))
        arb_zero(value);
    else
        binary[op](value, x, y, prec);
}

/* The hull of the values at the corners, for an operation that is monotone in each operand. */
static void corner_hull(enclosure *result, expr_op op, const enclosure *left,
                        const enclosure *right, slong prec) {
    arb_t x, y, value;
    enclosure corner;
    arb_init(x);
    arb_init(y);
    arb_init(value);
    enclosure_init(&corner);
    enclosure_set_doubles(result, INFINITY, -INFINITY);
    for (int k = 0; k < (right ? 4 : 2); k++) {
        arb_set_arf(x, k & 1 ? left->upper : left->lower);
        if (right)
            arb_set_arf(y, k & 2 ? right->upper : right->lower);
        ball_apply(value, op, x, y, prec);
        enclosure_set_ball(&corner, value, prec);
        arf_min(result->lower, result->lower, corner.lower);
        arf_max(result->upper, result->upper, corner.upper);
    }
    arb_clear(x);
    arb_clear(y);
    arb_clear(value);
    enclosure_clear(&corner);
}

static bool contains_zero(const enclosure *range) {
    return arf_sgn(range->lower) <= 0 && arf_sgn(range->upper) >= 0;
}

static void periodic_range(enclosure *result, expr_op op, const enclosure *argument, slong prec) {
    /* Near zero sin and tan rise, and their values at the ends keep the argument's sign. */
    if (op != EXPR_COS && arf_cmp_si(argument->lower, -1) >= 0 &&
        arf_cmp_si(argument->upper, 1) <= 0) {
        corner_hull(result, op, argument, NULL, prec);
        return;
    }
    arb_t value;
    arb_init(value);
    enclosure_get_ball(value, argument, prec);
    ball_apply(value, op, value, NULL, prec);
    enclosure_set_ball(result, value, prec);
    if (op != EXPR_TAN) {
        enclosure unit;
        enclosure_init(&unit);
        enclosure_set_doubles(&unit, -1, 1);
        enclosure_intersect(result, &unit);
        enclosure_clear(&unit);
    }
    arb_clear(value);
}

/* A square root, or a power that is not an integer. */
static void root_range(enclosure *result, expr_op op, const enclosure *base,
                       const enclosure *exponent, slong prec) {
    const int sign = arf_sgn(base->lower);
    if (sign > 0 || (sign == 0 && (!exponent || arf_sgn(exponent->lower) > 0)))
        corner_hull(result, op, base, exponent, prec);
}

void range_apply(enclosure *result, expr_op op, const enclosure *left, const enclosure *right,
                 slong prec) {
    slong power = 0;
    enclosure_set_doubles(result, -INFINITY, INFINITY);
    if (!enclosure_is_finite(left) || (right && !enclosure_is_finite(right)))
        return;
    if (op == EXPR_SIN || op == EXPR_COS || op == EXPR_TAN) {
        periodic_range(result, op, left, prec);
    } else if (op == EXPR_POW && right && range_is_integer(&power, right)) {
        if (power >= 0 || !contains_zero(left))
            corner_hull(result, op, left, right, prec);
        if (power > 0 && power % 2 == 0 && contains_zero(left))
            arf_zero(result->lower);
    } else if (op == EXPR_POW || op == EXPR_SQRT) {
        root_range(result, op, left, right, prec);
    } else if (op != EXPR_DIV || (right && !contains_zero(right))) {
        corner_hull(result, op, left, right, prec);
    }
}
