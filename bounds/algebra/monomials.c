#include "bounds/algebra/monomials.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/base/precision.h"

enum { FRACTION_BITS = 12, HIGHEST_POWER_UNDER_EXP = 16 };

bool split_terms(signed_terms *terms, const scalar_field *field, scalar polynomial) {
    terms->positive_count = terms->negative_count = 0;
    if (polynomial == SCALAR_NONE)
        return false;
    const fmpz_mpoly_struct *source = field->values[polynomial]->top;
    for (slong i = 0; i < source->length; i++) {
        const bool positive = fmpz_sgn(source->coeffs + i) > 0;
        int *count = positive ? &terms->positive_count : &terms->negative_count;
        if (*count == MAX_MONOMIALS)
            return false;
        monomial *term = &(positive ? terms->positive : terms->negative)[(*count)++];
        term->coefficient = source->coeffs + i;
        fmpz_mpoly_get_term_exp_ui(term->exponents, source, i, field->ring);
        for (int v = 0; v < field->variable_count; v++)
            if (term->exponents[v] && field->variables[v].sign == SIGN_UNKNOWN)
                return false;
    }
    return true;
}

scalar signed_numerator(scalar_field *field, scalar a) {
    if (a == SCALAR_NONE)
        return SCALAR_NONE;
    const scalar top = scalar_polynomial(field, field->values[a]->top);
    const scalar bottom = scalar_polynomial(field, field->values[a]->bottom);
    if (scalar_prove_sign(field, bottom) != SIGN_UNKNOWN)
        return top;
    const bool negative = scalar_prove_sign(field, scalar_neg(field, bottom)) != SIGN_UNKNOWN;
    return negative ? scalar_neg(field, top) : SCALAR_NONE;
}

/* At least log2 |above / (count below)|, and exactly that for a power of two. */
static double bits_of_ratio(const fmpz_t above, const fmpz_t below, int count) {
    arb_t ratio;
    arf_t upper;
    arb_init(ratio);
    arf_init(upper);
    arb_fmpz_div_fmpz(ratio, above, below, DEFAULT_PRECISION);
    arb_div_si(ratio, ratio, count, DEFAULT_PRECISION);
    arb_abs(ratio, ratio);
    arb_log_base_ui(ratio, ratio, 2, DEFAULT_PRECISION);
    arb_get_ubound_arf(upper, ratio, DEFAULT_PRECISION);
    const double bits = arf_get_d(upper, ARF_RND_CEIL);
    arb_clear(ratio);
    arf_clear(upper);
    return ldexp(ceil(ldexp(bits, FRACTION_BITS)), -FRACTION_BITS);
}

/* `large` is at least the sum of the others, and so `count` times their geometric mean. Sums of
 * these short numbers are exact. */
static void compare(comparisons *known, const monomial *large, const monomial *others, int count) {
    if (known->count == MAX_COMPARISONS)
        return;
    comparison *entry = &known->items[known->count++];
    *entry = (comparison){0};
    for (const monomial *small = others; small < others + count; small++) {
        entry->bits += bits_of_ratio(large->coefficient, small->coefficient, count);
        for (int v = 0; v < FIELD_MAX_VARIABLES; v++)
            entry->exponents[v] += (double)large->exponents[v] - (double)small->exponents[v];
    }
}

/* Uses a >= b, if that sets one positive monomial against a sum. */
static void learn(comparisons *known, scalar_field *field, scalar a, scalar b) {
    signed_terms terms;
    if (!split_terms(&terms, field, signed_numerator(field, scalar_sub(field, a, b))) ||
        terms.positive_count != 1)
        return;
    for (int v = 0; v < field->variable_count; v++)
        if (terms.positive->exponents[v] && field->variables[v].sign != SIGN_POSITIVE)
            return;
    for (int i = 0; i < terms.negative_count; i++)
        compare(known, terms.positive, &terms.negative[i], 1);
    if (terms.negative_count > 1)
        compare(known, terms.positive, terms.negative, terms.negative_count);
}

static bool is_at_least(scalar_field *field, scalar a, scalar b) {
    return scalar_prove_sign(field, scalar_sub(field, a, b)) != SIGN_UNKNOWN;
}

static scalar raised(scalar_field *field, scalar base, int exponent) {
    return scalar_apply(field, EXPR_POW, base, scalar_integer(field, exponent));
}

bool is_root_of_sum(const scalar_field *field, const field_variable *variable) {
    return variable->kind == VARIABLE_ROOT && variable->sign == SIGN_POSITIVE &&
           field->values[variable->left]->top->length > 1;
}

/* Two such roots often differ only by a factor such as w. */
static void compare_roots(comparisons *known, scalar_field *field, const field_variable *first,
                          const field_variable *second) {
    for (int v = -1; v < field->variable_count; v++) {
        const scalar factor = v < 0 ? SCALAR_ONE : field->variables[v].self;
        if (is_at_least(field, scalar_mul(field, factor, first->left), second->left)) {
            learn(known, field, scalar_mul(field, factor, raised(field, first->self, 2)),
                  raised(field, second->self, 2));
            return;
        }
    }
}

/* exp x >= (e t/k)^k >= (5 t/(2 k))^k, if 0 <= t <= x. */
static void learn_powers(comparisons *known, scalar_field *field, scalar power, scalar x, scalar t,
                         int highest) {
    if (!is_at_least(field, x, t) || !is_at_least(field, t, SCALAR_ZERO))
        return;
    const scalar scaled = scalar_mul(field, t, scalar_integer(field, 5));
    for (int k = 2; k <= highest; k *= 2)
        learn(known, field, power,
              raised(field, scalar_div(field, scaled, scalar_integer(field, 2 * k)), k));
}

/* `power` is exp x. High powers are taken of each term of x, which keeps them short. */
static void learn_exponential(comparisons *known, scalar_field *field, scalar power, scalar x) {
    const fraction *exponent = field->values[x];
    const scalar bottom = scalar_polynomial(field, exponent->bottom);
    fmpz_mpoly_t part;
    fmpz_mpoly_init(part, field->ring);
    learn_powers(known, field, power, x, x, 2);
    for (slong i = 0; i < exponent->top->length; i++) {
        fmpz_mpoly_get_term(part, exponent->top, i, field->ring);
        learn_powers(known, field, power, x,
                     scalar_div(field, scalar_polynomial(field, part), bottom),
                     HIGHEST_POWER_UNDER_EXP);
    }
    fmpz_mpoly_clear(part, field->ring);
}

static void learn_function(comparisons *known, scalar_field *field, const field_variable *value) {
    const scalar half = scalar_div(field, SCALAR_ONE, scalar_integer(field, 2));
    if (value->kind == VARIABLE_ROOT || value->kind == VARIABLE_HIGHER_ROOT) {
        const scalar power = value->kind == VARIABLE_ROOT
                                 ? raised(field, value->self, 2)
                                 : scalar_apply(field, EXPR_POW, value->self, value->right);
        learn(known, field, power, value->left);
        learn(known, field, value->left, power);
    } else if (value->kind == VARIABLE_MAX) {
        learn(known, field, value->self, value->left);
        learn(known, field, value->self, value->right);
    } else if (value->kind == VARIABLE_MIN) {
        learn(known, field, value->left, value->self);
        learn(known, field, value->right, value->self);
    } else if (value->kind == VARIABLE_EXP) {
        learn_exponential(known, field, value->self, value->left);
        learn_exponential(known, field, scalar_div(field, SCALAR_ONE, value->self),
                          scalar_neg(field, value->left));
    } else if (value->kind == VARIABLE_LOG && is_at_least(field, value->self, half)) {
        learn(known, field, value->self, half);
    }
}

void gather_comparisons(comparisons *known, scalar_field *field) {
    const field_variable *const first = field->variables, *const end =
                                                              first + field->variable_count;
    const int mark = field->count;
    known->count = 0;
    for (const field_variable *variable = first; variable < end; variable++) {
        learn(known, field, variable->self, variable->range.lower);
        learn(known, field, variable->range.upper, variable->self);
        learn_function(known, field, variable);
        for (const field_variable *other = first; other < end; other++)
            if (other != variable && is_root_of_sum(field, variable) &&
                is_root_of_sum(field, other))
                compare_roots(known, field, variable, other);
    }
    field_release(field, mark);
}
