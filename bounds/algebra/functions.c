/* Variables, and the functions that are represented by them. */
#include "bounds/algebra/scalar.h"

#include "src/base/memory.h"

enum { EXPONENT_BITS = 10, HIGHEST_ORDER = 100 };

static const scalar_range UNBOUNDED = {SCALAR_NONE, SCALAR_NONE, false, false};

static scalar new_variable(scalar_field *field, field_variable variable) {
    if (field->variable_count == FIELD_MAX_VARIABLES)
        return field_refuse(field, "there are too many symbols, roots, minima and logarithms");
    variable.self = scalar_integer(field, 0);
    fmpz_mpoly_gen(field->values[variable.self]->top, field->variable_count, field->ring);
    field->variables[field->variable_count++] = variable;
    return variable.self;
}

static scalar_sign sign_from_range(scalar_field *field, scalar_range range) {
    const scalar_sign sign = scalar_prove_sign(field, range.lower);
    return sign != SIGN_UNKNOWN && range.lower_open ? SIGN_POSITIVE : sign;
}

scalar scalar_free_variable(scalar_field *field, scalar_range range) {
    return new_variable(field,
                        (field_variable){.range = range, .sign = sign_from_range(field, range)});
}

bool scalar_narrow(scalar_field *field, scalar variable, scalar lower) {
    if (variable == SCALAR_NONE || lower == SCALAR_NONE)
        return false;
    const int index = scalar_last_variable(field, variable);
    if (index < 0 || field->variables[index].self != variable ||
        field->variables[index].kind != VARIABLE_FREE ||
        scalar_last_variable(field, lower) >= index)
        return false;
    field->variables[index].range.lower = lower;
    field->variables[index].range.lower_open = false;
    return true;
}

static bool same(scalar_field *field, scalar a, scalar b) {
    return a == b || scalar_prove_zero(field, scalar_sub(field, a, b));
}

/* Equal operands give the same variable. */
static scalar function_variable(scalar_field *field, field_variable wanted) {
    for (int i = 0; i < field->variable_count; i++) {
        const field_variable *known = &field->variables[i];
        if (known->kind == wanted.kind && same(field, known->left, wanted.left) &&
            same(field, known->right, wanted.right))
            return known->self;
    }
    return new_variable(field, wanted);
}

static scalar whole_power(scalar_field *field, scalar base, slong exponent) {
    scalar power = SCALAR_ONE;
    for (slong i = 0; i < FLINT_ABS(exponent); i++)
        power = scalar_mul(field, power, base);
    return exponent < 0 ? scalar_div(field, SCALAR_ONE, power) : power;
}

/* The root of an integer, to three decimals. Other roots get no range. */
static scalar_range root_range(scalar_field *field, scalar radicand) {
    const fraction *value = field->values[radicand];
    if (!fmpz_mpoly_is_fmpz(value->top, field->ring) ||
        !fmpz_mpoly_is_one(value->bottom, field->ring))
        return UNBOUNDED;
    fmpq_t thousandths;
    fmpq_init(thousandths);
    fmpz *whole = fmpq_numref(thousandths);
    fmpz_mpoly_get_fmpz(whole, value->top, field->ring);
    fmpz_mul_ui(whole, whole, 1000000);
    fmpz_sqrt(whole, whole);
    const scalar below = scalar_rational(field, thousandths), unit = scalar_integer(field, 1000);
    fmpq_clear(thousandths);
    return (scalar_range){.lower = scalar_div(field, below, unit),
                          .upper = scalar_div(field, scalar_add(field, below, SCALAR_ONE), unit)};
}

static scalar plain_root(scalar_field *field, scalar radicand) {
    const scalar_sign sign = scalar_prove_sign(field, radicand);
    if (sign == SIGN_UNKNOWN)
        return field_refuse(field, "a radicand is not proved to be nonnegative");
    if (same(field, radicand, SCALAR_ONE))
        return SCALAR_ONE;
    return function_variable(field, (field_variable){.kind = VARIABLE_ROOT,
                                                     .left = radicand,
                                                     .range = root_range(field, radicand),
                                                     .sign = sign});
}

/* Moves every factor `divisor`, which is positive, out of `rest` and its root into `root`. */
static scalar extract_factor(scalar_field *field, fmpz_mpoly_t rest, scalar divisor, scalar root) {
    fmpz_mpoly_t quotient;
    slong count = 0;
    fmpz_mpoly_init(quotient, field->ring);
    for (; fmpz_mpoly_divides(quotient, rest, field->values[divisor]->top, field->ring); count++)
        fmpz_mpoly_swap(rest, quotient, field->ring);
    fmpz_mpoly_clear(quotient, field->ring);
    root = scalar_mul(field, root, whole_power(field, divisor, count / 2));
    return count % 2 ? scalar_mul(field, root, plain_root(field, divisor)) : root;
}

/* Positive variables and small primes get roots of their own, so that sqrt(2 J / w) and
 * sqrt(J w) are related. */
static scalar polynomial_root(scalar_field *field, const fmpz_mpoly_t radicand) {
    static const slong primes[] = {2, 3, 5, 7};
    if (radicand->length == 0)
        return SCALAR_ZERO;
    fmpz_mpoly_t rest;
    fmpz_mpoly_init(rest, field->ring);
    fmpz_mpoly_set(rest, radicand, field->ring);
    scalar root = SCALAR_ONE;
    for (int i = 0; i < COUNT_OF(primes); i++)
        root = extract_factor(field, rest, scalar_integer(field, primes[i]), root);
    for (int i = field->variable_count - 1; i >= 0; i--)
        if (field->variables[i].sign == SIGN_POSITIVE)
            root = extract_factor(field, rest, field->variables[i].self, root);
    root = scalar_mul(field, root, plain_root(field, scalar_polynomial(field, rest)));
    fmpz_mpoly_clear(rest, field->ring);
    return root;
}

static scalar square_root(scalar_field *field, scalar a) {
    const fraction *value = field->values[a];
    if (scalar_prove_sign(field, scalar_polynomial(field, value->bottom)) == SIGN_UNKNOWN)
        return plain_root(field, a);
    const scalar top = polynomial_root(field, value->top);
    return scalar_div(field, top, polynomial_root(field, value->bottom));
}

static scalar higher_root(scalar_field *field, scalar radicand, slong order) {
    if (scalar_prove_sign(field, radicand) != SIGN_POSITIVE)
        return field_refuse(field, "the base of a fractional power is not proved to be positive");
    const scalar_range positive = {SCALAR_ZERO, SCALAR_NONE, true, false};
    return function_variable(field, (field_variable){.kind = VARIABLE_HIGHER_ROOT,
                                                     .left = radicand,
                                                     .right = scalar_integer(field, order),
                                                     .range = positive,
                                                     .sign = SIGN_POSITIVE});
}

static bool read_small(slong *value, const scalar_field *field, const fmpz_mpoly_t polynomial) {
    const bool small = fmpz_mpoly_is_fmpz(polynomial, field->ring) &&
                       FLINT_ABS(fmpz_mpoly_max_bits(polynomial)) <= EXPONENT_BITS;
    *value = small && polynomial->length ? fmpz_get_si(polynomial->coeffs) : 0;
    return small;
}

static scalar power(scalar_field *field, scalar base, scalar exponent) {
    slong count, order;
    if (!read_small(&count, field, field->values[exponent]->top) ||
        !read_small(&order, field, field->values[exponent]->bottom) || order == 0 ||
        FLINT_ABS(order) > HIGHEST_ORDER)
        return field_refuse(field, "an exponent is not a small fraction");
    count = order < 0 ? -count : count;
    order = FLINT_ABS(order);
    if (4 % order != 0)
        return scalar_mul(field, whole_power(field, base, count / order),
                          whole_power(field, higher_root(field, base, order), count % order));
    for (; order > 1; order /= 2)
        base = scalar_apply(field, EXPR_SQRT, base, SCALAR_ZERO);
    return whole_power(field, base, count);
}

/* 1 - 1/x <= log x <= x - 1, and log is increasing. */
static scalar logarithm(scalar_field *field, scalar a) {
    if (scalar_prove_sign(field, a) != SIGN_POSITIVE)
        return field_refuse(field, "the argument of a logarithm is not proved to be positive");
    scalar_range range = {.lower = scalar_sub(field, SCALAR_ONE, scalar_div(field, SCALAR_ONE, a)),
                          .upper = scalar_sub(field, a, SCALAR_ONE)};
    for (int i = 0; i < field->variable_count; i++) {
        const field_variable *known = &field->variables[i];
        if (known->kind == VARIABLE_LOG &&
            scalar_prove_sign(field, scalar_sub(field, a, known->left)) != SIGN_UNKNOWN)
            range = (scalar_range){.lower = known->self, .upper = SCALAR_NONE};
    }
    return function_variable(field, (field_variable){.kind = VARIABLE_LOG,
                                                     .left = a,
                                                     .range = range,
                                                     .sign = sign_from_range(field, range)});
}

/* exp x >= 1 + x, and is positive. */
static scalar exponential(scalar_field *field, scalar a) {
    const scalar_range range = {.lower = scalar_add(field, SCALAR_ONE, a), .upper = SCALAR_NONE};
    return function_variable(
        field,
        (field_variable){.kind = VARIABLE_EXP, .left = a, .range = range, .sign = SIGN_POSITIVE});
}

static scalar choice(scalar_field *field, variable_kind kind, scalar a, scalar b) {
    if (scalar_prove_sign(field, scalar_sub(field, b, a)) != SIGN_UNKNOWN)
        return kind == VARIABLE_MIN ? a : b;
    if (scalar_prove_sign(field, scalar_sub(field, a, b)) != SIGN_UNKNOWN)
        return kind == VARIABLE_MIN ? b : a;
    const scalar_sign left = scalar_prove_sign(field, a), right = scalar_prove_sign(field, b);
    field_variable variable = {.kind = kind, .left = a, .right = b, .range = UNBOUNDED};
    variable.sign = (left < right) == (kind == VARIABLE_MIN) ? left : right;
    if (kind == VARIABLE_MIN && variable.sign != SIGN_UNKNOWN) {
        variable.range.lower = SCALAR_ZERO;
        variable.range.lower_open = variable.sign == SIGN_POSITIVE;
    }
    return function_variable(field, variable);
}

scalar scalar_apply(scalar_field *field, expr_op op, scalar a, scalar b) {
    if (a == SCALAR_NONE || b == SCALAR_NONE)
        return SCALAR_NONE;
    switch (op) {
    case EXPR_ADD:
        return scalar_add(field, a, b);
    case EXPR_SUB:
        return scalar_sub(field, a, b);
    case EXPR_MUL:
        return scalar_mul(field, a, b);
    case EXPR_DIV:
        return scalar_div(field, a, b);
    case EXPR_POW:
        return power(field, a, b);
    case EXPR_MIN:
    case EXPR_MAX:
        return choice(field, op == EXPR_MIN ? VARIABLE_MIN : VARIABLE_MAX, a, b);
    case EXPR_NEG:
        return scalar_neg(field, a);
    case EXPR_SQRT:
        return square_root(field, a);
    case EXPR_LOG:
        return logarithm(field, a);
    case EXPR_EXP:
        return exponential(field, a);
    default:
        return field_refuse(field, "the prover does not handle trigonometric functions");
    }
}

/* 333/106 < pi < 355/113 */
static scalar pi_variable(scalar_field *field) {
    const scalar lower = scalar_div(field, scalar_integer(field, 333), scalar_integer(field, 106));
    const scalar upper = scalar_div(field, scalar_integer(field, 355), scalar_integer(field, 113));
    return function_variable(field, (field_variable){.kind = VARIABLE_PI,
                                                     .range = {.lower = lower, .upper = upper},
                                                     .sign = SIGN_POSITIVE});
}

scalar scalar_from_tree(scalar_field *field, const expr_pool *pool, expr_id root,
                        const scalar *symbols, int symbol_count) {
    expr_program program;
    expr_program_init(&program, pool, &root, 1);
    scalar *values = allocate(program.node_count, sizeof *values);
    for (int i = 0; i < program.node_count; i++) {
        const expr_node *node = &program.nodes[i];
        if (node->op == EXPR_NUMBER)
            values[i] = scalar_rational(field, node->number);
        else if (node->op == EXPR_PI)
            values[i] = pi_variable(field);
        else if (node->op != EXPR_VARIABLE)
            values[i] = scalar_apply(field, node->op, values[node->left],
                                     node->right == EXPR_NONE ? SCALAR_ZERO : values[node->right]);
        else if (node->variable < symbol_count && symbols[node->variable] != SCALAR_NONE)
            values[i] = symbols[node->variable];
        else
            values[i] = field_refuse(field, "the formula has a symbol that the derivation lacks");
    }
    const scalar result = values[program.roots[0]];
    free(values);
    expr_program_clear(&program);
    return result;
}
