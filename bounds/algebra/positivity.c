/* The positivity prover. It removes the last variable of a polynomial and recurs on what is left:
 * a ranged variable is rewritten so that its range becomes t >= 0, and each coefficient in t must
 * be nonnegative; a square root is squared away; a minimum or maximum splits into cases. */
#include "bounds/algebra/scalar.h"

/* A polynomial in one variable, with coefficients in the earlier ones. */
typedef struct {
    scalar at[FIELD_MAX_DEGREE + 1];
    int degree;
} series;

static scalar_sign weaker(scalar_sign a, scalar_sign b) {
    return a < b ? a : b;
}

/* Nonnegative coefficients on nonnegative variables. */
static scalar_sign evident_sign(const scalar_field *field, const fmpz_mpoly_t p) {
    scalar_sign sum = SIGN_NONNEGATIVE;
    for (slong i = 0; i < p->length; i++) {
        ulong exponents[FIELD_MAX_VARIABLES];
        scalar_sign term = fmpz_sgn(p->coeffs + i) > 0 ? SIGN_POSITIVE : SIGN_UNKNOWN;
        fmpz_mpoly_get_term_exp_ui(exponents, p, i, field->ring);
        for (int v = 0; v < field->variable_count; v++)
            if (exponents[v])
                term = weaker(term, field->variables[v].sign);
        if (term == SIGN_UNKNOWN)
            return SIGN_UNKNOWN;
        sum = term > sum ? term : sum;
    }
    return sum;
}

static bool expand(series *out, scalar_field *field, scalar polynomial, slong variable) {
    const fmpz_mpoly_struct *source = field->values[polynomial]->top;
    const slong degree = fmpz_mpoly_degree_si(source, variable, field->ring);
    if (degree > FIELD_MAX_DEGREE)
        return false;
    out->degree = (int)degree;
    field->work_left -= (double)(source->length * degree) / 8;
    fmpz_mpoly_t part;
    fmpz_mpoly_init(part, field->ring);
    for (ulong k = 0; k <= (ulong)degree; k++) {
        fmpz_mpoly_get_coeff_vars_ui(part, source, &variable, &k, 1, field->ring);
        out->at[k] = part->length ? scalar_polynomial(field, part) : SCALAR_ZERO;
    }
    fmpz_mpoly_clear(part, field->ring);
    return true;
}

/* The sum of at[first + stride k] x^k. */
static scalar evaluate(scalar_field *field, const series *p, int first, int stride, scalar x) {
    scalar sum = SCALAR_ZERO;
    for (int k = p->degree; k >= first; k--)
        if ((k - first) % stride == 0)
            sum = scalar_add(field, scalar_mul(field, sum, x), p->at[k]);
    return sum;
}

scalar scalar_substitute(scalar_field *field, scalar polynomial, int variable, int first,
                         int stride, scalar x) {
    if (polynomial == SCALAR_NONE || field->values[polynomial]->top->length == 0)
        return polynomial;
    series p = {0};
    return expand(&p, field, polynomial, variable) ? evaluate(field, &p, first, stride, x)
                                                   : SCALAR_NONE;
}

/* p(x) becomes p(origin + step x). */
static void substitute(series *p, scalar_field *field, scalar origin, scalar step) {
    for (int i = 0; i < p->degree && origin != SCALAR_ZERO; i++)
        for (int k = p->degree - 1; k >= i; k--)
            p->at[k] = scalar_add(field, p->at[k], scalar_mul(field, origin, p->at[k + 1]));
    scalar power = SCALAR_ONE;
    for (int k = 1; k <= p->degree; k++) {
        power = scalar_mul(field, power, step);
        p->at[k] = scalar_mul(field, p->at[k], power);
    }
}

/* p(x) becomes (1 + t)^degree p(t / (1 + t)), which takes [0, 1] to [0, inf]. */
static void unfold_unit_interval(series *p, scalar_field *field) {
    for (int i = p->degree; i > 0; i--)
        for (int k = 1; k <= i; k++)
            p->at[k] = scalar_add(field, p->at[k], p->at[k - 1]);
}

/* a + b t + c t^2 >= 0 when a, c >= 0 and b^2 <= 4 a c. */
static bool neighbours_absorb(scalar_field *field, const scalar *three) {
    const scalar product = scalar_mul(field, three[0], three[2]);
    const scalar room = scalar_sub(field, scalar_mul(field, scalar_integer(field, 4), product),
                                   scalar_mul(field, three[1], three[1]));
    return scalar_prove_sign(field, room) != SIGN_UNKNOWN;
}

/* The sign for t from 0 to infinity, each end included as asked. */
static scalar_sign sign_on_ray(scalar_field *field, const series *p, bool at_zero,
                               bool at_infinity) {
    scalar_sign signs[FIELD_MAX_DEGREE + 1] = {SIGN_UNKNOWN};
    bool some_positive = false, absorbed = false;
    for (int k = 0; k <= p->degree; k++) {
        signs[k] = scalar_prove_sign(field, p->at[k]);
        some_positive |= signs[k] == SIGN_POSITIVE;
        /* No coefficient may be a neighbour twice. */
        if (signs[k] == SIGN_UNKNOWN && (k == 0 || k == p->degree || signs[k - 1] == SIGN_UNKNOWN ||
                                         (k > 1 && signs[k - 2] == SIGN_UNKNOWN)))
            return SIGN_UNKNOWN;
    }
    for (int k = 1; k < p->degree; k++) {
        absorbed |= signs[k] == SIGN_UNKNOWN;
        if (signs[k] == SIGN_UNKNOWN && !neighbours_absorb(field, &p->at[k - 1]))
            return SIGN_UNKNOWN;
    }
    const bool positive = some_positive && !absorbed && (!at_zero || signs[0] == SIGN_POSITIVE) &&
                          (!at_infinity || signs[p->degree] == SIGN_POSITIVE);
    return positive ? SIGN_POSITIVE : SIGN_NONNEGATIVE;
}

static scalar_sign sign_on_range(scalar_field *field, series p, scalar_range range) {
    if (range.lower == SCALAR_NONE && range.upper == SCALAR_NONE) {
        const scalar_range half = {SCALAR_ZERO, SCALAR_NONE, false, false};
        const scalar_sign right = sign_on_range(field, p, half);
        substitute(&p, field, SCALAR_ZERO, scalar_integer(field, -1));
        return right == SIGN_UNKNOWN ? right : weaker(right, sign_on_range(field, p, half));
    }
    if (range.lower == SCALAR_NONE) {
        substitute(&p, field, range.upper, scalar_integer(field, -1));
        return sign_on_ray(field, &p, !range.upper_open, false);
    }
    if (range.upper == SCALAR_NONE) {
        substitute(&p, field, range.lower, SCALAR_ONE);
        return sign_on_ray(field, &p, !range.lower_open, false);
    }
    substitute(&p, field, range.lower, scalar_sub(field, range.upper, range.lower));
    unfold_unit_interval(&p, field);
    return sign_on_ray(field, &p, !range.lower_open, !range.upper_open);
}

/* even + odd sqrt(radicand): both parts are nonnegative, or one is and outweighs the other. */
static scalar_sign sign_with_root(scalar_field *field, const series *p,
                                  const field_variable *root) {
    const scalar even = evaluate(field, p, 0, 2, root->left);
    const scalar odd = evaluate(field, p, 1, 2, root->left);
    const scalar_sign even_sign = scalar_prove_sign(field, even);
    if (odd == SCALAR_ZERO)
        return even_sign;
    const scalar_sign odd_sign = weaker(scalar_prove_sign(field, odd), root->sign);
    if (even_sign != SIGN_UNKNOWN && odd_sign != SIGN_UNKNOWN)
        return even_sign > odd_sign ? even_sign : odd_sign;
    if ((even_sign == SIGN_UNKNOWN && odd_sign == SIGN_UNKNOWN) || even == SCALAR_ZERO)
        return SIGN_UNKNOWN;
    const scalar excess = scalar_sub(field, scalar_mul(field, even, even),
                                     scalar_mul(field, scalar_mul(field, odd, odd), root->left));
    return scalar_prove_sign(field, even_sign != SIGN_UNKNOWN ? excess : scalar_neg(field, excess));
}

/* The sign with `operand` chosen. The choice implies that it lies to one side of `other`, which
 * is used where one of the two is a free variable and the other precedes it. */
static scalar_sign sign_in_case(scalar_field *field, const series *p, scalar operand, scalar other,
                                bool operand_less) {
    const scalar value = evaluate(field, p, 0, 1, operand);
    const scalar_sign sign = scalar_prove_sign(field, value);
    const int first = scalar_last_variable(field, operand),
              second = scalar_last_variable(field, other);
    if (sign != SIGN_UNKNOWN || first == second)
        return sign;
    field_variable *later = &field->variables[FLINT_MAX(first, second)];
    const bool operand_later = first > second;
    if (later->kind != VARIABLE_FREE ||
        !scalar_prove_zero(field, scalar_sub(field, later->self, operand_later ? operand : other)))
        return sign;
    const scalar_range whole = later->range;
    const bool capped = operand_later == operand_less;
    *(capped ? &later->range.upper : &later->range.lower) = operand_later ? other : operand;
    *(capped ? &later->range.upper_open : &later->range.lower_open) = false;
    const scalar_sign within = scalar_prove_sign(field, value);
    later->range = whole;
    return within;
}

/* A minimum or maximum equals one of its operands, and lies to one side of each. */
static scalar_sign sign_with_choice(scalar_field *field, const series *p,
                                    const field_variable *choice) {
    const bool least = choice->kind == VARIABLE_MIN;
    scalar_sign sign = sign_in_case(field, p, choice->left, choice->right, least);
    if (sign != SIGN_UNKNOWN)
        sign = weaker(sign, sign_in_case(field, p, choice->right, choice->left, least));
    for (int i = 0; i < 2 && sign == SIGN_UNKNOWN; i++) {
        scalar_range range = choice->range;
        *(least ? &range.upper : &range.lower) = i ? choice->right : choice->left;
        sign = sign_on_range(field, *p, range);
    }
    return sign;
}

static bool evidently(scalar_field *field, scalar polynomial, int direction) {
    const scalar oriented = direction > 0 ? polynomial : scalar_neg(field, polynomial);
    return evident_sign(field, field->values[oriented]->top) != SIGN_UNKNOWN;
}

/* Whether, for some m, the coefficients above m are evidently of sign `direction` and those below
 * of the opposite sign. Then p(x)/x^m moves in that direction for x > 0. */
static bool monotone(scalar_field *field, const series *p, int direction) {
    int high = p->degree, low = 0;
    while (high >= 0 && evidently(field, p->at[high], direction))
        high--;
    while (low < high && evidently(field, p->at[low], -direction))
        low++;
    return low >= high;
}

/* A shortcut that spares the expansion: one end of a positive range decides. */
static scalar deciding_end(scalar_field *field, const series *p, const field_variable *variable) {
    const scalar_range *range = &variable->range;
    if (variable->sign != SIGN_POSITIVE)
        return SCALAR_NONE;
    if (range->upper != SCALAR_NONE && !range->upper_open && monotone(field, p, -1))
        return range->upper;
    const bool rises = !range->lower_open && monotone(field, p, 1);
    return rises && scalar_prove_sign(field, range->lower) == SIGN_POSITIVE ? range->lower
                                                                            : SCALAR_NONE;
}

static scalar_sign polynomial_sign(scalar_field *field, const fmpz_mpoly_t source, bool negate) {
    const scalar given = scalar_polynomial(field, source);
    const scalar polynomial = negate ? scalar_neg(field, given) : given;
    const scalar_sign evident = evident_sign(field, field->values[polynomial]->top);
    if (evident != SIGN_UNKNOWN)
        return evident;
    const int last = scalar_last_variable(field, polynomial);
    series p;
    field->work_left -= (double)source->length;
    if (last < 0 || field->work_left < 0 || !expand(&p, field, polynomial, last))
        return SIGN_UNKNOWN;
    const field_variable *variable = &field->variables[last];
    if (variable->kind == VARIABLE_ROOT) {
        const scalar_sign sign = sign_with_root(field, &p, variable);
        if (sign != SIGN_UNKNOWN || variable->range.lower == SCALAR_NONE)
            return sign;
    }
    if (variable->kind == VARIABLE_MIN || variable->kind == VARIABLE_MAX)
        return sign_with_choice(field, &p, variable);
    const scalar end = deciding_end(field, &p, variable);
    return end != SCALAR_NONE ? scalar_prove_sign(field, evaluate(field, &p, 0, 1, end))
                              : sign_on_range(field, p, variable->range);
}

scalar_sign scalar_prove_sign(scalar_field *field, scalar a) {
    if (a == SCALAR_NONE)
        return SIGN_UNKNOWN;
    const int mark = field->count;
    const fraction *value = field->values[a];
    scalar_sign sign = SIGN_UNKNOWN;
    if (polynomial_sign(field, value->bottom, false) != SIGN_UNKNOWN)
        sign = polynomial_sign(field, value->top, false);
    else if (polynomial_sign(field, value->bottom, true) != SIGN_UNKNOWN)
        sign = polynomial_sign(field, value->top, true);
    field_release(field, mark);
    return sign;
}

bool scalar_prove_zero(scalar_field *field, scalar a) {
    if (a == SCALAR_NONE || field->values[a]->top->length == 0)
        return a != SCALAR_NONE;
    const int mark = field->count;
    const scalar top = scalar_polynomial(field, field->values[a]->top);
    const int last = scalar_last_variable(field, top);
    series p;
    bool zero = last >= 0 && expand(&p, field, top, last);
    if (zero && field->variables[last].kind == VARIABLE_ROOT) {
        for (int parity = 0; parity < 2 && zero; parity++)
            zero = scalar_prove_zero(field,
                                     evaluate(field, &p, parity, 2, field->variables[last].left));
    } else {
        for (int k = 0; zero && k <= p.degree; k++)
            zero = scalar_prove_zero(field, p.at[k]);
    }
    field_release(field, mark);
    return zero;
}
