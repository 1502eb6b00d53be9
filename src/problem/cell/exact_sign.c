#include "src/problem/cell/exact_sign.h"

#include "src/arith/taylor/range.h"
#include "src/base/memory.h"

/* A longer fraction gives way to the rounded interval. */
enum { MAX_BITS = 4096 };

typedef struct {
    fmpq_t lower, upper;
    bool known;
} fraction_range;

static slong range_bits(const fraction_range *range) {
    return (slong)FLINT_MAX(fmpq_height_bits(range->lower), fmpq_height_bits(range->upper));
}

static bool contains_zero(const fraction_range *range) {
    return fmpq_sgn(range->lower) <= 0 && fmpq_sgn(range->upper) >= 0;
}

static bool set_end(fmpq_t end, const arf_t value) {
    const bool modest =
        arf_is_zero(value) || (arf_is_finite(value) && arf_cmpabs_2exp_si(value, MAX_BITS) < 0 &&
                               arf_cmpabs_2exp_si(value, -MAX_BITS) > 0);
    if (modest)
        arf_get_fmpq(end, value);
    return modest;
}

static bool set_ends(fraction_range *result, const enclosure *rounded) {
    return set_end(result->lower, rounded->lower) && set_end(result->upper, rounded->upper);
}

/* Exact where the cell reaches a rational end of the parameter's range. */
static bool set_parameter(fraction_range *result, const drlqr_instance *instance, const cell *box,
                          int axis, const enclosure *rounded) {
    const parameter *law = &instance->parameters[axis];
    const bool first = box->centre[axis] - box->radius[axis] == 0;
    const bool last = box->centre[axis] + box->radius[axis] == 1;
    return ((first && expr_rational(result->lower, instance->pool, law->lower, NULL)) ||
            set_end(result->lower, rounded->lower)) &&
           ((last && expr_rational(result->upper, instance->pool, law->upper, NULL)) ||
            set_end(result->upper, rounded->upper));
}

/* For an operation that is monotone in each operand. */
static void corner_hull(fraction_range *result,
                        void (*operation)(fmpq *, const fmpq *, const fmpq *),
                        const fraction_range *left, const fraction_range *right) {
    fmpq_t value;
    fmpq_init(value);
    for (int k = 0; k < 4; k++) {
        operation(value, k & 1 ? left->upper : left->lower, k & 2 ? right->upper : right->lower);
        if (k == 0 || fmpq_cmp(value, result->lower) < 0)
            fmpq_set(result->lower, value);
        if (k == 0 || fmpq_cmp(value, result->upper) > 0)
            fmpq_set(result->upper, value);
    }
    fmpq_clear(value);
}

static bool set_power(fraction_range *result, const fraction_range *base,
                      const enclosure *exponent) {
    slong power = 0;
    if (!range_is_integer(&power, exponent) || power <= 0 || power > MAX_BITS / range_bits(base))
        return false;
    fmpq_pow_si(result->lower, base->lower, power);
    fmpq_pow_si(result->upper, base->upper, power);
    if (fmpq_cmp(result->lower, result->upper) > 0)
        fmpq_swap(result->lower, result->upper);
    if (power % 2 == 0 && contains_zero(base))
        fmpq_zero(result->lower);
    return true;
}

static bool set_operation(fraction_range *result, const expr_node *node,
                          const fraction_range *earlier, const enclosure *const *ranges) {
    static void (*const binary[])(fmpq *, const fmpq *, const fmpq *) = {
        [EXPR_ADD] = fmpq_add, [EXPR_SUB] = fmpq_sub, [EXPR_MUL] = fmpq_mul, [EXPR_DIV] = fmpq_div};
    const fraction_range *left = &earlier[node->left];
    if (!left->known)
        return false;
    if (node->op == EXPR_NEG) {
        fmpq_neg(result->lower, left->upper);
        fmpq_neg(result->upper, left->lower);
        return true;
    }
    if (node->op == EXPR_POW)
        return set_power(result, left, ranges[node->right]);
    if (node->op > EXPR_DIV || !earlier[node->right].known ||
        (node->op == EXPR_DIV && contains_zero(&earlier[node->right])))
        return false;
    corner_hull(result, binary[node->op], left, &earlier[node->right]);
    if (node->op == EXPR_MUL && node->left == node->right && contains_zero(left))
        fmpq_zero(result->lower);
    return true;
}

static void round_outward(enclosure *rounded, const fraction_range *range, slong prec) {
    if (range->known) {
        arf_set_fmpq(rounded->lower, range->lower, prec, ARF_RND_FLOOR);
        arf_set_fmpq(rounded->upper, range->upper, prec, ARF_RND_CEIL);
    }
}

/* Rounding keeps an end at 0 or 1, where functions like tanh and log are exact. */
static bool set_by_rounding(fraction_range *result, const expr_node *node,
                            const fraction_range *earlier, slong prec) {
    const bool binary = node->right != EXPR_NONE;
    enclosure left, right, value;
    enclosure_init(&left);
    enclosure_init(&right);
    enclosure_init(&value);
    round_outward(&left, &earlier[node->left], prec);
    if (binary)
        round_outward(&right, &earlier[node->right], prec);
    range_apply(&value, node->op, &left, binary ? &right : NULL, prec);
    const bool known = set_ends(result, &value);
    enclosure_clear(&left);
    enclosure_clear(&right);
    enclosure_clear(&value);
    return known;
}

static bool set_node(fraction_range *values, int index, const drlqr_instance *instance,
                     const cell *box, const enclosure *const *ranges, slong prec) {
    const expr_node *node = &instance->system.nodes[index];
    fraction_range *result = &values[index];
    if (node->op == EXPR_NUMBER) {
        fmpq_set(result->lower, node->number);
        fmpq_set(result->upper, node->number);
        return true;
    }
    if (node->op == EXPR_VARIABLE)
        return set_parameter(result, instance, box, node->variable, ranges[index]);
    return node->op != EXPR_PI && (set_operation(result, node, values, ranges) ||
                                   set_by_rounding(result, node, values, prec));
}

bool node_is_nonnegative(const drlqr_instance *instance, const cell *box, int node,
                         const enclosure *const *ranges, slong prec) {
    fraction_range *values = allocate(node + 1, sizeof *values);
    for (int i = 0; i <= node; i++) {
        fraction_range *value = &values[i];
        fmpq_init(value->lower);
        fmpq_init(value->upper);
        value->known =
            (set_node(values, i, instance, box, ranges, prec) && range_bits(value) <= MAX_BITS) ||
            set_ends(value, ranges[i]);
    }
    const bool nonnegative = values[node].known && fmpq_sgn(values[node].lower) >= 0;
    for (int i = 0; i <= node; i++) {
        fmpq_clear(values[i].lower);
        fmpq_clear(values[i].upper);
    }
    free(values);
    return nonnegative;
}
