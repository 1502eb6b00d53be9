/* Building operations, with exact arithmetic and trivial identities folded. */
#include "src/expr/internal.h"

/* Longer numbers stay as trees. */
enum { FOLD_MAX_BITS = 1 << 14 };

static ulong rational_bits(const fmpq_t value) {
    return FLINT_MAX(fmpz_bits(fmpq_numref(value)), fmpz_bits(fmpq_denref(value)));
}

static bool rational_root(fmpq_t root, const fmpq_t value, slong degree) {
    if (fmpq_sgn(value) < 0)
        return false;
    fmpq_t candidate, power;
    fmpq_init(candidate);
    fmpq_init(power);
    fmpz_root(fmpq_numref(candidate), fmpq_numref(value), degree);
    fmpz_root(fmpq_denref(candidate), fmpq_denref(value), degree);
    fmpq_pow_si(power, candidate, degree);
    const bool exact = fmpq_equal(power, value);
    if (exact)
        fmpq_set(root, candidate);
    fmpq_clear(candidate);
    fmpq_clear(power);
    return exact;
}

static bool rational_power(fmpq_t value, const fmpq_t base, const fmpq_t exponent, ulong max_bits) {
    if (fmpz_bits(fmpq_numref(exponent)) > 24 || fmpz_bits(fmpq_denref(exponent)) > 10)
        return false;
    const slong power = fmpz_get_si(fmpq_numref(exponent));
    const slong degree = fmpz_get_si(fmpq_denref(exponent));
    if ((power < 0 && fmpq_is_zero(base)) ||
        (ulong)FLINT_ABS(power) * rational_bits(base) > max_bits * (ulong)degree)
        return false;
    if (degree > 1 && !rational_root(value, base, degree))
        return false;
    fmpq_pow_si(value, degree > 1 ? value : base, power);
    return true;
}

bool rational_apply(fmpq_t value, expr_op op, const fmpq_t left, const fmpq_t right,
                    ulong max_bits) {
    switch (op) {
    case EXPR_ADD:
        fmpq_add(value, left, right);
        break;
    case EXPR_SUB:
        fmpq_sub(value, left, right);
        break;
    case EXPR_MUL:
        fmpq_mul(value, left, right);
        break;
    case EXPR_DIV:
        if (fmpq_is_zero(right))
            return false;
        fmpq_div(value, left, right);
        break;
    case EXPR_POW:
        return rational_power(value, left, right, max_bits);
    case EXPR_MIN:
    case EXPR_MAX:
        fmpq_set(value, (fmpq_cmp(left, right) < 0) == (op == EXPR_MIN) ? left : right);
        return true;
    case EXPR_NEG:
        fmpq_neg(value, left);
        return true;
    case EXPR_SQRT:
        return rational_root(value, left, 2);
    default: /* a transcendental function is rational at one rational point */
        if (op == EXPR_LOG ? !fmpq_is_one(left) : !fmpq_is_zero(left))
            return false;
        fmpq_set_si(value, op == EXPR_COS || op == EXPR_EXP, 1);
        return true;
    }
    return rational_bits(value) <= max_bits;
}

static expr_id fold_numbers(expr_pool *pool, expr_op op, expr_id left, expr_id right) {
    const expr_node *a = expr_get(pool, left), *b = right == EXPR_NONE ? a : expr_get(pool, right);
    if (a->op != EXPR_NUMBER || b->op != EXPR_NUMBER)
        return EXPR_NONE;
    fmpq_t value;
    fmpq_init(value);
    const bool exact = rational_apply(value, op, a->number, b->number, FOLD_MAX_BITS);
    const expr_id folded = exact ? expr_number(pool, value) : EXPR_NONE;
    fmpq_clear(value);
    return folded;
}

/* Whether the tree is pi times a rational, written with products and quotients alone. */
static bool multiple_of_pi(fmpq_t factor, const expr_pool *pool, expr_id id) {
    fmpq_one(factor);
    for (int depth = 0; depth < 8; depth++) {
        const expr_node *node = expr_get(pool, id);
        if (node->op == EXPR_NEG) {
            fmpq_neg(factor, factor);
            id = node->left;
            continue;
        }
        if (node->op != EXPR_MUL && node->op != EXPR_DIV)
            return node->op == EXPR_PI;
        const bool leading = node->op == EXPR_MUL && expr_get(pool, node->left)->op == EXPR_NUMBER;
        const expr_node *scale = expr_get(pool, leading ? node->left : node->right);
        if (scale->op != EXPR_NUMBER ||
            !rational_apply(factor, node->op, factor, scale->number, FOLD_MAX_BITS))
            return false;
        id = leading ? node->right : node->left;
    }
    return false;
}

/* sin and cos where they are rational, so that an upright pendulum at pi is exactly at rest. */
static expr_id fold_angle(expr_pool *pool, expr_op op, expr_id angle) {
    enum { IRRATIONAL = 9 };
    static const int twice_sine[12] = {0, 1,  IRRATIONAL, 2,  IRRATIONAL, 1,
                                       0, -1, IRRATIONAL, -2, IRRATIONAL, -1};
    int twice = IRRATIONAL;
    fmpq_t sixths;
    fmpq_init(sixths);
    if (multiple_of_pi(sixths, pool, angle)) {
        fmpq_mul_si(sixths, sixths, 6);
        if (fmpz_is_one(fmpq_denref(sixths)))
            twice =
                twice_sine[(fmpz_fdiv_ui(fmpq_numref(sixths), 12) + (op == EXPR_COS) * 3U) % 12];
    }
    fmpq_set_si(sixths, twice, 2);
    const expr_id folded = twice == IRRATIONAL ? EXPR_NONE : expr_number(pool, sixths);
    fmpq_clear(sixths);
    return folded;
}

expr_id expr_unary(expr_pool *pool, expr_op op, expr_id operand) {
    if (op == EXPR_NEG && expr_get(pool, operand)->op == EXPR_NEG)
        return expr_get(pool, operand)->left;
    expr_id folded = fold_numbers(pool, op, operand, EXPR_NONE);
    if (folded == EXPR_NONE && (op == EXPR_SIN || op == EXPR_COS))
        folded = fold_angle(pool, op, operand);
    return folded != EXPR_NONE ? folded : pool_operation(pool, op, operand, EXPR_NONE);
}

static expr_id fold_product(expr_pool *pool, expr_id factor, expr_id other) {
    if (expr_is_integer(pool, factor, 0))
        return factor;
    if (expr_is_integer(pool, factor, 1))
        return other;
    return expr_is_integer(pool, factor, -1) ? expr_unary(pool, EXPR_NEG, other) : EXPR_NONE;
}

static expr_id fold_identity(expr_pool *pool, expr_op op, expr_id left, expr_id right) {
    const bool left_zero = expr_is_integer(pool, left, 0);
    const bool right_zero = expr_is_integer(pool, right, 0);
    const bool right_one = expr_is_integer(pool, right, 1);
    switch (op) {
    case EXPR_ADD:
        return right_zero ? left : left_zero ? right : EXPR_NONE;
    case EXPR_SUB:
        if (left == right)
            return expr_integer(pool, 0);
        return right_zero ? left : left_zero ? expr_unary(pool, EXPR_NEG, right) : EXPR_NONE;
    case EXPR_MUL: {
        const expr_id folded = fold_product(pool, left, right);
        return folded != EXPR_NONE ? folded : fold_product(pool, right, left);
    }
    case EXPR_DIV:
        if (!left_zero || right_zero)
            return right_one ? left : EXPR_NONE;
        pool_operation(pool, op, left, right); /* the divisor may still vanish */
        return left;
    case EXPR_POW:
        return right_zero ? expr_integer(pool, 1) : right_one ? left : EXPR_NONE;
    default:
        return left == right ? left : EXPR_NONE;
    }
}

expr_id expr_binary(expr_pool *pool, expr_op op, expr_id left, expr_id right) {
    expr_id folded = fold_numbers(pool, op, left, right);
    if (folded == EXPR_NONE)
        folded = fold_identity(pool, op, left, right);
    return folded != EXPR_NONE ? folded : pool_operation(pool, op, left, right);
}
