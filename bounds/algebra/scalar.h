/* Exact scalars: quotients of integer polynomials in variables with known ranges, and the
 * positivity prover over them.
 *
 * A scalar is a handle into its field, and lives as long as that. Roots, minima, maxima, exp and
 * log become further variables. An operation that is not proved to be defined on the whole
 * domain, or that passes the work limit, returns SCALAR_NONE, as does any operation on that. */
#ifndef DRLQR_BOUNDS_ALGEBRA_SCALAR_H
#define DRLQR_BOUNDS_ALGEBRA_SCALAR_H

#include "src/expr/expr.h"

#include <flint/fmpz_mpoly.h>

typedef int scalar;
enum { SCALAR_NONE = -1, SCALAR_ZERO, SCALAR_ONE };
enum { FIELD_MAX_VARIABLES = 32, FIELD_MAX_DEGREE = 96 };

/* What is proved of a scalar on the whole domain. Each implies the one before. */
typedef enum { SIGN_UNKNOWN, SIGN_NONNEGATIVE, SIGN_POSITIVE } scalar_sign;

typedef struct {
    scalar lower, upper; /* SCALAR_NONE where there is none */
    bool lower_open, upper_open;
} scalar_range;

typedef enum {
    VARIABLE_FREE,
    VARIABLE_ROOT,
    VARIABLE_HIGHER_ROOT, /* of the order `right` */
    VARIABLE_LOG,
    VARIABLE_EXP,
    VARIABLE_PI,
    VARIABLE_MIN,
    VARIABLE_MAX
} variable_kind;

/* Operands and range mention earlier variables only. */
typedef struct {
    variable_kind kind;
    scalar self, left, right;
    scalar_range range;
    scalar_sign sign;
} field_variable;

typedef struct {
    fmpz_mpoly_t top, bottom; /* `bottom` vanishes nowhere on the domain */
} fraction;

typedef struct {
    fmpz_mpoly_ctx_t ring;
    fraction **values;
    int count, capacity;
    field_variable variables[FIELD_MAX_VARIABLES];
    int variable_count;
    double work_left;
    const char *obstacle; /* why an operation last returned SCALAR_NONE */
} scalar_field;

void field_init(scalar_field *field);
void field_clear(scalar_field *field);

/* Frees the scalars made since `field->count` was `mark`. */
void field_release(scalar_field *field, int mark);

/* Records the obstacle and returns SCALAR_NONE. */
scalar field_refuse(scalar_field *field, const char *obstacle);

scalar scalar_integer(scalar_field *field, slong value);
scalar scalar_rational(scalar_field *field, const fmpq_t value);
scalar scalar_polynomial(scalar_field *field, const fmpz_mpoly_t value);
scalar scalar_add(scalar_field *field, scalar a, scalar b);
scalar scalar_sub(scalar_field *field, scalar a, scalar b);
scalar scalar_neg(scalar_field *field, scalar a);
scalar scalar_mul(scalar_field *field, scalar a, scalar b);

/* The divisor must be proved positive or negative. */
scalar scalar_div(scalar_field *field, scalar a, scalar b);

/* The last variable that `a` mentions, or -1. */
int scalar_last_variable(const scalar_field *field, scalar a);

/* positivity.c. SIGN_UNKNOWN and false claim nothing. */
scalar_sign scalar_prove_sign(scalar_field *field, scalar a);
bool scalar_prove_zero(scalar_field *field, scalar a);

/* With c[k] the coefficient of that variable's k-th power, the sum of c[first + stride k] x^k. */
scalar scalar_substitute(scalar_field *field, scalar polynomial, int variable, int first,
                         int stride, scalar x);

/* means.c. Tries scalar_prove_sign, and then a slower test that copes with larger formulas. */
bool scalar_prove_nonnegative(scalar_field *field, scalar a);

/* functions.c */
scalar scalar_free_variable(scalar_field *field, scalar_range range);

/* Replaces the lower end of a free variable by a bound that the caller has proved. False unless it
 * mentions earlier variables only. */
bool scalar_narrow(scalar_field *field, scalar variable, scalar lower);

/* Any operation of an expression tree but the trigonometric ones. An exponent must be a
 * small fraction, and its base positive unless it is a multiple of 1/4. `b` is ignored by a unary
 * operation. */
scalar scalar_apply(scalar_field *field, expr_op op, scalar a, scalar b);

/* The tree, with `symbols[i]` for variable i. */
scalar scalar_from_tree(scalar_field *field, const expr_pool *pool, expr_id root,
                        const scalar *symbols, int symbol_count);

#endif
