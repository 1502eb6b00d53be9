/* Polynomials in the coordinates w of a gain, as arrays of coefficients by rising degree. */
#ifndef DRLQR_VERIFY_CHECK_REGION_MONOMIALS_H
#define DRLQR_VERIFY_CHECK_REGION_MONOMIALS_H

#include "verify/check/region/rounding.h"

enum { MAX_DEGREE = 26 };

/* Monomial 0 is 1, and monomial 1 + i is w_i. Read-only once made. */
typedef struct {
    int variables, degree;
    int start[MAX_DEGREE + 2]; /* those of degree j run from start[j] to start[j + 1] - 1 */
    /* At [monomial * variables + i]: the exponent of w_i, and the monomial times and over w_i, or
     * -1 where there is none. */
    int *exponent, *raised, *lowered;
    /* 1 / multinomial coefficient. By Cauchy and Schwarz, the terms of degree j sum to at most
     * |w|^j sqrt(sum of weight |coefficient|^2), with scalar, vector or matrix coefficients. */
    double *weight;
} monomials;

/* How many have at most this degree. */
double monomial_count(int variables, int degree);

void monomials_init(monomials *basis, int variables, int degree);
void monomials_clear(monomials *basis);

/* The coefficient of a monomial in the gradient, rounded once. */
void polynomial_gradient_term(double *term, const double *polynomial, const monomials *basis,
                              int monomial);

/* The Hessian at 0, exactly. */
void polynomial_hessian(double *hessian, const double *polynomial, const monomials *basis);

/* Bounds on the part of one positive degree on the unit sphere. The second is sharper and slower.
 */
double form_bound(const double *polynomial, const monomials *basis, int degree);
double form_bound_sharp(const double *polynomial, const monomials *basis, int degree);

/* shifted(w) = polynomial(w + step e_axis), with at most 2 degree roundings on any path. */
void polynomial_shift(double *shifted, const double *polynomial, const monomials *basis, int degree,
                      int axis, double step);

#endif
