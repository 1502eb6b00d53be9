/* Arithmetic on quotients of polynomials. */
#include "bounds/algebra/scalar.h"

#include "src/base/memory.h"

/* In products of terms. It counts work, not time, so a verdict is the same on every machine. */
static const double WORK_LIMIT = 4e6, WORK_PER_OPERATION = 25;

static scalar push(scalar_field *field) {
    if (field->count == field->capacity) {
        field->capacity = 2 * field->capacity + 64;
        field->values = reallocate(field->values, field->capacity, sizeof *field->values);
    }
    fraction *value = field->values[field->count] = allocate(1, sizeof *value);
    fmpz_mpoly_init(value->top, field->ring);
    fmpz_mpoly_init(value->bottom, field->ring);
    fmpz_mpoly_one(value->bottom, field->ring);
    return field->count++;
}

void field_init(scalar_field *field) {
    *field = (scalar_field){.work_left = WORK_LIMIT};
    fmpz_mpoly_ctx_init(field->ring, FIELD_MAX_VARIABLES, ORD_LEX);
    scalar_integer(field, 0);
    scalar_integer(field, 1);
}

void field_release(scalar_field *field, int mark) {
    while (field->count > mark) {
        fraction *value = field->values[--field->count];
        fmpz_mpoly_clear(value->top, field->ring);
        fmpz_mpoly_clear(value->bottom, field->ring);
        free(value);
    }
}

void field_clear(scalar_field *field) {
    field_release(field, 0);
    free(field->values);
    fmpz_mpoly_ctx_clear(field->ring);
}

scalar field_refuse(scalar_field *field, const char *obstacle) {
    field->obstacle = obstacle;
    return SCALAR_NONE;
}

scalar scalar_integer(scalar_field *field, slong value) {
    const scalar result = push(field);
    fmpz_mpoly_set_si(field->values[result]->top, value, field->ring);
    return result;
}

scalar scalar_rational(scalar_field *field, const fmpq_t value) {
    const scalar result = push(field);
    fmpz_mpoly_set_fmpz(field->values[result]->top, fmpq_numref(value), field->ring);
    fmpz_mpoly_set_fmpz(field->values[result]->bottom, fmpq_denref(value), field->ring);
    return result;
}

scalar scalar_polynomial(scalar_field *field, const fmpz_mpoly_t value) {
    const scalar result = push(field);
    fmpz_mpoly_set(field->values[result]->top, value, field->ring);
    return result;
}

static double size_of(const fraction *value) {
    const slong bits =
        FLINT_ABS(fmpz_mpoly_max_bits(value->top)) + FLINT_ABS(fmpz_mpoly_max_bits(value->bottom));
    return (double)(value->top->length + value->bottom->length) * (1 + (double)bits / 64);
}

/* Whether both operands exist and there is work left to combine them. */
static bool afford(scalar_field *field, scalar a, scalar b, bool product) {
    if (a == SCALAR_NONE || b == SCALAR_NONE)
        return false;
    const double left = size_of(field->values[a]), right = size_of(field->values[b]);
    field->work_left -= WORK_PER_OPERATION + (product ? left * right : left + right);
    if (field->work_left < 0)
        field_refuse(field, "the polynomials grow too large");
    return field->work_left >= 0;
}

/* Cancels common factors, which cannot vanish since they divide the denominator. */
static scalar reduced(scalar_field *field, scalar result) {
    fraction *value = field->values[result];
    if (fmpz_mpoly_is_zero(value->top, field->ring))
        return SCALAR_ZERO;
    if (fmpz_mpoly_total_degree_si(value->top, field->ring) > 4 * FIELD_MAX_DEGREE ||
        fmpz_mpoly_total_degree_si(value->bottom, field->ring) > 4 * FIELD_MAX_DEGREE)
        return field_refuse(field, "the degree is too high");
    if (fmpz_mpoly_is_one(value->bottom, field->ring))
        return result;
    fmpz_mpoly_t common;
    fmpz_mpoly_init(common, field->ring);
    if (fmpz_mpoly_gcd(common, value->top, value->bottom, field->ring) &&
        !fmpz_mpoly_is_one(common, field->ring)) {
        fmpz_mpoly_divides(value->top, value->top, common, field->ring);
        fmpz_mpoly_divides(value->bottom, value->bottom, common, field->ring);
    }
    fmpz_mpoly_clear(common, field->ring);
    return result;
}

scalar scalar_add(scalar_field *field, scalar a, scalar b) {
    if (a == SCALAR_ZERO || b == SCALAR_ZERO)
        return a == SCALAR_ZERO ? b : a;
    if (a == SCALAR_NONE || b == SCALAR_NONE)
        return SCALAR_NONE;
    const fraction *x = field->values[a], *y = field->values[b];
    const bool alike = fmpz_mpoly_equal(x->bottom, y->bottom, field->ring);
    if (!afford(field, a, b, !alike))
        return SCALAR_NONE;
    const scalar result = push(field);
    fraction *sum = field->values[result];
    if (alike) {
        fmpz_mpoly_add(sum->top, x->top, y->top, field->ring);
        fmpz_mpoly_set(sum->bottom, x->bottom, field->ring);
    } else {
        fmpz_mpoly_mul(sum->top, x->top, y->bottom, field->ring);
        fmpz_mpoly_mul(sum->bottom, y->top, x->bottom, field->ring);
        fmpz_mpoly_add(sum->top, sum->top, sum->bottom, field->ring);
        fmpz_mpoly_mul(sum->bottom, x->bottom, y->bottom, field->ring);
    }
    return reduced(field, result);
}

scalar scalar_neg(scalar_field *field, scalar a) {
    if (a == SCALAR_NONE || a == SCALAR_ZERO)
        return a;
    const scalar result = push(field);
    fmpz_mpoly_neg(field->values[result]->top, field->values[a]->top, field->ring);
    fmpz_mpoly_set(field->values[result]->bottom, field->values[a]->bottom, field->ring);
    return result;
}

scalar scalar_sub(scalar_field *field, scalar a, scalar b) {
    return scalar_add(field, a, scalar_neg(field, b));
}

static scalar multiply(scalar_field *field, scalar a, scalar b, bool invert) {
    if (!afford(field, a, b, true))
        return SCALAR_NONE;
    const scalar result = push(field);
    const fraction *x = field->values[a], *y = field->values[b];
    fraction *product = field->values[result];
    fmpz_mpoly_mul(product->top, x->top, invert ? y->bottom : y->top, field->ring);
    fmpz_mpoly_mul(product->bottom, x->bottom, invert ? y->top : y->bottom, field->ring);
    return reduced(field, result);
}

scalar scalar_mul(scalar_field *field, scalar a, scalar b) {
    if (a == SCALAR_ONE || b == SCALAR_ONE)
        return a == SCALAR_ONE ? b : a;
    return multiply(field, a, b, false);
}

scalar scalar_div(scalar_field *field, scalar a, scalar b) {
    if (a == SCALAR_NONE || b == SCALAR_NONE)
        return SCALAR_NONE;
    if (scalar_prove_sign(field, b) != SIGN_POSITIVE &&
        scalar_prove_sign(field, scalar_neg(field, b)) != SIGN_POSITIVE)
        return field_refuse(field, "a divisor is not proved to be nonzero");
    return multiply(field, a, b, true);
}

int scalar_last_variable(const scalar_field *field, scalar a) {
    slong top[FIELD_MAX_VARIABLES], bottom[FIELD_MAX_VARIABLES];
    fmpz_mpoly_degrees_si(top, field->values[a]->top, field->ring);
    fmpz_mpoly_degrees_si(bottom, field->values[a]->bottom, field->ring);
    int last = field->variable_count - 1;
    while (last >= 0 && top[last] <= 0 && bottom[last] <= 0)
        last--;
    return last;
}
