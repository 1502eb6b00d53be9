/* Affine arithmetic: a function on the cube [-1, 1]^p as a linear part and a remainder.
 *
 * A form encloses f when, at each t, f(t) - sum_k slopes[k] t[symbols[k]] lies in `constant`. */
#ifndef DRLQR_PROBLEM_WIDE_AFFINE_H
#define DRLQR_PROBLEM_WIDE_AFFINE_H

#include "src/problem/instance.h"

typedef struct {
    arb_t constant;
    int count;
    int *symbols;   /* rising */
    double *slopes; /* taken as exact */
} affine_form;

/* The entries of [A B] before discretization, for DOMAIN_PARAMETERS, with parameter i at position
 * (1 + t[i]) / 2. Where one may be undefined, its constant is not finite. */
affine_form *affine_entries(const drlqr_instance *instance, slong prec);
void affine_forms_free(affine_form *forms, int count);

#endif
