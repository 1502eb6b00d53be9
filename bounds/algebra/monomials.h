/* Polynomials as lists of monomials, and the inequalities between two monomials that the variables
 * of a field imply. */
#ifndef DRLQR_BOUNDS_ALGEBRA_MONOMIALS_H
#define DRLQR_BOUNDS_ALGEBRA_MONOMIALS_H

#include "bounds/algebra/scalar.h"

enum { MAX_MONOMIALS = 48, MAX_COMPARISONS = 160 };

typedef struct {
    const fmpz *coefficient; /* borrowed from the field */
    ulong exponents[FIELD_MAX_VARIABLES];
} monomial;

/* The terms of a polynomial, by the sign of their coefficients. */
typedef struct {
    monomial positive[MAX_MONOMIALS], negative[MAX_MONOMIALS];
    int positive_count, negative_count;
} signed_terms;

/* False if there are too many, or if some variable in them is not known to be nonnegative. */
bool split_terms(signed_terms *terms, const scalar_field *field, scalar polynomial);

/* A polynomial with the sign of `a` on the whole domain, or SCALAR_NONE. */
scalar signed_numerator(scalar_field *field, scalar a);

/* 2^bits times the variables with positive exponents is at least the product of the others, each
 * to the size of its exponent. The former are all positive. */
typedef struct {
    double bits, exponents[FIELD_MAX_VARIABLES];
} comparison;

typedef struct {
    comparison items[MAX_COMPARISONS];
    int count;
} comparisons;

/* What follows from the range of each variable, and from the function that it stands for. */
void gather_comparisons(comparisons *known, scalar_field *field);

/* Whether the variable is a positive square root of several terms. */
bool is_root_of_sum(const scalar_field *field, const field_variable *variable);

#endif
