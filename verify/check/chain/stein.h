/* Series that nearly solve X = F' X F + C on a box. A fixed iteration computes them, so that a
 * witness need not list their coefficients. Nothing rests on it but the size of the residual. */
#ifndef DRLQR_VERIFY_CHECK_CHAIN_STEIN_H
#define DRLQR_VERIFY_CHECK_CHAIN_STEIN_H

#include "src/arith/sparse/product.h"

typedef struct {
    sparse_matrix *step; /* F - I */
    double *inverse;     /* solves the equation of F's constant term, on lower triangles */
} stein_equation;

/* Takes over `step`. False when the constant term of F seems unstable. Clear it either way. */
bool stein_init(stein_equation *equation, sparse_matrix *step);
void stein_clear(stein_equation *equation);

/* The solution for the constant terms of F and of a symmetric C. */
sparse_matrix *stein_guess(const stein_equation *equation, const sparse_matrix *source);

/* X, exactly symmetric and with no remainder, for a symmetric C. The root mean square of its
 * residual aims at `tolerance`. */
sparse_matrix *stein_solve(const stein_equation *equation, const sparse_matrix *source,
                           double tolerance, const sparse_effort *effort);

/* Encloses the residual C + F' X F - X. */
sparse_matrix *stein_residual(const stein_equation *equation, const sparse_matrix *source,
                              const sparse_matrix *solution, double tolerance,
                              sparse_effort *effort);

#endif
