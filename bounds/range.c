#include "bounds/range.h"

#include <math.h>

#include "src/base/memory.h"

static void set_unknown(enclosure *value) {
    enclosure_set_doubles(value, -INFINITY, INFINITY);
}

/* Moves `source` into `target` and clears it. An end lost to inf - inf becomes infinite. */
static void finish(enclosure *target, enclosure *source) {
    if (arf_is_nan(source->lower))
        arf_neg_inf(source->lower);
    if (arf_is_nan(source->upper))
        arf_pos_inf(source->upper);
    enclosure_set(target, source);
    enclosure_clear(source);
}

static void range_add(enclosure *result, const enclosure *left, const enclosure *right,
                      slong prec) {
    enclosure sum;
    enclosure_init(&sum);
    arf_add(sum.lower, left->lower, right->lower, prec, ARF_RND_FLOOR);
    arf_add(sum.upper, left->upper, right->upper, prec, ARF_RND_CEIL);
    finish(result, &sum);
}

void range_sub(enclosure *result, const enclosure *left, const enclosure *right, slong prec) {
    enclosure difference;
    enclosure_init(&difference);
    arf_sub(difference.lower, left->lower, right->upper, prec, ARF_RND_FLOOR);
    arf_sub(difference.upper, left->upper, right->lower, prec, ARF_RND_CEIL);
    finish(result, &difference);
}

static void multiply_ends(arf_t product, const arf_t a, const arf_t b, arf_rnd_t direction,
                          slong prec) {
    if (arf_is_zero(a) || arf_is_zero(b))
        arf_zero(product);
    else
        arf_mul(product, a, b, prec, direction);
}

void range_mul(enclosure *result, const enclosure *left, const enclosure *right, slong prec) {
    enclosure hull;
    arf_t corner;
    enclosure_init(&hull);
    arf_init(corner);
    arf_swap(hull.lower, hull.upper);
    for (int i = 0; i < 4; i++) {
        const arf_struct *a = i & 1 ? left->upper : left->lower;
        const arf_struct *b = i & 2 ? right->upper : right->lower;
        multiply_ends(corner, a, b, ARF_RND_FLOOR, prec);
        arf_min(hull.lower, hull.lower, corner);
        multiply_ends(corner, a, b, ARF_RND_CEIL, prec);
        arf_max(hull.upper, hull.upper, corner);
    }
    arf_clear(corner);
    finish(result, &hull);
}

static void invert_end(arf_t inverse, const arf_t end, arf_rnd_t direction, slong prec) {
    if (arf_is_zero(end))
        arf_pos_inf(inverse);
    else if (arf_is_inf(end))
        arf_zero(inverse);
    else
        arf_ui_div(inverse, 1, end, prec, direction);
}

void range_div(enclosure *result, const enclosure *left, const enclosure *right, slong prec) {
    enclosure inverse;
    enclosure_init(&inverse);
    if (arf_sgn(right->lower) >= 0 || arf_sgn(right->upper) < 0) {
        invert_end(inverse.lower, right->upper, ARF_RND_FLOOR, prec);
        invert_end(inverse.upper, right->lower, ARF_RND_CEIL, prec);
    }
    range_mul(result, left, &inverse, prec);
    enclosure_clear(&inverse);
}

void range_raise(enclosure *value, slong least) {
    if (arf_cmp_si(value->lower, least) < 0)
        arf_set_si(value->lower, least);
    if (arf_cmp_si(value->upper, least) < 0)
        arf_set_si(value->upper, least);
}

/* x^exponent, or log(shift + x) without an exponent: increasing wherever it is defined. */
typedef struct {
    const fmpq *exponent;
    int shift;
} rising;

static void rise_at_end(arf_t value, const arf_t end, rising map, bool upper, slong prec) {
    if (arf_is_pos_inf(end)) {
        arf_pos_inf(value);
    } else if (arf_cmp_si(end, -map.shift) > 0) {
        arb_t ball;
        arb_init(ball);
        arb_set_arf(ball, end);
        if (map.exponent)
            arb_pow_fmpq(ball, ball, map.exponent, prec);
        else
            (map.shift ? arb_log1p : arb_log)(ball, ball, prec);
        (upper ? arb_get_ubound_arf : arb_get_lbound_arf)(value, ball, prec);
        arb_clear(ball);
    } else {
        arf_set_d(value, map.exponent ? 0 : -INFINITY);
    }
}

static void range_rise(enclosure *result, const enclosure *argument, rising map, slong prec) {
    enclosure image;
    enclosure_init(&image);
    rise_at_end(image.lower, argument->lower, map, false, prec);
    rise_at_end(image.upper, argument->upper, map, true, prec);
    finish(result, &image);
}

static void range_pow(enclosure *result, const enclosure *base, const fmpq_t exponent, slong prec) {
    const bool whole = fmpz_is_one(fmpq_denref(exponent));
    if (fmpq_sgn(exponent) > 0 && (!whole || arf_sgn(base->lower) >= 0))
        range_rise(result, base, (rising){.exponent = exponent}, prec);
    else
        set_unknown(result);
}

static void range_sqrt(enclosure *result, const enclosure *radicand, slong prec) {
    fmpq_t half;
    fmpq_init(half);
    fmpq_set_si(half, 1, 2);
    range_pow(result, radicand, half, prec);
    fmpq_clear(half);
}

/* log(1 + x) is taken from x itself, which may be far below the working precision. */
static void range_log(enclosure *result, const expr_node *nodes, const enclosure *values,
                      expr_id argument, slong prec) {
    const expr_node *sum = &nodes[argument];
    if (sum->op == EXPR_ADD && nodes[sum->left].op == EXPR_NUMBER &&
        fmpq_is_one(nodes[sum->left].number))
        range_rise(result, &values[sum->right], (rising){.shift = 1}, prec);
    else
        range_rise(result, &values[argument], (rising){0}, prec);
}

static void evaluate_binary(enclosure *value, expr_op op, const enclosure *left,
                            const enclosure *right, slong prec) {
    if (op == EXPR_MIN || op == EXPR_MAX) {
        (op == EXPR_MIN ? arf_min : arf_max)(value->lower, left->lower, right->lower);
        (op == EXPR_MIN ? arf_min : arf_max)(value->upper, left->upper, right->upper);
    } else if (op == EXPR_ADD || op == EXPR_SUB) {
        (op == EXPR_ADD ? range_add : range_sub)(value, left, right, prec);
    } else if (op == EXPR_MUL || op == EXPR_DIV) {
        (op == EXPR_MUL ? range_mul : range_div)(value, left, right, prec);
    }
}

static void evaluate_node(enclosure *values, const expr_node *nodes, int index,
                          const enclosure *variables, slong prec) {
    const expr_node *node = &nodes[index];
    enclosure *value = &values[index];
    if (node->op == EXPR_NUMBER) {
        arf_set_fmpq(value->lower, node->number, prec, ARF_RND_FLOOR);
        arf_set_fmpq(value->upper, node->number, prec, ARF_RND_CEIL);
    } else if (node->op == EXPR_VARIABLE) {
        enclosure_set(value, &variables[node->variable]);
    } else if (node->op == EXPR_SQRT) {
        range_sqrt(value, &values[node->left], prec);
    } else if (node->op == EXPR_LOG) {
        range_log(value, nodes, values, node->left, prec);
    } else if (node->op == EXPR_POW && nodes[node->right].op == EXPR_NUMBER) {
        range_pow(value, &values[node->left], nodes[node->right].number, prec);
    } else if (node->right != EXPR_NONE) {
        evaluate_binary(value, node->op, &values[node->left], &values[node->right], prec);
    }
}

void range_evaluate(enclosure *value, const expr_pool *pool, expr_id root,
                    const enclosure *variables, slong prec) {
    expr_program program;
    expr_program_init(&program, pool, &root, 1);
    enclosure *values = allocate(program.node_count, sizeof *values);
    for (int i = 0; i < program.node_count; i++) {
        enclosure_init(&values[i]);
        evaluate_node(values, program.nodes, i, variables, prec);
    }
    enclosure_set(value, &values[program.roots[0]]);
    for (int i = 0; i < program.node_count; i++)
        enclosure_clear(&values[i]);
    free(values);
    expr_program_clear(&program);
}
