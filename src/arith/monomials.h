/* The monomials of at most some total degree: by rising degree, and then by falling exponents. */
#ifndef DRLQR_ARITH_MONOMIALS_H
#define DRLQR_ARITH_MONOMIALS_H

/* Monomial 0 is 1, and monomial 1 + i is w_i. Read-only once made. */
typedef struct {
    int variables, degree;
    int *start; /* those of degree j run from start[j] to start[j + 1] - 1 */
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

#endif
