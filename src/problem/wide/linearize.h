/* Discretization to first order, with a proved remainder. */
#ifndef DRLQR_PROBLEM_WIDE_LINEARIZE_H
#define DRLQR_PROBLEM_WIDE_LINEARIZE_H

#include "src/problem/instance.h"

/* The linear map E -> sum_k left[k] E right[k], of orders nx and nx + nu. */
typedef struct {
    int count;
    arb_mat_struct *left, *right;
} linear_terms;

/* Initializes `terms`, at most `most` of them and at least one; a stiff plant needs more. For every
 * E in the ball `change`, whose midpoint must be 0, the discretization of centre + E lies in
 * value + terms(E). False unless all is finite. */
bool linearize_discretization(arb_mat_t value, linear_terms *terms, int most,
                              const drlqr_instance *instance, const arb_mat_t centre,
                              const arb_mat_t change, slong prec);
void linear_terms_clear(linear_terms *terms);

#endif
