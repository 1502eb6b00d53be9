/* Polynomials in the coordinates w of a gain, as arrays of coefficients by rising degree. */
#ifndef DRLQR_VERIFY_CHECK_REGION_POLYNOMIAL_H
#define DRLQR_VERIFY_CHECK_REGION_POLYNOMIAL_H

#include "src/arith/monomials.h"
#include "verify/check/region/rounding.h"

enum { MAX_DEGREE = 26 };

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
