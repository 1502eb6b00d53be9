#include "verify/check/region/polynomial.h"

#include "src/base/memory.h"

void polynomial_gradient_term(double *term, const double *polynomial, const monomials *basis,
                              int monomial) {
    const int row = monomial * basis->variables;
    for (int i = 0; i < basis->variables; i++)
        term[i] = (basis->exponent[row + i] + 1) * polynomial[basis->raised[row + i]];
}

void polynomial_hessian(double *hessian, const double *polynomial, const monomials *basis) {
    for (int i = 0; i < basis->variables; i++)
        polynomial_gradient_term(hessian + i * basis->variables, polynomial, basis, 1 + i);
}

double form_bound(const double *polynomial, const monomials *basis, int degree) {
    double squares = 0;
    for (int m = basis->start[degree]; m < basis->start[degree + 1]; m++)
        squares += basis->weight[m] * polynomial[m] * polynomial[m];
    return inflate(sqrt(squares));
}

/* The gradient is at most the root of the largest eigenvalue of the Gram matrix of the partial
 * derivatives, and by Euler's identity the form is at most the gradient over the degree. */
double form_bound_sharp(const double *polynomial, const monomials *basis, int degree) {
    const int d = basis->variables;
    if (d > MAX_GAIN_SIZE)
        return form_bound(polynomial, basis, degree);
    double gram[MAX_GAIN_SIZE * MAX_GAIN_SIZE], term[MAX_GAIN_SIZE];
    doubles_zero(gram, d * d);
    for (int m = basis->start[degree - 1]; m < basis->start[degree]; m++) {
        polynomial_gradient_term(term, polynomial, basis, m);
        for (int i = 0; i < d; i++)
            for (int j = 0; j < d; j++)
                gram[i * d + j] += basis->weight[m] * term[i] * term[j];
    }
    double trace = 0;
    for (int i = 0; i < d; i++)
        trace += gram[i * d + i];
    const double error = inflate(relative_error(basis->start[degree] + 2 * degree + 4) * trace);
    return inflate(sqrt(eigenvalue_above(gram, error, NULL, d, 0)) / degree);
}

void polynomial_shift(double *shifted, const double *polynomial, const monomials *basis, int degree,
                      int axis, double step) {
    const int d = basis->variables;
    for (int j = 0; j <= degree; j++)
        for (int m = basis->start[j]; m < basis->start[j + 1]; m++) {
            if (basis->exponent[m * d + axis] > 0)
                continue;
            const int top = degree - j;
            double chain[MAX_DEGREE + 1];
            int places[MAX_DEGREE + 1];
            for (int e = 0, at = m; e <= top; e++, at = basis->raised[at * d + axis]) {
                places[e] = at;
                chain[e] = polynomial[at];
            }
            for (int pass = 0; pass <= top; pass++) {
                for (int e = top - 1; e >= pass; e--)
                    chain[e] += step * chain[e + 1];
                shifted[places[pass]] = chain[pass];
            }
        }
}
