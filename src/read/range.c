#include "src/read/range.h"

#include "src/base/memory.h"

enclosure *ranges_new(int count) {
    enclosure *ranges = allocate(count, sizeof *ranges);
    for (int i = 0; i < count; i++)
        enclosure_init(ranges + i);
    return ranges;
}

void ranges_free(enclosure *ranges, int count) {
    for (int i = 0; i < count; i++)
        enclosure_clear(ranges + i);
    free(ranges);
}

static bool contains_zero(const enclosure *range) {
    return arf_sgn(range->lower) <= 0 && arf_sgn(range->upper) >= 0;
}

/* Widens `range` to hold op(left, right). */
static void include(enclosure *range, expr_op op, const arf_t left, const arf_t right) {
    arb_t a, b;
    arb_init(a);
    arb_init(b);
    arb_set_arf(a, left);
    arb_set_arf(b, right);
    expr_apply_ball(a, op, a, b, RANGE_PRECISION);
    enclosure value;
    enclosure_init(&value);
    enclosure_set_ball(&value, a, RANGE_PRECISION);
    if (op == EXPR_EXP && arf_sgn(value.lower) < 0)
        arf_zero(value.lower);
    arf_min(range->lower, range->lower, value.lower);
    arf_max(range->upper, range->upper, value.upper);
    enclosure_clear(&value);
    arb_clear(a);
    arb_clear(b);
}

/* Whether sin or cos is proved to keep one sign on the range. */
static bool keeps_sign(expr_op op, const enclosure *angle) {
    arb_t ball;
    arb_init(ball);
    enclosure_get_ball(ball, angle, RANGE_PRECISION);
    expr_apply_ball(ball, op, ball, ball, RANGE_PRECISION);
    const bool nonzero = arb_is_nonzero(ball) && arb_is_finite(ball);
    arb_clear(ball);
    return nonzero;
}

static void wave_range(enclosure *range, expr_op op, const enclosure *angle) {
    arb_t ball;
    arb_init(ball);
    enclosure_get_ball(ball, angle, RANGE_PRECISION);
    expr_apply_ball(ball, op, ball, ball, RANGE_PRECISION);
    enclosure_set_ball(range, ball, RANGE_PRECISION);
    if (op != EXPR_TAN && arf_cmp_si(range->lower, -1) < 0)
        arf_set_si(range->lower, -1);
    if (op != EXPR_TAN && arf_cmp_si(range->upper, 1) > 0)
        arf_one(range->upper);
    arb_clear(ball);
}

/* Each operation is monotone in each operand, but for a turn or a pole at zero and the waves. */
static void operation_range(enclosure *range, expr_op op, const enclosure *left,
                            const enclosure *right) {
    if ((op == EXPR_SIN || op == EXPR_COS || op == EXPR_TAN) &&
        !keeps_sign(op == EXPR_COS ? EXPR_SIN : EXPR_COS, left)) {
        wave_range(range, op, left);
        return;
    }
    arf_neg_inf(range->lower);
    arf_pos_inf(range->upper);
    if (op == EXPR_DIV && contains_zero(right))
        return;
    arf_swap(range->lower, range->upper);
    arf_t zero;
    arf_init(zero);
    const bool whole = arf_is_int(right->lower) && arf_equal(right->lower, right->upper);
    const bool rooted = op == EXPR_SQRT || (op == EXPR_POW && !whole);
    const arf_struct *lowest = rooted && arf_sgn(left->lower) < 0 ? zero : left->lower;
    for (int end = 0; end < (op >= EXPR_NEG ? 1 : 2); end++) {
        const arf_struct *second = end ? right->upper : right->lower;
        include(range, op, lowest, second);
        include(range, op, left->upper, second);
        if (op == EXPR_POW && contains_zero(left))
            include(range, op, zero, second);
    }
    arf_clear(zero);
}

void program_ranges(enclosure *ranges, const expr_program *program, const enclosure *variables) {
    arb_t ball;
    arb_init(ball);
    for (int i = 0; i < program->node_count; i++) {
        const expr_node *node = &program->nodes[i];
        if (node->op == EXPR_VARIABLE) {
            enclosure_set(ranges + i, variables + node->variable);
        } else if (node->left != EXPR_NONE) {
            const bool square = node->op == EXPR_MUL && node->left == node->right;
            operation_range(ranges + i, node->op, ranges + node->left,
                            ranges + (node->right == EXPR_NONE ? node->left : node->right));
            if (square && arf_sgn(ranges[i].lower) < 0)
                arf_zero(ranges[i].lower);
        } else {
            if (node->op == EXPR_PI)
                arb_const_pi(ball, RANGE_PRECISION);
            else
                arb_set_fmpq(ball, node->number, RANGE_PRECISION);
            enclosure_set_ball(ranges + i, ball, RANGE_PRECISION);
        }
    }
    arb_clear(ball);
}
